# Find the fruit of the nearer apple tree, from the alley, a drone or close by.
defaults:
  - optional /task_groups@_global_.task_groups: _task
  - optional /task_plant@_global_.task_plant: apple
  - optional /task_scene@_global_.task_scene: orchard
  - optional /task_camera@_global_.task_camera: canopy

name: apples
kinds: [fruit]
counting: {min_share: 0.02, min_blur_radii: 1}
views: 32  # growing a tree costs as much as many views of it

plant:
  day: triangular(170, 302, 302)
  ripening_day: [140, 205]
  fruit_set: triangular(0.1, 0.25, 0.5)
  fruit_growth: triangular(1, 1.8, 2.2)
scene:
  # Fruit in the next row is taught as background, which must not be mistaken for a rule about small fruit.
  rows: weighted(0=4, 1=1)

mix:
  drone:
    overrides:
      - camera=drone
      - plant.day=[205,290]
      - plant.ripening_day=[135,195]
      - plant.bloom=[0.3,1]
      - plant.side_fruit=[0,0.5]
      - plant.leaf_hue=triangular(80,135,155)
      - plant.red_leaves=loguniform(0.0001,0.01)
      - plant.yellow_leaves=loguniform(0.001,0.04)
      - plant.leaf_size=[1,1.7]
      - plant.cultivar=weighted(fuji=4,blushed=6,red=3,dark_red=2,purple=1,green=1,yellow=1)
      - scene.rows=0
      - scene.deep_shade=triangular(0,0,0.5)
      - scene.crowding=0.75
    share: 0.12
  # Weeks before harvest, fruit is dull and smaller than a leaf. It is not the visible part of a larger fruit.
  unripe:
    overrides:
      - camera=drone
      - plant.day=[185,250]
      - plant.ripening_day=[125,165]
      - plant.fruit_growth=[0.8,1.6]
      - plant.bloom=[0.3,1]
      - plant.side_fruit=[0,0.6]
      - plant.fruit_set=[0.15,0.4]
      - plant.cultivar=weighted(dusky=7,blushed=1,fuji=1,green=1)
      - plant.leaf_hue=triangular(90,138,155)
      - plant.leaf_brightness=[0.35,0.6]
      - plant.leaf_saturation=[0.35,0.65]
      - plant.leaf_size=[0.9,1.4]
      - plant.undersides=[0.1,0.5]
      - plant.red_leaves=loguniform(0.0001,0.01)
      - plant.yellow_leaves=loguniform(0.001,0.03)
      - camera.width_mm=loguniform(500,1100)
      - scene.light.direct=triangular(0,0,0.93)
      - scene.dapple=weighted(0=4,0.5=1)
      - scene.deep_shade=triangular(0,0,0.5)
      - scene.crowding=0.75
      - scene.rows=0
    share: 0.25
  closeup:
    overrides:
      - camera=fruit_closeup
      - camera.width_mm=loguniform(320,560)
      - plant.side_fruit=[0,0.6]
      - plant.leaf_size=[0.6,1.2]
      - plant.leaf_loss=[0.1,0.6]
      - scene.light.intensity=[1.5,2.6]
      - plant.fruit_gloss=[0.05,0.7]
      - scene.front_lit=0.8
      - scene.crowding=0.3
      - scene.rows=0
    share: 0.19
  # Whole crowns, as the search for a photograph's scale sees them. A cluster of tiny fruit is not one large fruit.
  distant:
    overrides:
      - camera.width_mm=loguniform(2000,4500)
      - camera.elevation=triangular(-15,0,90)
      - scene.rows=0
    share: 0.06
