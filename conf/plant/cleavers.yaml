# Galium aparine: large oblong cotyledons with a notched tip, then whorls of four to eight narrow, bristly, sharp-tipped
# leaves on a weak, sprawling stem. The values are estimates from that description.
defaults: [shoot, _self_]

file_name: cleavers
leaf_count: [2, 36]
timing: {phyllochron: 75, expansion: 105, opening: 50, emergence: 0.3, lifespan: 1400}
phyllotaxis: {leaves_per_node: "by_rank(1=4, 2=5, 3=6, 6=7)", angle: 35, angle_sd: 5}
cotyledons:
  height_mm: [6, 15]
  length_mm: [13, 22]
  width_ratio: [0.52, 0.66]
  petiole_mm: 7
  widest: 0.45
  tip_taper: 0.45
  notch: 0.05
  lifespan: 750
stem:
  internode_mm: by_rank(1=10, 3=30, 6=55)
  width_mm: by_rank(1=1.2, 6=2)
  taper: 0.8
  lean: [0, 14]
  bow: [30, 85]
branches: {most: 4, chance: 0.8, lag: 2, size: 0.75, angle: [60, 85], final_angle: [45, 80]}
leaf:
  length_mm: by_rank(1=15, 3=25, 6=38)
  width_ratio: by_rank(1=0.36, 3=0.24, 6=0.16)
  petiole_mm: 0
outline: {widest: [0.62, 0.72], base_taper: 1, tip_taper: 0.85, base_width: 0.15, wave: 0}
pose:
  insertion: [72, 88]
  young_insertion: 35
  sinking: 15
  levelling: [0, 0.25]
  curvature: [0, 30]
  young_fold: 15
  sway: 5
surface:
  hue: [88, 120]
  saturation: [0.48, 0.68]
  stem_redness: triangular(0, 0, 0.5)
  veins: 0.2
  relief: 0.2
  hairs: 1
