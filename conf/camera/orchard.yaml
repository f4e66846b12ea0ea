# From the alley, at about the height of a person or a tractor.
defaults: [side, _self_]

elevation: [-7, 6]
roll: normal(0, 1)
field_of_view: [32, 52]
fill: [0.85, 0.98]
effects:
  occlusion: [0.15, 0.45]
  exposure: normal(0.1, 0.3)
  warmth: normal(0, 0.05)
  tint: normal(0, 0.02)
  gamma: [0.85, 1.3]
  haze: triangular(0, 0, 0.05)
  blur: triangular(0, 0.04, 0.14)
  noise: triangular(0, 0.005, 0.018)
  low_resolution: 0.05
  resolution: [0.6, 0.9]
  jpeg_quality: [70, 95]
