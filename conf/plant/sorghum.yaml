# Sorghum bicolor, a grain type, from emergence to a ripe panicle. It differs from maize in its tillers, its waxy bloom,
# its white midrib and its dense head.
# The blade's outline, its angles, the tillers and the phyllochron follow the ArchiCrop model (openalea/ArchiCrop).
# Other values are estimates.
defaults: [shoot, _self_]

file_name: sorghum
leaf_count: [2, 15]
vigour: [0.75, 1.15]
timing:
  phyllochron: [40, 65]
  emergence: 0.22
  expansion: by_rank(1=80, 4=135, 8=175)
  opening: by_rank(1=85, 4=145, 8=195)
  lifespan: by_rank(1=420, 4=620, 8=1500)
  shedding: 200
phyllotaxis: {angle: 180, angle_sd: [8, 28]}
stem:
  internode_mm: by_rank(4=0, 6=20, 9=65, 14=110)
  width_mm: by_rank(1=1.8, 4=5, 8=16, 12=23)
  taper: 0.7
  lean: triangular(0, 0, 6)
branches:
  most: triangular(0, 1, 6)
  chance: by_rank(4=0.7, 5=0)
  lag: 4
  size: 0.78
  angle: [20, 45]
  final_angle: [6, 16]
  bend_mm: 120
leaf:
  form: grass
  length_mm: by_rank(1=30, 2=85, 3=160, 5=340, 8=600, 11=700, 15=400)
  width_ratio: by_rank(1=0.24, 2=0.1, 4=0.075, 8=0.1, 14=0.12)
  sheath_mm: by_rank(1=18, 3=60, 6=130, 12=170, 15=280)
outline:
  widest: by_rank(1=0.5, 2=0.34)
  base_taper: 1
  tip_taper: by_rank(1=0.6, 2=1)
  base_width: 0.73
  wave: [0.04, 0.16]
  waves: by_rank(1=1, 8=6)
pose:
  insertion: [14, 50]
  young_insertion: 4
  curvature: [45, 135]
  fold: [12, 35]
  young_fold: 55
  twist: [15, 60]
  breaks: [0, 0.2]
surface:
  hue: [92, 125]
  brightness: [0.32, 0.5]
  bloom: [0.1, 0.45]
  stem_paleness: [0.4, 1]
  stem_bloom: [0.05, 0.4]
  stem_redness: triangular(0, 0, 0.7)
  venation: parallel
  veins: 1
  midrib: 0.1
heading: {after_leaves: 15, stage: [0.1, 1], duration: 800, peduncle_mm: [90, 220], nod: [0, 8]}
ear:
  length_mm: [190, 270]
  branches: [50, 80]
  branching_share: 0.85
  branch_mm: [55, 85]
  angle: [18, 36]
  droop: [-25, 10]
  width_mm: [13, 18]
  ripe_hue: [8, 36]
