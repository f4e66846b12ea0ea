# Outline each leaf of rosettes, alone and in trays, through any rig's camera.
defaults:
  - optional /task_groups@_global_.task_groups: _task
  - optional /task_plant@_global_.task_plant: rosette
  - optional /task_scene@_global_.task_scene: mixed
  - optional /task_camera@_global_.task_camera: any_rig

name: leaf_masks
kinds: [leaf]
counting: {min_share: 0.015, min_blur_radii: 1}

plant:
  preset: weighted(arabidopsis=78, tobacco=8, brassica=14)
camera:
  fill: triangular(0.2, 0.95, 1)
  off_centre: [0, 1]
  effects:
    # A small plant in a photograph is soft once it is enlarged, so some of these are too.
    blur: triangular(0, 0.12, 0.7)
    sharpening: weighted(0=8, 0.5=1, 1=1)
    low_resolution: 0.25
    resolution: [0.22, 0.7]
    noise: triangular(0, 0.008, 0.04)

mix:
  # Young plants that are closely cropped, in the even light of a growth chamber.
  seedlings:
    overrides:
      - plant=arabidopsis
      - plant.leaf_count=triangular(3,8,19)
      - plant.hue=triangular(62,78,115)
      - scene.preset=weighted(soil=7,pot=1,cell=1,moss=1)
      - scene.light.direct=triangular(0,0.1,0.6)
      - camera=top
      - camera.fill=[0.6,0.95]
      - camera.elevation=triangular(75,90,90)
      - camera.effects.blur=triangular(0.2,0.4,1)
      - camera.effects.low_resolution=0.5
      - camera.effects.resolution=[0.4,0.9]
    share: 0.12
  # Seedlings among stones as large as their leaves, so that a cluster of stones does not pass for a plant.
  stones:
    overrides:
      - plant=arabidopsis
      - plant.leaf_count=[3,10]
      - scene=soil
      - scene.ground=weighted(gravel=5,pebbles=1,vermiculite=2,perlite=1)
      - scene.grain=loguniform(0.8,2.5)
      - camera=top
      - camera.fill=loguniform(0.12,0.4)
      - camera.effects.blur=triangular(0,0.05,0.4)
    share: 0.12
  hydroponic:
    overrides:
      - plant=brassica
      - scene=board
      - camera=any_rig
      - camera.fill=triangular(0.12,0.9,1)
      - camera.effects.blur=triangular(0,0.2,0.9)
    share: 0.2
  trays:
    overrides:
      - scene=tray
      - camera=tray
      - camera.effects.blur=triangular(0,0.02,0.08)
      - camera.effects.sensor=weighted(colour=82,grey=7,near_infrared=6,fluorescence=5)
      - camera.effects.lamp=weighted(white=87,magenta=5,sodium=3.5,tungsten=1.5,red=1,blue=1,green=1)
    share: 0.15
