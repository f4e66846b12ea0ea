# Rows of the crop on field soil, with weeds among them.
defaults:
  - optional /scene_camera@_global_.scene_camera: field
  - _self_

_target_: synthplants.staging.scenes.plot.Plot
# A length that is null follows the crop's size, by the setting after it.
width_mm: null
width_in_plants: loguniform(3.5, 8)
row_spacing_mm: null
row_spacing_in_plants: loguniform(1.5, 3.5)
plant_spacing_mm: null
plant_spacing_in_plants: loguniform(0.55, 1.4)
scatter: [0.03, 0.14]
gaps: triangular(0, 0.08, 0.3)
doubles: triangular(0, 0.03, 0.2)
tilt: [2, 7]
lodging: 0
size_spread: [0.04, 0.1]
color_spread: [0.03, 0.08]

weeds: weighted(lambsquarters=2, pigweed=2, purslane=1, barnyard_grass=1.5, chamomile=2.5, cleavers=1, dandelion=1, any_shoot=5)
weed_plants: {}
weeds_per_m2: null
weed_cover: loguniform(0.04, 0.4)
patchiness: [0.3, 1]

stand:
  age: 1
  age_spread: [0.1, 0.45]
  variety: [0.1, 0.4]
  weed_size: loguniform(0.6, 2)
stand_uses: 40

ground:
  color: weighted(brown=5, grey=3, pale=2, black=1.5, red=1)
  surface: weighted(tilth=3, cloddy=4, crusted=3, stony=2.5, cracked=1.5, mulched=1, mossy=0.7)
  grain_mm: loguniform(0.4, 1.5)
  wetness: weighted(0=5, 0.3=2, 0.55=2, 1=1)
  algae: weighted(0=7, 0.4=2, 1=0.6)
  unevenness: [0.02, 0.16]
  ridges: weighted(0=4, 0.05=3, 0.12=2, 0.22=1)
  wheel_track: 0.2
  clods: weighted(0=3, 0.04=3, 0.14=2)
  stones: weighted(0=3, 0.015=4, 0.05=2, 0.14=1)
  straw: weighted(0=5, 0.008=3, 0.06=0.7)
  dead_leaves: weighted(0=6, 0.008=2, 0.04=0.6)

light:
  preset: weighted(sun=3, low_sun=2, haze=2, overcast=3)
  elevation: preset
  azimuth: [0, 360]
  intensity: preset
  direct: preset
  softness: preset
  warmth: preset
  rig_shadow: preset
  canopy_shade: [0.5, 1]
  sky_sheen: 0
  presets:
    sun:
      elevation: [36, 80]
      intensity: [1, 1.5]
      direct: [0.7, 0.93]
      softness: loguniform(0.003, 0.012)
      warmth: [0, 0.14]
      rig_shadow: 0.15
    low_sun:
      elevation: [17, 33]
      intensity: [1.2, 1.8]
      direct: [0.75, 0.95]
      softness: loguniform(0.004, 0.014)
      warmth: [0.03, 0.22]
      rig_shadow: 0.15
    haze:
      elevation: [30, 70]
      intensity: [0.9, 1.3]
      direct: [0.35, 0.65]
      softness: loguniform(0.012, 0.04)
      warmth: [-0.02, 0.08]
      rig_shadow: 0.1
    overcast:
      elevation: [55, 90]
      intensity: [0.9, 1.3]
      direct: [0.15, 0.35]
      softness: [0.04, 0.09]
      warmth: normal(0, 0.03)
      rig_shadow: 0
    lamps:
      elevation: [50, 85]
      intensity: [0.8, 1.3]
      direct: [0.3, 0.67]
      softness: loguniform(0.015, 0.06)
      warmth: normal(0, 0.06)
      rig_shadow: 0
