# How the shipped `apple` is trained: synthplants train --config-name train_apple
defaults:
  - train
  - override model: instances
  - override task: apples
  - _self_

out: runs/apple
seed: 300  # other trees than those that the starting weights saw
warm_start: apple
size: 256
views: 24
steps: 3360
batch_size: 16
learning_rate: 0.002
reuse: 5
workers: 0
threads: 1
model:
  organ_px: 27
  least_share: 0.05
  least_side: 8
  boxes: whole
mix:
  drone: {reuse: '${reuse}'}
  unripe: {reuse: '${reuse}'}
  closeup: {reuse: '${reuse}'}
  distant: {views: 8, reuse: 8}
