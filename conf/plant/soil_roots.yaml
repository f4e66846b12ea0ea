# Older roots that have grown through soil: branched, crooked and browned.
defaults:
  - seedling_roots
  - _self_
  - override /plant_scene@_global_.plant_scene: minirhizotron

preset: weighted(rapeseed=5, legume=1.5, cereal=1.5)
day: [9, 15]
growth_mm_per_day: [11, 18]
diameter_mm: triangular(0.24, 0.34, 0.9)
gravitropism_mm: loguniform(40, 600)
waviness: [0.8, 2.8]
kinks: triangular(0, 0.8, 2)
laterals_per_cm: triangular(0.4, 0.8, 2.4)
lateral_delay_days: [1, 3]
lateral_growth: [0.25, 0.6]
lateral_thickness: [0.55, 0.85]
fine_roots_per_cm: triangular(0, 0.3, 1)
hair_cover: 0
root_hue: [18, 45]
root_saturation: [0.03, 0.32]
root_brightness: [0.72, 0.95]
browning: [0, 0.6]
presets:
  cereal:
    seminal_roots: [1, 2]
