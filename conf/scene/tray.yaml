defaults:
  - optional /scene_camera@_global_.scene_camera: tray
  - _self_

_target_: synthplants.staging.scenes.tray.Tray
rows: triangular(2, 3, 5)
columns: triangular(3, 4, 7)
container: weighted(cells=55, round_cells=12, square=20, round=13)
spacing: triangular(0.45, 0.7, 2.1)
smallest_cell_mm: loguniform(10, 50)
off_centre: triangular(0.02, 0.1, 0.17)

variety: triangular(0.05, 0.15, 0.5)
age_spread: [0.05, 0.4]
runts: triangular(0, 0.08, 0.3)
runt_age: [0.15, 0.6]
empty: triangular(0, 0.03, 0.3)
neighbours: weighted(0=5, 1=4, 2=1)

ground: weighted(soil=26, vermiculite=22, perlite=12, algae=9, moss=7, mesh=13, blue_mesh=6, gravel=3, pebbles=2, sponge=1, mottled=1)
ground_brightness: loguniform(0.55, 1.4)
grain: loguniform(1.1, 3)
algae: weighted(0=4, 0.15=3, 0.4=2, 0.8=1)
dirt: triangular(0, 0.5, 1)
stickers: weighted(0=6, 0.1=1.5, 0.4=1, 1=1.5)
labels: weighted(0=4, 0.06=4, 0.25=1.5, 0.9=0.5)
flat: 0.5
color_card: 0.15

light:
  elevation: [55, 90]
  azimuth: [0, 360]
  intensity: [0.85, 1.25]
  direct: [0.05, 0.7]
  softness: loguniform(0.004, 0.03)
  warmth: normal(0, 0.06)
