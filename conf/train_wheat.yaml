# How the shipped `wheat` is trained: synthplants train --config-name train_wheat
defaults:
  - train
  - override model: instances
  - override plant: wheat
  - _self_

out: runs/wheat
seed: 100  # other ears than those that the starting weights saw
target: spikelet
warm_start: wheat
size: 320
steps: 2400
batch_size: 16
learning_rate: 0.0025
reuse: 3
workers: 0
threads: 1
model:
  view: strip
  size: 160
scene:
  quarter_turn: 0.03
camera:
  fill: [0.7, 0.97]
mix:
  among_props:
    overrides: [plant=wheat, size=448, 'camera.fill=[0.18,0.55]']
    share: 0.25
    reuse: 4
  oblique:  # ears that were photographed with no care for which way they faced
    overrides: [plant=wheat, plant.species=bread, size=320, 'scene.turn=[-65,65]', scene.quarter_turn=0, 'camera.fill=[0.7,0.97]']
    share: 0.12
    reuse: 3
