# A plain broad-leaved herb. A crop's file starts with `defaults: [shoot, _self_]` and states what differs.
# `synthplants list plant=shoot` explains each setting, and docs/add_your_crop.md how to find its value.
defaults:
  - optional /plant_scene@_global_.plant_scene: soil

_target_: synthplants.plants.shoot.Shoot
file_name: shoot
preset: usual
leaf_count: [2, 12]
vigour: [0.8, 1.2]
irregularity: [0.7, 1.3]

timing:
  phyllochron: 50
  emergence: 0.15
  expansion: 180
  opening: 130
  lifespan: 1200
  shedding: 150
phyllotaxis:
  leaves_per_node: 1
  angle: 137.5
  angle_sd: 8
cotyledons:
  height_mm: [8, 18]
  length_mm: [10, 15]
  width_ratio: 0.4
  petiole_mm: 3
  widest: 0.5
  tip_taper: 0.55
  notch: 0
  insertion: [58, 84]
  lifespan: 550
stem:
  internode_mm: by_rank(1=8, 8=25)
  width_mm: by_rank(1=1.3, 12=5)
  taper: 0.55
  lean: triangular(0, 2, 9)
  bow: normal(0, 4)
  zigzag: 0
branches:
  most: 0
  chance: 0.8
  lag: 4
  orders: 1
  size: 0.65
  angle: [45, 65]
  final_angle: [20, 35]
  bend_mm: 60
leaf:
  form: simple
  length_mm: by_rank(1=25, 7=60)
  width_ratio: 0.6
  petiole_mm: by_rank(1=10, 7=30)
  petiole_width_mm: by_rank(1=1, 7=2)
  sheath_mm: 40
outline:
  widest: 0.42
  base_taper: 0.6
  tip_taper: 0.75
  base_width: 0
  heart: 0
  notch: 0
  lobes: 0
  lobe_depth: 0.5
  lobe_points: 0
  end_lobe: 0.3
  teeth: 0
  tooth_depth: 0.1
  sweep: 0.25
  wave: 0.02
  waves: 2.5
leaflets:
  pairs: 2
  rachis: 0.55
  lowest: 0.4
  highest: 0.35
  interjected: 0
  stalk: 0.02
  angle: [60, 80]
  lift: [0, 20]
  divisions: 1
  lobe_mm: 8
pose:
  insertion: [50, 68]
  young_insertion: 12
  sinking: 25
  sag: [5, 25]
  levelling: [0.4, 0.8]
  curvature: [15, 50]
  young_curvature: 0
  bend_at: 0.55
  fold: [5, 20]
  young_fold: 45
  curl: [5, 40]
  young_curl: 0
  twist: 12
  sway: 10
  breaks: 0
  soil_mm: null
surface:
  hue: [88, 115]
  saturation: [0.48, 0.7]
  brightness: [0.36, 0.55]
  young_paleness: [0.1, 0.5]
  bloom: 0
  young_bloom: 0
  redness: 0
  back_redness: 0
  stem_paleness: [0.3, 0.8]
  stem_bloom: 0
  stem_redness: 0
  dry_tips: 0
  browning: [0.1, 0.7]
  venation: pinnate
  veins: 0.4
  midrib: 0.05
  relief: 0.4
  blisters: 0
  hairs: 0
  gloss: [0.1, 0.4]
heading:
  after_leaves: null
  stage: [0.1, 1]
  duration: 900
  fertile: 0.85
  peduncle_mm: 100
  nod: [0, 20]
ear:
  _target_: synthplants.plants.shoot.Tassel

presets:
  usual: {}
