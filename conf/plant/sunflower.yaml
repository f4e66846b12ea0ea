# Helianthus annuus, before its bud opens: fleshy cotyledons, two or three crossed pairs of leaves, and then a spiral of
# large, rough, heart-shaped and toothed ones on an unbranched stem. The values are estimates from that description.
defaults: [shoot, _self_]

file_name: sunflower
leaf_count: [2, 22]
timing:
  phyllochron: by_rank(1=55, 3=65, 4=35, 8=24)
  emergence: 0.2
  expansion: by_rank(1=125, 8=220)
  opening: by_rank(1=60, 8=150)
phyllotaxis:
  leaves_per_node: by_rank(3=2, 4=1)
  angle: by_rank(4=90, 5=160, 6=137.5)
cotyledons:
  height_mm: [25, 55]
  length_mm: [24, 34]
  width_ratio: [0.5, 0.62]
  petiole_mm: 6
  widest: 0.58
  tip_taper: 0.42
stem:
  internode_mm: by_rank(1=45, 3=65, 4=45, 18=65)
  width_mm: by_rank(1=2.8, 4=7.5, 16=22)
  taper: 0.6
leaf:
  length_mm: by_rank(1=75, 2=115, 5=185, 11=245, 22=180)
  width_ratio: by_rank(1=0.5, 2=0.68, 5=0.92)
  petiole_mm: by_rank(1=18, 3=70, 9=170)
  petiole_width_mm: by_rank(1=3, 9=8)
outline:
  widest: by_rank(1=0.44, 4=0.26)
  base_taper: by_rank(1=0.8, 4=0.42)
  tip_taper: by_rank(1=0.75, 4=1.05)
  heart: by_rank(2=0, 6=0.12)
  teeth: by_rank(1=0, 2=12, 6=18)
  tooth_depth: [0.04, 0.08]
  wave: by_rank(1=0.01, 6=0.04)
  waves: 3
pose:
  insertion: [42, 62]
  young_insertion: 22
  sag: [5, 25]
  levelling: [0.8, 1]
  curvature: by_rank(1=30, 6=70)
  young_fold: 30
  curl: [10, 45]
surface:
  hue: [86, 112]
  saturation: [0.45, 0.66]
  brightness: [0.36, 0.54]
  stem_paleness: [0.5, 1]
  veins: 0.6
  midrib: 0.025
  relief: 0.8
  blisters: 0.5
  hairs: 0.5
  gloss: [0, 0.2]
