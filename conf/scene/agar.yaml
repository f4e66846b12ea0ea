# A row of seedlings on a square plate of agar, with condensation and scratches.
defaults:
  - optional /scene_camera@_global_.scene_camera: roots
  - _self_

_target_: synthplants.staging.scenes.root_growth.Agar
seedlings: [2, 6]
spacing_mm: [12, 22]
view_mm: null
root_views: 0.85
thinnest_px: 1.3
ground: weighted(dark=6, blue=2, backlit=2)
grid: 0.3
droplets: triangular(0, 0, 400)
scratches: triangular(0, 0, 6)
specks: triangular(0, 0, 40)
writing: 0.6
light:
  elevation: [65, 88]
  azimuth: [0, 360]
  intensity: [0.9, 1.15]
  direct: [0.05, 0.3]
  softness: loguniform(0.01, 0.03)
  warmth: normal(0, 0.02)
