# Wilting, with scorched margins or dead leaves.
defaults: [none, _self_]

symptom: drought
severity: [0.05, 0.4]
unevenness: [0.1, 0.6]
wilting: [0.3, 1]
