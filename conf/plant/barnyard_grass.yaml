# Echinochloa crus-galli: a spreading tuft of flat stems that are purple at the base, with dull, hairless leaves.
# The description follows the weed guides of UC IPM and Minnesota Extension; sizes are estimates.
defaults: [shoot, _self_]

file_name: barnyard_grass
leaf_count: [1, 11]
irregularity: [0.9, 1.5]
timing: {phyllochron: 45, emergence: 0.2, expansion: 75, opening: 80, lifespan: "by_rank(1=380, 5=900)"}
phyllotaxis: {angle: 180, angle_sd: [12, 30]}
stem:
  internode_mm: by_rank(4=0, 6=25, 11=110)
  width_mm: by_rank(1=1, 5=3.2, 10=6)
  taper: 0.7
  lean: triangular(0, 10, 45)
branches:
  most: [3, 8]
  chance: by_rank(4=0.9, 6=0)
  lag: 3
  orders: 2
  size: 0.88
  angle: [55, 85]
  final_angle: [15, 55]
  bend_mm: [60, 160]
leaf:
  form: grass
  length_mm: by_rank(1=22, 2=48, 4=110, 8=240, 11=190)
  width_ratio: by_rank(1=0.17, 2=0.1, 5=0.07)
  sheath_mm: by_rank(1=9, 3=25, 8=85)
outline: {widest: 0.38, base_taper: 1, tip_taper: 0.9, base_width: 0.65, wave: [0, 0.06], waves: 4}
pose:
  insertion: by_rank(1=70, 4=40)
  young_insertion: 5
  curvature: [30, 110]
  fold: [8, 25]
  twist: [20, 70]
  sway: [6, 20]
surface:
  hue: [88, 120]
  saturation: [0.42, 0.65]
  bloom: [0, 0.3]
  stem_redness: [0.5, 1]
  venation: parallel
  veins: 0.6
  midrib: 0.1
  gloss: [0, 0.3]
heading: {after_leaves: 11, stage: [0.2, 0.7], duration: 400, peduncle_mm: [50, 130], nod: [10, 70]}
ear:
  length_mm: [90, 160]
  branches: [7, 13]
  branching_share: 0.8
  branch_mm: [30, 50]
  angle: [25, 50]
  droop: [0, 25]
  width_mm: [5, 7]
  ripe_hue: [-30, 25]
