# The winding tracks and blotches that larvae eat inside a blade.
defaults: [none, _self_]

symptom: mines
severity: loguniform(0.02, 0.2)
