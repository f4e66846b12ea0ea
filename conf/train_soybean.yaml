# How the shipped `soybean` is trained: synthplants train --config-name train_soybean
defaults:
  - train
  - override model: instances
  - override task: nodules
  - _self_

out: runs/soybean
warm_start: leaf_counter
size: 512
views: 6
steps: 1600
batch_size: 24
reuse: 10
workers: 0
threads: 1
model:
  photo_scale: 0.7
  least_share: 0.05
  min_score: 0.5
