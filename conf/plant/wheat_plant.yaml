# Triticum aestivum, from emergence through tillering to ripe ears. It heads at `leaf_count: 10`.
# The phyllochron, the scatter of leaves and the sizes of leaves 1 to 6 are those of the cultivar Maxwell in the ADEL
# model (openalea/adel). Other values are estimates.
defaults: [shoot, _self_]

file_name: wheat_plant
leaf_count: [2, 10]
vigour: [0.8, 1.15]
irregularity: [0.9, 1.5]
timing:
  phyllochron: 110
  emergence: 0.2
  expansion: 135
  opening: 140
  lifespan: by_rank(1=560, 6=640, 8=780, 10=760)
  shedding: 400
phyllotaxis: {angle: 180, angle_sd: "by_rank(1=20, 10=60)"}
stem:
  internode_mm: by_rank(5=0, 6=25, 7=70, 8=110, 10=190)
  width_mm: by_rank(1=1.6, 5=3.2, 9=4.6)
  taper: 0.8
  lean: triangular(0, 3, 14)
branches:
  most: [3, 8]
  chance: by_rank(4=0.92, 5=0)
  lag: 3
  orders: 2
  size: 0.94
  angle: [25, 70]
  final_angle: [2, 7]
  bend_mm: [25, 55]
leaf:
  form: grass
  length_mm: by_rank(1=96, 2=93, 3=82, 4=101, 5=116, 6=129, 8=220, 9=240, 10=190)
  width_ratio: by_rank(1=0.04, 2=0.04, 3=0.055, 4=0.057, 5=0.058, 6=0.074, 8=0.06, 10=0.088)
  sheath_mm: by_rank(1=30, 2=29, 3=32, 4=38, 5=41, 6=62, 8=125, 10=170)
outline: {widest: 0.38, base_taper: 1, tip_taper: 0.8, base_width: 0.75, wave: 0}
pose:
  insertion: [22, 62]
  young_insertion: 4
  sinking: [15, 45]
  curvature: triangular(15, 70, 140)
  fold: [3, 20]
  young_fold: 20
  curl: [0, 30]
  twist: [30, 140]
  sway: [10, 28]
  breaks: [0, 0.2]
surface:
  hue: [88, 135]
  saturation: [0.42, 0.72]
  brightness: [0.33, 0.55]
  bloom: triangular(0, 0.1, 0.8)
  stem_paleness: [0.1, 0.6]
  stem_bloom: triangular(0, 0.15, 0.8)
  browning: [0, 0.9]
  dry_tips: triangular(0, 0.1, 0.4)
  venation: parallel
  veins: 0.2
  gloss: [0.2, 0.7]
heading:
  after_leaves: 10
  stage: [0.2, 1]
  duration: 850
  peduncle_mm: [60, 160]
  nod: triangular(0, 5, 100)
ear:
  _target_: synthplants.plants.wheat.Wheat
  species: weighted(bread=9, durum=1)
  awns: weighted(awned=4, tipped=3, awnless=3)
  broken_awns: [0, 0.1]
  spikelets: triangular(14, 19, 24)
  internode_mm: triangular(2.8, 4, 5)
  florets: [3, 4.5]
  plumpness: [0.48, 0.62]
  awn_angle: triangular(4, 18, 45)
  awn_width_mm: [0.25, 0.5]
  green_hue: [62, 100]
  saturation: triangular(0.2, 0.36, 0.58)
  wax: triangular(0, 0.5, 1)
  redness: weighted(0=8, 0.25=2, 0.5=1)
  blackness: 0
  awn_blackness: 0
