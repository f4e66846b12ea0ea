# How the shipped `apple_large` is trained: synthplants train --config-name train_apple_large
defaults:
  - train_apple
  - _self_

out: runs/apple_large
warm_start: apple_large
seed: 400  # other trees than those that the starting weights saw
steps: 768
learning_rate: 0.0015
reuse: 4
model:
  backbone: dinov2_small
