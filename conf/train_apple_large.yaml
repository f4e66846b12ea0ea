# How the shipped `apple_large` is trained: synthplants train --config-name train_apple_large
defaults:
  - train_apple
  - _self_

out: runs/apple_large
seed: 100  # other trees than those that the starting weights saw
steps: 1100
learning_rate: 0.002
reuse: 4
model:
  backbone: dinov2_small
