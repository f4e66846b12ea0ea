# Yellowing between the veins or from the oldest leaves up, and scorched margins.
defaults: [none, _self_]

symptom: deficiency
severity: [0.1, 0.55]
unevenness: [0.1, 0.6]
