# White, powdery colonies.
defaults: [none, _self_]

symptom: mildew
severity: loguniform(0.05, 0.6)
