# A part of a crown from the alley, like a tile cut from a photograph of a whole tree.
defaults:
  - orchard
  - /canopy_views@_global_
  - _self_

_target_: synthplants.staging.cameras.framing.CanopyFraming
width_mm: loguniform(400, 1150)
aim_at: weighted(fruit=9, leaf=1)
depth: triangular(0, 0, 0.4)
elevation: triangular(-25, -1, 22)
roll: normal(0, 3)
field_of_view: [10, 22]
fill: 1
off_centre: 0.8
effects:
  occlusion: [0.2, 0.65]
  exposure: normal(0.35, 0.4)
  warmth: normal(-0.01, 0.075)
  tint: normal(0, 0.035)
  gamma: triangular(0.72, 0.95, 1.5)
  haze: triangular(0, 0.02, 0.17)
  saturation: triangular(0.5, 1, 1.35)
  vignette: 0
  blur: triangular(0, 0, 0.45)
  motion_blur: [0.5, 2.5]
  motion_angle: normal(0, 25)
  motion_blur_chance: 0.15
  defocus: [0.2, 0.9]
  defocus_chance: 0.15
  sharpening: weighted(0=3, 0.5=1, 1=1)
  noise: triangular(0, 0.005, 0.025)
  low_resolution: 0.12
  resolution: [0.45, 0.9]
  jpeg: 0.35
  jpeg_quality: [40, 95]
