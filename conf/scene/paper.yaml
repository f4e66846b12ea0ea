# A row of seedlings on wet germination paper, with creases, writing and droplets.
defaults:
  - optional /scene_camera@_global_.scene_camera: roots
  - _self_

_target_: synthplants.staging.scenes.root_growth.Paper
seedlings: [1, 4]
spacing_mm: [18, 40]
view_mm: null
root_views: 0.85
thinnest_px: 1.15
ground: weighted(grey=4, blue=5, black=1.5, brown=0.7)
show_through: triangular(0, 0.12, 0.55)
creases: triangular(0, 0, 7)
wet_patches: [0, 5]
droplets: weighted(0=3, 3=3, 10=2, 50=1)
specks: triangular(0, 0, 40)
glints: weighted(0=6, 30=2, 250=1)
writing: 0.7
fixtures: 0.3
light:
  elevation: [55, 88]
  azimuth: [0, 360]
  intensity: [0.9, 1.15]
  direct: [0.05, 0.4]
  softness: loguniform(0.006, 0.03)
  warmth: normal(0, 0.02)
