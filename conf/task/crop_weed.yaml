# Tell a young crop from the weeds in its field, pixel by pixel or plant by plant.
defaults:
  - optional /task_groups@_global_.task_groups: _task
  - optional /task_plant@_global_.task_plant: sugar_beet
  - optional /task_scene@_global_.task_scene: plot
  - optional /task_camera@_global_.task_camera: field

name: crop_weed
kinds: [crop, weed]
layers: [roles]
min_area: 10
scene:
  width_in_plants: loguniform(0.9, 4.2)
  row_spacing_in_plants: loguniform(1.4, 6)
  plant_spacing_in_plants: loguniform(0.4, 1.8)
  weed_cover: loguniform(0.12, 0.9)
  stand:
    age: triangular(0.3, 0.6, 1)  # weeding is done early
    weed_size: loguniform(0.7, 4)
  light:
    preset: weighted(sun=3, low_sun=1.5, haze=2, overcast=3, lamps=1.5)
camera:
  effects:
    sensor: weighted(colour=7, red_nir=3)
