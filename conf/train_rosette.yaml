# How the shipped `rosette` is trained: synthplants train --config-name train_rosette
defaults:
  - train
  - override model: instances
  - override task: leaf_masks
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
mix:
  seedlings: {size: 144}
  stones: {reuse: 2}
  hydroponic: {reuse: 2}
  trays: {size: 1024x768, reuse: 13}
