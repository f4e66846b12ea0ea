# A phone held over one leaf, close enough that what is behind it is out of focus.
defaults: [top, _self_]

elevation: triangular(68, 90, 90)
field_of_view: [25, 50]
fill: [0.7, 0.98]
effects:
  occlusion: triangular(0, 0.1, 0.5)
  exposure: normal(0, 0.3)
  haze: triangular(0, 0, 0.08)
  vignette: triangular(0, 0, 0.5)
  blur: triangular(0, 0.05, 0.4)
  low_resolution: 0.05
  resolution: [0.5, 0.8]
  padding: 0
  defocus: [0.8, 3.5]
