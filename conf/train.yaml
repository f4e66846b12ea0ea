defaults:
  - pipeline
  - model: centres
  - _self_

out: runs/counter
size: 208
target: null  # the first of `kinds`, or else leaf
steps: 2000
batch_size: 32
warm_start: null
reuse: 1
fixed_set: null
mix: {}
learning_rate: 0.004
init: null
real: null
labels: null
column: null
real_share: 0.5
device: auto
precision: auto
workers: null
threads: null
checkpoint_every: 250
validation: 200
