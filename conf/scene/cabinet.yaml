# A phenotyping booth: a pot on a carrier, before a plain wall. Add camera=top for the view from above.
defaults:
  - optional /scene_camera@_global_.scene_camera: cabinet
  - _self_

_target_: synthplants.staging.scenes.cabinet.Cabinet
wall: weighted(white=6, blue=2.5, grey=1, black=0.5)
width_mm: [1100, 1700]
rails: 0.85
pot_mm: [140, 260]
pot_depth: [0.8, 1.2]
pot_color: weighted(white=4, black=3, blue=2, grey=1, terracotta=0.5)
square_pot: 0.15
ground: weighted(soil=6, perlite=1, vermiculite=1, blue_mesh=1, gravel=1)
carrier: 0.8
stakes: weighted(0=7, 1=2, 3=1)
cage: 0.12
support_mm: [300, 800]
turn: null
framed: weighted(pot=6, plant=2, booth=1)
light:
  elevation: [25, 70]
  azimuth: normal(-90, 40)
  intensity: [0.9, 1.4]
  direct: [0.1, 0.5]
  softness: loguniform(0.02, 0.08)
  warmth: normal(0, 0.04)
