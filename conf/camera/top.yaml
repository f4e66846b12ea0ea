# From above, as most phenotyping rigs look.
projection: perspective
elevation: triangular(62, 90, 90)
azimuth: [0, 360]
roll: 0
field_of_view: [8, 35]
fill: triangular(0.15, 0.92, 1.0)
off_centre: [0, 0.8]
effects:
  sensor: colour
  lamp: white
  lamp_strength: [0.45, 1.25]
  dim: 0
  dim_stops: [2, 5.5]
  dim_brightened: 0.3
  occlusion: triangular(0, 0.15, 0.85)
  exposure: normal(0, 0.35)
  warmth: normal(0, 0.04)
  tint: normal(0, 0.02)
  gamma: [0.85, 1.25]
  haze: triangular(0, 0, 0.12)
  saturation: triangular(0.65, 1, 1.25)
  vignette: triangular(0, 0, 0.35)
  blur: triangular(0, 0.1, 0.55)
  sharpening: 0
  sharpening_px: [0.6, 2]
  noise: triangular(0, 0.006, 0.03)
  low_resolution: 0.15
  resolution: [0.3, 0.7]
  jpeg: 0.2
  jpeg_quality: [45, 95]
  padding: 0.04
  motion_blur: 0
  motion_angle: [0, 180]
  motion_blur_chance: 1
  stretch: 1
  stretch_chance: 1
  defocus: 0
  defocus_chance: 1
