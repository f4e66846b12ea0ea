# How the shipped `wheat` is trained: synthplants train --config-name train_wheat
defaults:
  - train
  - override model: instances
  - override task: spikelets
  - _self_

out: runs/wheat
seed: 500  # other ears than those that the starting weights saw
warm_start: wheat
size: 320
steps: 2000
batch_size: 16
learning_rate: 0.002
reuse: 3
workers: 0
threads: 1
model:
  view: strip
  size: 160
mix:
  among_props: {size: 448, reuse: 4}
  oblique: {reuse: 3}
  bent: {reuse: 3}
