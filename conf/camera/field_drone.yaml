# A tile of a drone's photograph of a plot: from far above, with three or four times the width in view.
defaults: [field, _self_]

elevation: triangular(72, 88, 90)
field_of_view: [2, 4]
fill: [0.25, 0.35]
effects:
  vignette: 0
  blur: triangular(0.05, 0.15, 0.35)
  jpeg: 0.9
  motion_blur: [0.3, 0.9]
  motion_blur_chance: 0.25
