# Solanum lycopersicum, before it flowers: narrow cotyledons, a stout hairy stem, and drooping pinnate leaves whose lobed,
# toothed leaflets have small ones between them. The values are estimates from that description.
defaults: [shoot, _self_]

file_name: tomato
leaf_count: [2, 13]
timing:
  phyllochron: by_rank(1=65, 2=18, 3=50, 6=38)
  emergence: 0.18
  expansion: by_rank(1=120, 6=170)
  opening: 85
phyllotaxis: {angle: "by_rank(2=175, 3=100, 4=137.5)", angle_sd: 12}
cotyledons: {height_mm: [20, 40], length_mm: [24, 36], width_ratio: 0.26, petiole_mm: 9, widest: 0.42, tip_taper: 0.95}
stem:
  internode_mm: by_rank(1=22, 2=6, 3=24, 9=55)
  width_mm: by_rank(1=1.6, 5=4.5, 11=10)
  zigzag: [3, 9]
branches: {most: [0, 4], chance: 0.6, lag: 6, size: 0.5}
leaf:
  form: pinnate
  length_mm: by_rank(1=62, 3=115, 6=200, 10=270)
  width_ratio: [0.56, 0.7]
  petiole_mm: by_rank(1=26, 6=60)
  petiole_width_mm: by_rank(1=1.8, 8=4.5)
outline:
  widest: 0.4
  base_taper: 0.55
  tip_taper: [0.85, 1.1]
  lobes: by_rank(1=1, 4=2)
  lobe_depth: [0.35, 0.6]
  lobe_points: 0.4
  end_lobe: [0.45, 0.55]
  teeth: by_rank(2=0, 4=7)
  tooth_depth: 0.1
  sweep: 0.5
  wave: 0.05
leaflets:
  pairs: by_rank(1=1, 2=1, 3=2, 6=3)
  rachis: by_rank(2=0.32, 3=0.48, 6=0.6)
  lowest: by_rank(2=0.42, 3=0.33, 6=0.26)
  highest: by_rank(2=0.42, 6=0.35)
  interjected: by_rank(3=0, 4=0.075)
  stalk: 0.04
  angle: [72, 92]
  lift: [-22, 5]
pose:
  insertion: [42, 62]
  sag: [5, 20]
  levelling: [0.1, 0.4]
  curvature: [35, 80]
  fold: [8, 25]
  curl: [15, 60]
surface:
  hue: [92, 122]
  saturation: [0.45, 0.68]
  brightness: [0.36, 0.54]
  back_redness: triangular(0, 0, 0.6)
  stem_redness: triangular(0, 0.1, 0.7)
  veins: 0.2
  midrib: 0.025
  relief: 0.9
  blisters: 0.5
  hairs: 0.5
  gloss: [0, 0.2]
