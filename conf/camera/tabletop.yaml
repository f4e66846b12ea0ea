# A camera held or fixed over a table. The specimen may be small in the frame and far from its middle.
defaults: [top, _self_]

elevation: triangular(76, 90, 90)
field_of_view: [10, 26]
fill: [0.2, 0.9]
off_centre: [0, 0.85]
effects:
  occlusion: triangular(0, 0.25, 0.75)
  exposure: normal(0.04, 0.19)
  warmth: normal(0, 0.025)
  tint: normal(0, 0.012)
  gamma: [0.8, 1.2]
  haze: triangular(0, 0, 0.05)
  saturation: triangular(0.75, 1, 1.25)
  vignette: triangular(0, 0, 0.25)
  blur: triangular(0, 0.05, 0.25)
  sharpening: weighted(0=5, 0.4=2, 0.8=2, 1.4=1)
  noise: triangular(0, 0.002, 0.025)
  low_resolution: 0.04
  resolution: [0.5, 0.8]
  jpeg_quality: [60, 95]
  padding: 0
  # Some photographs were resized to squares, from as much as 3:2.
  stretch: weighted(1=22, 0.67=0.5, 0.75=1.5, 0.88=1, 1.14=1, 1.33=1.5, 1.5=0.5)
