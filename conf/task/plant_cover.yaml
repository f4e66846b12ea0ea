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
  # A cereal from its first leaves to a closed canopy. Its waxy blades mirror the sky, and may be as pale as the soil.
  cereal:
    share: 0.58
    overrides:
      - plant=wheat_plant
      - "plant.leaf_count=weighted(3=2,4=2,5=2,6=2,7=2.5,8=2.5)"
      - "plant.vigour=[0.7,1.15]"
      - "plant.irregularity=[1.2,2.4]"
      - "plant.leaf.width_ratio=[0.04,0.11]"
      - "plant.pose.insertion=[25,75]"
      - "plant.pose.sinking=[20,60]"
      - "plant.pose.sway=[15,50]"
      - "plant.branches.angle=[35,85]"
      - "plant.surface.hue=triangular(60,100,165)"
      - "plant.surface.saturation=[0.25,0.75]"
      - "plant.surface.brightness=triangular(0.18,0.38,0.7)"
      - "plant.surface.bloom=triangular(0,0,0.8)"
      - "plant.surface.gloss=[0.3,1]"
      - scene.stand.age=1
      - "scene.stand.variety=[0.2,0.7]"
      - "scene.stand.weed_size=[0.2,0.6]"
      - "scene.width_mm=loguniform(70,200)"
      - "scene.row_spacing_mm=[100,160]"
      - "scene.plant_spacing_mm=loguniform(12,55)"
      - "scene.scatter=[0.2,0.5]"
      - "scene.tilt=[5,22]"
      - "scene.weed_cover=triangular(0,0,0.1)"
      - "scene.ground.surface=weighted(tilth=3,cloddy=3,crusted=4,stony=4,cracked=1)"
      - "scene.ground.color=weighted(brown=4,grey=5,pale=2,black=0.7,red=0.3)"
      - "scene.ground.wetness=weighted(0=8,0.4=2,1=1)"
      - "scene.light.preset=weighted(sun=3,low_sun=2,haze=1,overcast=3.5)"
      - "scene.ground.algae=weighted(0=12,0.4=1)"
      - "scene.ground.straw=weighted(0=8,0.005=2)"
      - "scene.light.canopy_shade=[0.4,1.3]"
      - "scene.light.sky_sheen=triangular(0,0.15,0.9)"
      - camera.effects.sensor=colour
      - "camera.effects.saturation=triangular(0.65,1,1.4)"
      - "camera.effects.warmth=normal(0,0.06)"
      - "camera.effects.blur=triangular(0.15,0.4,1)"
      - "camera.effects.noise=triangular(0,0.005,0.06)"
      - "camera.effects.exposure=normal(0.3,0.4)"
      - "camera.effects.haze=triangular(0,0,0.05)"
      - "camera.effects.occlusion=[0,0.4]"
      - "camera.effects.sharpening=weighted(0=4,0.5=1)"
      - camera.effects.low_resolution=0.35
