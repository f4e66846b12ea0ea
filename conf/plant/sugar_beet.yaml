# Beta vulgaris, from emergence to a closed rosette.
# Leaf sizes and phyllotaxis follow the settings of Helios 1.3.80, and the early phyllochron Milford et al. (1985) as
# quoted there. Other values are estimates.
defaults: [shoot, _self_]

file_name: sugar_beet
leaf_count: [2, 20]
timing:
  phyllochron: by_rank(1=70, 2=55, 3=32, 20=40)
  emergence: 0.18
  expansion: by_rank(1=150, 8=240)
  opening: by_rank(1=110, 6=260, 14=520)
  lifespan: by_rank(1=750, 6=1300)
phyllotaxis:
  leaves_per_node: by_rank(1=2, 2=1)
  angle: by_rank(2=90, 3=165, 4=137.5)
cotyledons: {height_mm: [3, 7], length_mm: [22, 34], width_ratio: [0.22, 0.3], petiole_mm: 6, widest: 0.55}
stem: {internode_mm: 0, width_mm: "by_rank(1=1.7, 4=4, 10=18, 20=45)", taper: 0.5}
leaf:
  length_mm: by_rank(1=62, 3=115, 7=200, 12=235, 25=150)
  width_ratio: [0.55, 0.75]
  petiole_mm: by_rank(1=24, 3=50, 7=115, 12=170)
  petiole_width_mm: by_rank(1=3, 7=9, 12=13)
outline:
  widest: by_rank(1=0.5, 6=0.38)
  base_taper: by_rank(1=0.75, 6=0.45)
  tip_taper: [0.48, 0.62]
  heart: by_rank(3=0, 8=0.07)
  wave: by_rank(1=0.025, 6=0.085)
  waves: by_rank(1=2, 7=4.5)
pose:
  insertion: by_rank(1=62, 6=50, 14=36)
  young_insertion: [5, 14]
  sinking: 35
  sag: [0, 18]
  levelling: [0.1, 0.45]
  curvature: [20, 65]
  fold: [8, 26]
  young_fold: 35
  curl: [-10, 45]
  twist: 20
surface:
  hue: [88, 116]
  saturation: [0.5, 0.72]
  brightness: [0.36, 0.55]
  stem_paleness: [0.7, 1.3]
  stem_redness: triangular(0, 0, 0.3)
  veins: 0.6
  midrib: 0.06
  relief: 0.7
  blisters: [0.4, 1]
  gloss: [0.5, 1]
