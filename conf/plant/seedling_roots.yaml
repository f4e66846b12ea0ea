# A seedling's roots, seed and short shoot, grown against paper, agar or glass.
defaults:
  - optional /plant_scene@_global_.plant_scene: pouch
  - optional /plant_camera@_global_.plant_camera: roots

_target_: synthplants.plants.seedling_roots.SeedlingRoots
preset: weighted(cereal=4, maize=0.6, rapeseed=4, legume=0.7, arabidopsis=0.7)
day: preset

seminal_roots: preset
seminal_angle: [15, 75]
growth_mm_per_day: preset
diameter_mm: preset
gravitropism_mm: preset
waviness: triangular(0.3, 0.8, 2)
kinks: preset

laterals_per_cm: preset
lateral_delay_days: preset
lateral_growth: preset
lateral_angle: [55, 90]
lateral_thickness: [0.35, 0.75]
fine_roots_per_cm: triangular(0, 0, 1.5)

hair_mm: preset
hair_cover: triangular(0, 0.9, 1)
root_hue: [25, 55]
root_saturation: triangular(0, 0.07, 0.25)
root_brightness: [0.74, 0.97]
browning: triangular(0, 0.15, 0.9)

seed_mm: preset
seed_width: preset
seed_hue: preset
seed_brightness: preset
shoot: preset
shoot_mm_per_day: preset
longest_shoot_mm: preset
greenness: preset

# Typical sizes, not fitted to measurements.
presets:
  cereal:  # wheat and barley
    day: triangular(0.1, 3.5, 9)
    seminal_roots: [2, 6]
    growth_mm_per_day: [10, 24]
    diameter_mm: [0.4, 0.75]
    gravitropism_mm: loguniform(25, 300)
    kinks: triangular(0, 0.05, 0.5)
    laterals_per_cm: [0.5, 4]
    lateral_delay_days: [4.5, 7]
    lateral_growth: [0.1, 0.25]
    hair_mm: [0.5, 2.2]
    seed_mm: [6, 10]
    seed_width: [0.36, 0.52]
    seed_hue: [28, 44]
    seed_brightness: [0.6, 0.92]
    shoot: coleoptile
    shoot_mm_per_day: [5, 16]
    longest_shoot_mm: [25, 60]
    greenness: triangular(0, 0, 1)
  maize:
    day: [1, 7]
    seminal_roots: [1, 5]
    growth_mm_per_day: [15, 30]
    diameter_mm: [0.7, 1.2]
    gravitropism_mm: loguniform(25, 150)
    kinks: triangular(0, 0.1, 0.5)
    laterals_per_cm: [3, 8]
    lateral_delay_days: [2.5, 4]
    lateral_growth: [0.1, 0.22]
    hair_mm: [0.3, 1]
    seed_mm: [9, 12]
    seed_width: [0.7, 0.85]
    seed_hue: [36, 50]
    seed_brightness: [0.75, 0.95]
    shoot: coleoptile
    shoot_mm_per_day: [5, 14]
    longest_shoot_mm: [30, 60]
    greenness: [0, 1]
  rapeseed:
    day: [3, 12]
    seminal_roots: 0
    growth_mm_per_day: [9, 20]
    diameter_mm: [0.3, 0.75]
    gravitropism_mm: loguniform(10, 60)
    kinks: [0.1, 0.9]
    laterals_per_cm: [1, 5]
    lateral_delay_days: [2, 4]
    lateral_growth: [0.15, 0.5]
    hair_mm: triangular(0, 0.3, 1.2)
    seed_mm: [1.6, 2.4]
    seed_width: [0.9, 1]
    seed_hue: [5, 25]
    seed_brightness: [0.1, 0.3]
    shoot: hypocotyl
    shoot_mm_per_day: [3, 8]
    longest_shoot_mm: [8, 35]
    greenness: triangular(0.2, 1, 1)
  legume:  # beans and soybean
    day: [3, 12]
    seminal_roots: 0
    growth_mm_per_day: [12, 24]
    diameter_mm: [0.7, 1.4]
    gravitropism_mm: loguniform(20, 120)
    kinks: [0.2, 0.9]
    laterals_per_cm: [2, 5]
    lateral_delay_days: [2, 3.5]
    lateral_growth: [0.2, 0.45]
    hair_mm: [0, 0.4]
    seed_mm: [6, 11]
    seed_width: [0.6, 0.9]
    seed_hue: [15, 55]
    seed_brightness: [0.3, 0.85]
    shoot: hypocotyl
    shoot_mm_per_day: [4, 10]
    longest_shoot_mm: [20, 50]
    greenness: [0.3, 1]
  arabidopsis:
    day: [4, 13]
    seminal_roots: 0
    growth_mm_per_day: [4, 8]
    diameter_mm: [0.12, 0.2]
    gravitropism_mm: loguniform(5, 20)
    kinks: [0.2, 1.2]
    laterals_per_cm: [1.5, 4]
    lateral_delay_days: [3, 5]
    lateral_growth: [0.25, 0.6]
    hair_mm: [0.1, 0.5]
    seed_mm: [0.4, 0.55]
    seed_width: [0.55, 0.7]
    seed_hue: [20, 35]
    seed_brightness: [0.35, 0.6]
    shoot: hypocotyl
    shoot_mm_per_day: [0.8, 1.5]
    longest_shoot_mm: [2, 5]
    greenness: [0.8, 1]
