# Portulaca oleracea: a mat of thick red stems, with smooth, fleshy, spoon-shaped leaves in pairs, maroon below.
# The description follows the weed guides of UC IPM and Minnesota Extension; sizes are estimates.
defaults: [shoot, _self_]

file_name: purslane
leaf_count: [2, 16]
timing: {phyllochron: 55, expansion: 80, opening: 45, emergence: 0.35}
phyllotaxis: {leaves_per_node: 2, angle: 90, angle_sd: 10}
cotyledons: {height_mm: [4, 9], length_mm: [5, 9], width_ratio: 0.38, petiole_mm: 1, tip_taper: 0.4}
stem:
  internode_mm: by_rank(1=3, 2=9, 4=22)
  width_mm: by_rank(1=0.9, 4=2.4, 7=4)
  lean: [0, 14]
  bow: [70, 88]
  zigzag: [0, 6]
branches:
  most: 14
  chance: by_rank(1=1, 3=0.7)
  lag: 2
  orders: 2
  size: 0.9
  angle: [70, 86]
  final_angle: [76, 88]
leaf:
  length_mm: by_rank(1=15, 3=25)
  width_ratio: [0.5, 0.62]
  petiole_mm: 1.5
  petiole_width_mm: 1.4
outline: {widest: [0.66, 0.74], base_taper: 0.95, tip_taper: 0.36, wave: 0}
pose:
  insertion: [58, 80]
  young_insertion: 35
  sag: 0
  levelling: [0.6, 0.9]
  curvature: [0, 20]
  fold: 3
  young_fold: 12
  curl: [15, 40]
surface:
  hue: [84, 122]
  saturation: [0.42, 0.62]
  redness: triangular(0, 0, 0.3)
  back_redness: [0.4, 1]
  stem_paleness: 0.9
  stem_redness: [0.7, 1]
  veins: 0
  midrib: 0
  relief: 0
  gloss: [0.7, 1]
