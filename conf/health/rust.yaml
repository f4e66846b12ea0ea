# Orange pustules and powdery patches.
defaults: [none, _self_]

symptom: rust
severity: loguniform(0.02, 0.25)
