# Phaseolus vulgaris, a bush bean: two opposite heart-shaped leaves, then trifoliate ones.
# The order of leaves and their proportions follow the settings of Helios 1.3.80. Other values are estimates.
defaults: [shoot, _self_]

file_name: bean
leaf_count: [4, 11]
timing:
  phyllochron: by_rank(1=25, 2=85, 3=55)
  emergence: 0.16
  expansion: by_rank(1=110, 2=150)
  opening: by_rank(1=50, 2=100)
phyllotaxis:
  leaves_per_node: by_rank(1=2, 2=1)
  angle: by_rank(2=90, 3=180)
  angle_sd: by_rank(1=6, 3=25)
cotyledons:
  height_mm: [40, 70]
  length_mm: [13, 17]
  width_ratio: 0.5
  petiole_mm: 0
  tip_taper: 0.45
  insertion: [35, 65]
  lifespan: 170
stem:
  internode_mm: by_rank(1=35, 2=25, 7=50)
  width_mm: by_rank(1=3.5, 8=6.5)
  zigzag: [3, 9]
branches: {most: 4, chance: 0.7, lag: 3, size: 0.8}
leaf:
  form: trifoliate
  length_mm: by_rank(1=72, 2=105, 5=130)
  width_ratio: by_rank(1=0.92, 2=0.72)
  petiole_mm: by_rank(1=40, 2=80, 5=115)
  petiole_width_mm: 2.6
outline:
  widest: 0.3
  base_taper: by_rank(1=0.45, 2=0.6)
  tip_taper: [1.05, 1.35]
  heart: by_rank(1=0.13, 2=0)
leaflets:
  pairs: by_rank(1=0, 2=1)
  rachis: [0.19, 0.25]
  lowest: [0.66, 0.74]
  stalk: 0.035
  angle: [72, 92]
  lift: [-15, 15]
pose:
  insertion: [35, 55]
  levelling: [0.85, 1]
  curvature: [20, 60]
  young_fold: 60
surface:
  hue: [88, 118]
  veins: 0.4
  midrib: 0.025
  relief: 0.7
  blisters: [0.1, 0.6]
  gloss: [0.05, 0.3]
