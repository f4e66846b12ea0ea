# Taraxacum officinale, before it flowers: a flat rosette. The first leaves are spoon-shaped and nearly smooth. Later ones
# are cut into pointed lobes that face backwards, below a large end lobe. The values are estimates from that description.
defaults: [shoot, _self_]

file_name: dandelion
leaf_count: [3, 18]
irregularity: [0.9, 1.6]
timing: {phyllochron: 55, expansion: 140, opening: 130, emergence: 0.2}
phyllotaxis: {angle: "by_rank(2=160, 3=137.5)"}
cotyledons: {height_mm: [1.5, 4], length_mm: [6, 10], width_ratio: 0.62, petiole_mm: 3, widest: 0.58, lifespan: 400}
stem: {internode_mm: 0, width_mm: "by_rank(1=1, 14=8)"}
leaf:
  length_mm: by_rank(1=20, 3=45, 7=105, 14=165)
  width_ratio: by_rank(1=0.55, 3=0.44, 8=0.36)
  petiole_mm: by_rank(1=8, 8=18)
  petiole_width_mm: by_rank(1=1.2, 8=4.5)
outline:
  widest: 0.78
  base_taper: by_rank(1=1.2, 6=0.65)
  tip_taper: by_rank(1=0.48, 6=0.9)
  lobes: by_rank(1=0, 2=2, 6=3, 10=4)
  lobe_depth: by_rank(2=0.12, 4=0.4, 7=0.72)
  lobe_points: 1
  end_lobe: [0.26, 0.36]
  teeth: by_rank(4=0, 7=10)
  tooth_depth: 0.1
  sweep: -0.35
  wave: 0.04
pose:
  insertion: [58, 80]
  young_insertion: 15
  sinking: 15
  sag: [0, 8]
  levelling: [0, 0.3]
  curvature: [10, 45]
  young_fold: 30
  sway: 12
surface:
  hue: [86, 116]
  saturation: [0.5, 0.72]
  brightness: [0.34, 0.52]
  stem_paleness: [0.6, 1.1]
  stem_redness: triangular(0, 0.3, 0.9)
  veins: 0.6
  midrib: 0.1
  relief: 0.4
