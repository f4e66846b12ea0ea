# Lactuca sativa, a butterhead: a flat rosette of broad, pale, stalkless leaves, whose later leaves close into a heart.
# The number, size and phyllotaxis of its leaves follow the settings of Helios 1.3.80. Other values are estimates.
defaults: [shoot, _self_]

file_name: lettuce
leaf_count: [3, 30]
timing:
  phyllochron: by_rank(1=55, 4=35, 12=18)
  emergence: by_rank(1=0.15, 12=0.3)
  expansion: by_rank(1=120, 8=190, 16=150)
  opening: by_rank(1=70, 6=170, 11=400, 18=900)
  lifespan: by_rank(1=520, 5=1200)
phyllotaxis: {angle: "by_rank(2=160, 3=137.5)", angle_sd: 5}
cotyledons: {height_mm: [3, 7], length_mm: [9, 13], width_ratio: 0.55, petiole_mm: 3, widest: 0.58, lifespan: 400}
stem: {internode_mm: 0.7, width_mm: "by_rank(1=1.2, 6=5, 20=16)"}
leaf:
  length_mm: by_rank(1=42, 3=85, 6=135, 10=175, 16=165, 28=110)
  width_ratio: by_rank(1=0.48, 5=0.68, 9=0.88, 16=1.05)
  petiole_mm: 0
outline:
  widest: 0.66
  base_taper: by_rank(1=1.7, 10=0.85)
  tip_taper: 0.42
  base_width: 0.13
  wave: by_rank(1=0.02, 8=0.07, 16=0.045)
  waves: by_rank(1=2, 8=4.5)
pose:
  insertion: [56, 70]
  young_insertion: by_rank(1=18, 9=25, 14=62)
  sinking: 25
  levelling: 0
  curvature: [10, 45]
  young_curvature: by_rank(1=0, 7=-30, 14=-160)
  fold: [0, 14]
  young_fold: by_rank(1=35, 12=0)
  curl: [-25, 20]
  young_curl: by_rank(1=0, 7=-50, 14=-95)
  twist: 10
  sway: 5
surface:
  hue: [76, 96]
  saturation: [0.55, 0.74]
  brightness: [0.52, 0.7]
  young_paleness: [0.25, 0.5]
  veins: 0.4
  midrib: 0.1
  relief: 0.6
  blisters: [0.5, 1]
  gloss: [0.3, 0.7]
