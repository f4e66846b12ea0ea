# A few fruit from an arm's length, with what lies behind them out of focus.
defaults: [canopy, _self_]

width_mm: loguniform(180, 550)
aim_at: fruit
depth: triangular(0, 0, 0.15)
elevation: triangular(-30, -3, 35)
roll: normal(0, 6)
field_of_view: [14, 32]
off_centre: 0.6
effects:
  exposure: normal(0.35, 0.3)
  warmth: normal(0.01, 0.04)
  tint: normal(0, 0.02)
  haze: triangular(0, 0, 0.06)
  saturation: triangular(0.8, 1.05, 1.3)
  blur: triangular(0, 0, 0.2)
  motion_blur_chance: 0
  defocus: loguniform(0.4, 3)
  defocus_chance: 0.8
  noise: triangular(0, 0, 0.012)
  low_resolution: 0
