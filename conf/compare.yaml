# The overrides that synthplants.train.compare takes, beside the pipeline's.
defaults:
  - pipeline
  - _self_

labels: null
column: null
shifted: null
shifted_labels: null
shifted_column: null
test_share: 0.2
synthetic_test: 100
synthetic: {}

size: 128
target: null  # the first of `kinds`, or else leaf
fixed_set: 10000
targets: []
