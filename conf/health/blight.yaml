# Tissue that dies from the tip or the margin.
defaults: [none, _self_]

symptom: blight
severity: loguniform(0.04, 0.45)
