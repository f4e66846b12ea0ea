# A phenotyping booth's side camera: level, and a few metres away.
defaults: [top, _self_]

elevation: triangular(0, 3, 10)
azimuth: 0
roll: normal(0, 0.4)
field_of_view: [10, 26]
fill: [0.8, 0.98]
off_centre: [0, 0.4]
effects:
  occlusion: [0, 0.2]
  exposure: normal(0.05, 0.14)
  warmth: normal(0, 0.02)
  tint: normal(0, 0.01)
  haze: triangular(0, 0, 0.08)
  vignette: triangular(0, 0, 0.15)
  blur: triangular(0, 0.08, 0.3)
  noise: triangular(0, 0.003, 0.015)
  low_resolution: 0.05
  jpeg_quality: [65, 95]
  padding: 0
