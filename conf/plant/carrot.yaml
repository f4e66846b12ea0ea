# Daucus carota: two strap-like cotyledons, then leaves that are two or three times pinnate, on long upright petioles.
# The values are estimates, set beside the photographs of Haug and Ostermann (2015), CWFID.
defaults: [shoot, _self_]

file_name: carrot
leaf_count: [2, 10]
timing:
  phyllochron: 85
  emergence: 0.25
  expansion: by_rank(1=140, 6=240)
  opening: by_rank(1=110, 6=220)
cotyledons:
  height_mm: [4, 10]
  length_mm: [17, 28]
  width_ratio: [0.085, 0.13]
  petiole_mm: 5
  tip_taper: 0.8
  insertion: [50, 80]
  lifespan: 620
phyllotaxis: {angle: "by_rank(2=165, 3=137.5)", angle_sd: 16}
stem: {internode_mm: 0, width_mm: "by_rank(1=1.1, 4=3, 10=14)"}
leaf:
  form: pinnate
  length_mm: by_rank(1=22, 2=36, 3=55, 5=100, 9=170)
  width_ratio: [0.25, 0.36]
  petiole_mm: by_rank(1=26, 3=58, 5=100, 9=170)
  petiole_width_mm: by_rank(1=0.9, 9=3.2)
outline: {widest: 0.55, base_taper: 0.9, tip_taper: 0.8, base_width: 0.35}
leaflets:
  pairs: by_rank(1=1, 2=2, 4=4, 9=6)
  rachis: by_rank(1=0.3, 2=0.52, 4=0.72, 9=0.82)
  lowest: by_rank(1=0.66, 2=0.56, 5=0.46)
  highest: by_rank(1=0.66, 2=0.38, 4=0.22, 9=0.14)
  stalk: 0
  angle: [48, 66]
  lift: [5, 30]
  divisions: 3
  lobe_mm: [6, 8.5]
pose:
  insertion: [18, 45]
  young_insertion: 6
  sinking: 50
  sag: [8, 32]
  levelling: [0.25, 0.7]
  curvature: [15, 60]
  fold: 8
  young_fold: 20
  sway: 14
surface:
  hue: [88, 116]
  saturation: [0.52, 0.74]
  brightness: [0.38, 0.56]
  stem_redness: triangular(0, 0, 0.5)
  veins: 0.2
  relief: 0
