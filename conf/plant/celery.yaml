# Apium graveolens, from the seedling to a young crop; it is planted out with 4 to 6 leaves. Long, stout, upright petioles
# bear glossy leaves of one to three pairs of leaflets. Each leaflet is a broad wedge, three-lobed and coarsely toothed.
# The values are estimates from that description; no photograph was used.
defaults: [shoot, _self_]

file_name: celery
leaf_count: [5, 16]
vigour: [0.75, 1.25]
irregularity: [1, 1.6]
timing:
  phyllochron: 60
  emergence: 0.3
  expansion: 170
  opening: 150
  lifespan: by_rank(1=420, 4=800, 8=1300)
  shedding: 80
cotyledons: {height_mm: [2, 5], length_mm: [5, 8], width_ratio: 0.45, petiole_mm: 5, lifespan: 260}
stem: {internode_mm: 0, width_mm: "by_rank(1=0.8, 5=5, 14=28)"}
phyllotaxis: {angle_sd: 14}
leaf:
  form: pinnate
  length_mm: by_rank(1=14, 2=28, 4=58, 7=100, 14=185)
  width_ratio: [0.95, 1.2]
  petiole_mm: by_rank(1=22, 4=62, 7=100, 14=210)
  petiole_width_mm: by_rank(1=0.9, 4=2.8, 7=5.5, 14=15)
outline:
  widest: [0.42, 0.55]
  base_taper: [0.6, 0.85]
  tip_taper: 0.62
  lobes: 1
  lobe_depth: [0.42, 0.68]
  end_lobe: 0.3
  teeth: by_rank(1=6, 4=9)
  tooth_depth: [0.14, 0.24]
  sweep: 0.78
  wave: 0.03
leaflets:
  pairs: by_rank(1=0, 2=1, 4=1, 6=2, 12=2, 14=3)
  rachis: by_rank(2=0.28, 4=0.34, 6=0.54, 14=0.65)
  lowest: by_rank(2=0.6, 4=0.56, 6=0.43, 14=0.36)
  highest: by_rank(4=0.52, 6=0.35, 14=0.26)
  stalk: [0.04, 0.1]
  angle: [58, 80]
  lift: [0, 25]
pose:
  insertion: [14, 44]
  young_insertion: 6
  sinking: [25, 55]
  sag: [0, 25]
  levelling: [0.35, 0.85]
  curvature: [10, 45]
  fold: [4, 22]
  young_fold: 40
surface:
  hue: [80, 116]
  saturation: [0.5, 0.76]
  brightness: [0.38, 0.62]
  young_paleness: [0.2, 0.7]
  stem_paleness: [0.4, 1]
  venation: palmate
  veins: 0.2
  midrib: 0.025
  relief: 0.6
  gloss: [0.4, 1]
