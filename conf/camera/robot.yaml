# Straight down from a vehicle that drives along the rows, which run up the picture.
defaults: [field, _self_]

elevation: triangular(86, 90, 90)
azimuth: normal(0, 2)
field_of_view: [25, 50]
effects:
  exposure: normal(-0.1, 0.25)
  vignette: [0.1, 0.45]
  sharpening: 0
  low_resolution: 0
  jpeg: 0
  motion_blur: [0.3, 1.2]
  motion_angle: normal(90, 2)
  motion_blur_chance: 0.3
