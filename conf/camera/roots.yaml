# Square on to paper, a plate or a rhizotron, and sharp enough for thin roots.
defaults: [copy_stand, _self_]

elevation: 90
azimuth: normal(0, 2)
field_of_view: [6, 16]
fill: 1
off_centre: 0
effects:
  occlusion: [0, 0.15]
  exposure: normal(0, 0.16)
  gamma: [0.88, 1.15]
  vignette: triangular(0, 0, 0.2)
  blur: triangular(0, 0.15, 0.35)
  sharpening: triangular(0, 0, 0.5)
  sharpening_px: [0.6, 1.2]
  noise: [0.002, 0.014]
