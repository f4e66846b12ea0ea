# Any symptom, sometimes two, and healthy things that resemble them.
defaults: [none, _self_]

symptom: weighted(spots=6, rust=3, blight=3, mildew=2, mines=2, deficiency=3, drought=1)
second_symptom: weighted(none=16, spots=1, rust=1, mines=1, deficiency=1)
wilting: weighted(0=18, 0.3=1, 0.6=1)
look_alikes: {glare: 0.15, water_drops: 0.06, soil_splash: 0.06, dust: 0.06, pale_veins: 0.08, mottling: 0.08}
