# Zea mays, from emergence to tasselling.
# The blade's outline is Prévot's, and its proportions and angles are those of the ArchiCrop model (openalea/ArchiCrop).
# Other values are estimates, set beside the photographs of Miao et al. (huskermiao/MaizeLeafCounting).
defaults: [shoot, _self_]

file_name: maize
leaf_count: [2, 17]
vigour: [0.75, 1.15]
irregularity: [0.6, 1.5]
timing:
  phyllochron: 45
  emergence: [0.22, 0.34]
  expansion: by_rank(1=70, 4=125, 8=170, 16=150)
  opening: by_rank(1=75, 4=135, 8=190, 16=170)
  lifespan: by_rank(1=520, 3=640, 6=1500)
  shedding: null
phyllotaxis: {angle: 180, angle_sd: [8, 26]}
stem:
  internode_mm: by_rank(2=0, 3=8, 5=50, 8=125, 16=140)
  width_mm: by_rank(1=3, 4=7.5, 8=20, 12=27)
  taper: [0.6, 0.95]
  lean: triangular(0, 0, 7)
  bow: normal(0, 4)
  zigzag: [0, 2.5]
leaf:
  form: grass
  length_mm: by_rank(1=65, 2=170, 3=320, 5=600, 8=850, 11=880, 16=600, 20=400)
  width_ratio: by_rank(1=0.25, 2=0.125, 3=0.09, 6=0.092, 10=0.105)
  sheath_mm: by_rank(1=40, 2=80, 4=150, 7=180, 16=160)
outline:
  widest: by_rank(1=0.55, 2=0.34)
  base_taper: 1
  tip_taper: by_rank(1=0.55, 2=1)
  base_width: 0.73
  wave: [0.08, 0.3]
  waves: by_rank(1=1, 3=3, 8=7)
pose:
  insertion: [22, 52]
  young_insertion: [2, 7]
  sinking: [10, 35]
  curvature: triangular(45, 130, 185)
  young_curvature: [0, 12]
  bend_at: [0.4, 0.65]
  fold: [8, 32]
  young_fold: [50, 70]
  curl: [0, 45]
  twist: [15, 75]
  sway: [8, 24]
  breaks: triangular(0, 0, 0.3)
surface:
  hue: [82, 118]
  saturation: [0.52, 0.78]
  brightness: [0.3, 0.58]
  young_paleness: [0.2, 0.8]
  stem_paleness: [0, 0.7]
  stem_redness: triangular(0, 0.2, 1)
  venation: parallel
  veins: 0.6
  midrib: 0.1
  gloss: [0.2, 0.6]
heading: {after_leaves: [16, 18], stage: [0.1, 0.5], duration: 600, peduncle_mm: [60, 160], nod: [0, 8]}
