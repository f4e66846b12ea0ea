# A phone held askew over a plot: a wide lens, and a sharpened, vivid JPEG.
defaults: [field, _self_]

elevation: triangular(45, 72, 90)
roll: normal(0, 8)
field_of_view: [40, 60]
fill: [1, 1.25]
effects:
  exposure: normal(0.3, 0.3)
  saturation: [1, 1.35]
  sharpening: [0.4, 1.4]
  low_resolution: 0
  jpeg: 1
  jpeg_quality: [75, 95]
  defocus: [0.1, 0.5]
  defocus_chance: 0.3
