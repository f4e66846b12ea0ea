# A crown and the ground from above, like a tile cut from a drone's photograph.
defaults: [canopy, _self_]

width_mm: loguniform(550, 1300)
aim_at: weighted(fruit=3, leaf=1)
depth: [0, 1]
elevation: triangular(35, 70, 90)
roll: normal(0, 10)
field_of_view: [5, 9]
effects:
  occlusion: [0.3, 0.8]
  exposure: normal(0.45, 0.45)
  warmth: normal(-0.01, 0.05)
  tint: normal(0.015, 0.03)
  gamma: triangular(0.85, 1.15, 1.7)
  haze: triangular(0, 0, 0.08)
  saturation: triangular(0.6, 0.95, 1.2)
  blur: triangular(0.05, 0.22, 0.5)
  motion_blur: [0.4, 1.4]
  motion_angle: [0, 180]
  defocus_chance: 0
  sharpening: triangular(0, 0.5, 2)
  noise: triangular(0, 0, 0.015)
  low_resolution: 0.45
  resolution: [0.5, 0.9]
  jpeg: 0.9
  jpeg_quality: [60, 95]
