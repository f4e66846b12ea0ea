# Down on a plot, from a pole, a vehicle or a hand.
defaults: [top, _self_]

elevation: triangular(70, 90, 90)
field_of_view: [10, 35]
fill: 1
off_centre: 0
effects:
  occlusion: [0.1, 0.55]
  exposure: normal(0.05, 0.35)
  warmth: normal(0, 0.035)
  gamma: [0.85, 1.25]
  haze: triangular(0, 0, 0.1)
  saturation: triangular(0.7, 1, 1.3)
  vignette: triangular(0, 0, 0.2)
  blur: triangular(0, 0.1, 0.4)
  sharpening: weighted(0=3, 0.5=1, 1=1)
  noise: triangular(0, 0.004, 0.02)
  low_resolution: 0.08
  resolution: [0.5, 0.8]
  jpeg: 0.4
  jpeg_quality: [60, 95]
  padding: 0
