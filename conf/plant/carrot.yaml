# Daucus carota: two strap-like cotyledons, then leaves that are two or three times pinnate, on long upright petioles.
# The values are estimates, set beside the photographs of Haug and Ostermann (2015), CWFID.
defaults: [shoot, _self_]

file_name: carrot
leaf_count: [2, 10]
timing:
  phyllochron: 85
  emergence: 0.32
  expansion: by_rank(1=140, 6=240)
  opening: by_rank(1=110, 6=220)
cotyledons:
  height_mm: [3, 8]
  length_mm: [17, 28]
  width_ratio: [0.09, 0.14]
  petiole_mm: 5
  tip_taper: 0.8
  insertion: [50, 80]
  lifespan: 620
phyllotaxis: {angle: "by_rank(2=165, 3=137.5)", angle_sd: 16}
stem: {internode_mm: 0, width_mm: "by_rank(1=1, 4=2.2, 10=10)"}
leaf:
  form: pinnate
  length_mm: by_rank(1=24, 2=34, 3=50, 5=88, 9=150)
  width_ratio: [0.32, 0.46]
  petiole_mm: by_rank(1=20, 3=48, 5=95, 9=170)
  petiole_width_mm: by_rank(1=0.8, 9=3)
outline: {widest: 0.5, base_taper: 1, tip_taper: 0.85, base_width: 0.62}
leaflets:
  pairs: by_rank(1=1, 2=2, 3=3, 5=4, 9=6)
  rachis: by_rank(1=0.2, 2=0.42, 4=0.66, 9=0.78)
  lowest: by_rank(1=0.72, 2=0.62, 5=0.52)
  highest: by_rank(1=0.72, 2=0.44, 4=0.28, 9=0.18)
  stalk: 0
  angle: [42, 62]
  lift: [5, 30]
  divisions: 3
  lobe_mm: [6, 8.5]
pose:
  insertion: [10, 32]
  young_insertion: 6
  sinking: 50
  sag: [4, 24]
  levelling: [0.2, 0.7]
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
