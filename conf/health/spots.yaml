# Round, ringed or angular spots; on grasses also spindles and stripes.
defaults: [none, _self_]

symptom: spots
