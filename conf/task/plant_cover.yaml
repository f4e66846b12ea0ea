# Tell plants from the ground, in fields of any crop.
defaults:
  - optional /task_groups@_global_.task_groups: _task
  - optional /task_plant@_global_.task_plant: any_shoot
  - optional /task_scene@_global_.task_scene: plot
  - optional /task_camera@_global_.task_camera: field

name: plant_cover
kinds: [plant]
layers: [roles]
min_area: 10
scene:
  width_in_plants: loguniform(0.8, 4)
  plant_spacing_in_plants: loguniform(0.4, 1.8)
  color_spread: [0.04, 0.12]
  weed_cover: loguniform(0.08, 0.9)
  stand:
    age: triangular(0.3, 0.7, 1)
    weed_size: loguniform(0.6, 2.5)
  light:
    preset: weighted(sun=3, low_sun=2, haze=2, overcast=3, lamps=1)
camera:
  effects:
    sensor: weighted(colour=6, red_nir=4)
mix:
  cereal:
    share: 0.5
    overrides:
      - plant=wheat_plant
      - "plant.leaf_count=[2,8]"
      - "plant.pose.insertion=[25,75]"
      - "plant.pose.sinking=[20,60]"
      - "plant.branches.angle=[35,85]"
      - scene.stand.age=1
      - "scene.stand.weed_size=[0.2,0.6]"
      - "scene.width_mm=loguniform(70,220)"
      - "scene.row_spacing_mm=[110,170]"
      - "scene.plant_spacing_mm=loguniform(18,70)"
      - "scene.scatter=[0.2,0.4]"
      - "scene.tilt=[5,18]"
      - "scene.weed_cover=triangular(0,0,0.1)"
      - camera.effects.sensor=colour
