# Roots in soil behind glass: dim and partly buried, among scratches and condensation.
defaults:
  - optional /scene_camera@_global_.scene_camera: roots
  - _self_

_target_: synthplants.staging.scenes.root_growth.Rhizotron
seedlings: [1, 4]
spacing_mm: [15, 45]
view_mm: null
root_views: 0.85
thinnest_px: 1.1
window: box
soil_hue: triangular(0, 16, 38)
soil_saturation: triangular(0.06, 0.13, 0.33)
soil_brightness: triangular(0.18, 0.28, 0.38)
coarseness: [0, 0.999]
buried: [0.05, 0.35]
dimming: [0.2, 0.62]
scratches: weighted(0=6, 2=2, 6=1)
condensation: weighted(0=10, 300=1, 1500=1)
tape: 0
seam: 0.05
light:
  elevation: [70, 90]
  azimuth: [0, 360]
  intensity: [0.95, 1.1]
  direct: [0.05, 0.35]
  softness: loguniform(0.005, 0.02)
  warmth: 0
