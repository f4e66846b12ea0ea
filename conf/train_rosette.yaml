# How the shipped `rosette` is trained: synthplants train --config-name train_rosette
defaults:
  - train
  - override model: instances
  - override camera: any_rig
  - _self_

out: runs/rosette
seed: 200  # other plants than those that the starting weights saw
warm_start: rosette
size: 288
steps: 7200
batch_size: 16
learning_rate: 0.002
reuse: 2
workers: 0
threads: 1
model:
  size: 192
plant:
  preset: weighted(arabidopsis=78, tobacco=8, brassica=14)
camera:
  fill: triangular(0.2, 0.95, 1)
  off_centre: [0, 1]
  effects:
    # A plant is enlarged to the model's crop, so these make it as soft as a small one in a photograph.
    blur: triangular(0, 0.12, 0.7)
    sharpening: weighted(0=8, 0.5=1, 1=1)
    low_resolution: 0.25
    resolution: [0.22, 0.7]
    noise: triangular(0, 0.008, 0.04)
mix:
  # Young plants that are only 40 to 130 pixels wide, closely cropped, in the even light of a growth chamber.
  seedlings:
    overrides:
      - plant=arabidopsis
      - plant.leaf_count=triangular(3,8,19)
      - plant.hue=triangular(62,78,115)
      - scene.preset=weighted(soil=7,pot=1,cell=1,moss=1)
      - scene.light.direct=triangular(0,0.1,0.6)
      - size=144
      - camera.fill=[0.6,0.95]
      - camera.elevation=triangular(75,90,90)
      - camera.effects.blur=triangular(0.2,0.4,1)
      - camera.effects.low_resolution=0.5
      - camera.effects.resolution=[0.4,0.9]
    share: 0.12
    reuse: 1
  # Seedlings among stones as large as their leaves, so that a cluster of stones does not pass for a plant.
  stones:
    overrides:
      - plant.leaf_count=[3,10]
      - plant.preset=arabidopsis
      - scene=soil
      - scene.ground=weighted(gravel=5,pebbles=1,vermiculite=2,perlite=1)
      - scene.grain=loguniform(0.8,2.5)
      - size=${size}
      - camera.fill=loguniform(0.12,0.4)
      - camera.effects.blur=triangular(0,0.05,0.4)
    share: 0.12
    reuse: 2
  hydroponic:
    overrides:
      - plant=brassica
      - scene=board
      - camera=any_rig
      - size=${size}
      - camera.fill=triangular(0.12,0.9,1)
      - camera.effects.blur=triangular(0,0.2,0.9)
    share: 0.2
    reuse: 2
  trays:
    overrides:
      - scene=tray
      - size=1024x768
      - plant.preset=${plant.preset}
      - camera.effects.blur=triangular(0,0.02,0.08)
      - camera.effects.sensor=${camera.effects.sensor}
      - camera.effects.lamp=${camera.effects.lamp}
    share: 0.15
    reuse: 13
