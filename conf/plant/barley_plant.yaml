# Hordeum vulgare, from emergence through tillering to ripe ears. It heads at `leaf_count: 9`.
# Beside wheat, its early leaves are broader and paler, its last leaf is small, and its long-awned ears nod.
# The ear is that of `plant=spike`. The shoot's values are estimates, made from those of `wheat_plant`.
defaults: [shoot, _self_]

file_name: barley_plant
leaf_count: [2, 9]
vigour: [0.8, 1.15]
irregularity: [0.9, 1.5]
timing:
  phyllochron: 85
  emergence: 0.2
  expansion: 120
  opening: 115
  lifespan: by_rank(1=480, 5=600, 7=720, 9=660)
  shedding: 350
phyllotaxis: {angle: 180, angle_sd: "by_rank(1=20, 9=60)"}
stem:
  internode_mm: by_rank(4=0, 5=25, 6=75, 7=115, 9=170)
  width_mm: by_rank(1=1.9, 4=3.4, 8=4.6)
  taper: 0.7
  lean: triangular(0, 4, 16)
branches:
  most: [3, 8]
  chance: by_rank(4=0.9, 5=0)
  lag: 2
  orders: 2
  size: 0.94
  angle: [20, 60]
  final_angle: [3, 9]
  bend_mm: [25, 55]
leaf:
  form: grass
  length_mm: by_rank(1=95, 2=140, 4=190, 6=250, 8=210, 9=110)
  width_ratio: by_rank(1=0.085, 2=0.058, 6=0.055, 9=0.075)
  sheath_mm: by_rank(1=32, 4=55, 6=105, 9=150)
outline: {widest: 0.42, base_taper: 1, tip_taper: "by_rank(1=0.5, 3=0.85)", base_width: 0.75, wave: 0}
pose:
  insertion: [18, 50]
  young_insertion: 4
  sinking: [15, 45]
  curvature: triangular(25, 90, 150)
  fold: [3, 18]
  young_fold: 20
  curl: [0, 30]
  twist: [40, 160]
  sway: [10, 28]
  breaks: [0, 0.25]
surface:
  hue: [84, 120]
  saturation: [0.45, 0.7]
  brightness: [0.4, 0.6]
  bloom: triangular(0, 0.15, 0.6)
  stem_paleness: [0.1, 0.5]
  stem_bloom: triangular(0, 0.1, 0.5)
  browning: [0, 0.5]
  dry_tips: triangular(0, 0.05, 0.3)
  venation: parallel
  veins: 0.2
heading: {after_leaves: 9, stage: [0.2, 1], duration: 750, peduncle_mm: [30, 110], nod: [40, 160]}
ear:
  _target_: synthplants.plants.spike.Spike
  awn: long
  rows: weighted(two=3, six=2)
  broken_awns: 0
