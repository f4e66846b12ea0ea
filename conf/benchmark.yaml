defaults:
  - pipeline
  - model: centres
  - _self_

real: null
labels: null
column: null
group: null
shifted: null
shifted_labels: null
shifted_column: null
out: runs/benchmark
seeds: 3
test_share: 0.2
real_share: 0.5
synthetic_test: 100
real_sizes: []
synthetic: {}

size: 208
target: null  # the first of `kinds`, or else leaf
steps: 800
batch_size: 16
warm_start: null
reuse: 1
fixed_set: null
mix: {}
learning_rate: 0.004
device: auto
precision: auto
workers: null
threads: null
