# Daucus carota: two strap-like cotyledons, then leaves that are two or three times pinnate, on long upright petioles.
# The values are estimates, set beside the photographs of Haug and Ostermann (2015), CWFID.
defaults: [shoot, _self_]

file_name: carrot
leaf_count: weighted(2=1, 3=1, 4=4, 5=12, 6=12, 7=4, 8=2, 10=1)
vigour: [0.6, 1.1]
timing:
  phyllochron: 85
  emergence: 0.4
  expansion: by_rank(1=110, 6=240)
  opening: by_rank(1=110, 6=220)
cotyledons:
  height_mm: [3, 8]
  length_mm: [13, 21]
  width_ratio: [0.13, 0.2]
  petiole_mm: 3
  tip_taper: 0.8
  insertion: [35, 75]
  lifespan: 620
phyllotaxis: {angle: "by_rank(2=165, 3=137.5)", angle_sd: 16}
stem: {internode_mm: 0, width_mm: "by_rank(1=1, 4=2.2, 10=10)"}
leaf:
  form: pinnate
  length_mm: by_rank(1=20, 2=27, 3=40, 5=80, 9=150)
  width_ratio: [0.38, 0.54]
  petiole_mm: by_rank(1=15, 3=36, 5=85, 9=170)
  petiole_width_mm: by_rank(1=0.8, 9=3)
outline: {widest: 0.5, base_taper: 1, tip_taper: 0.85, base_width: 0.62}
leaflets:
  pairs: by_rank(1=1, 2=1, 3=2, 5=4, 9=6)
  rachis: by_rank(1=0.16, 2=0.25, 3=0.46, 4=0.62, 9=0.78)
  lowest: by_rank(1=0.76, 2=0.72, 5=0.52)
  highest: by_rank(2=0.72, 3=0.44, 4=0.3, 9=0.18)
  stalk: 0
  angle: [30, 52]
  lift: [10, 42]
  divisions: 3
  lobe_mm: [6, 8.5]
pose:
  insertion: [6, 28]
  young_insertion: 6
  sinking: 50
  sag: [4, 24]
  levelling: [0.1, 0.6]
  curvature: [15, 60]
  fold: 8
  young_fold: 20
  sway: 12
surface:
  hue: [88, 116]
  saturation: [0.52, 0.74]
  brightness: [0.38, 0.56]
  stem_redness: triangular(0, 0, 0.5)
  veins: 0.2
  relief: 0
