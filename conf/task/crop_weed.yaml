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
  width_in_plants: triangular(1.2, 2.8, 5.2)
  row_spacing_in_plants: loguniform(1.7, 7)
  plant_spacing_in_plants: loguniform(0.4, 2)
  gaps: triangular(0, 0.25, 0.6)
  # Finely cut weeds are common here, since they are thin and give a network few pixels to learn from.
  weeds: >-
    weighted(lambsquarters=2, pigweed=1.6, purslane=1, barnyard_grass=1, chamomile=10, cleavers=0.8, dandelion=0.7, any_shoot=4.5)
  weed_cover: loguniform(0.4, 1.7)
  stand:
    age: triangular(0.45, 0.75, 1)  # weeding is done early
    weed_size: triangular(1, 4.5, 7)  # weeds often outgrow a slow crop
  light:
    preset: weighted(sun=3, low_sun=1.5, haze=2, overcast=3, lamps=1.5)
camera:
  effects:
    sensor: weighted(colour=11, red_nir=9)
mix:
  # A few plants from close by, in daylight, among broad-leaved weeds.
  close:
    share: 0.3
    overrides:
      - "scene.width_in_plants=loguniform(0.7,2.2)"
      - "scene.plant_spacing_in_plants=[0.5,1.2]"
      - "scene.row_spacing_in_plants=[1,2.5]"
      - "scene.gaps=[0,0.25]"
      - "scene.weeds=weighted(lambsquarters=2,pigweed=3,purslane=1,barnyard_grass=0.7,dandelion=0.7,chamomile=0.5,any_shoot=5)"
      - "scene.weed_cover=loguniform(0.6,2.5)"
      - "scene.stand.weed_size=loguniform(0.7,2.5)"
      - "scene.light.preset=weighted(sun=3,low_sun=1,haze=2,overcast=3)"
      - "scene.light.sky_sheen=triangular(0,0,0.35)"
      - "camera.effects.exposure=normal(0.3,0.35)"
      - camera.effects.sensor=colour
