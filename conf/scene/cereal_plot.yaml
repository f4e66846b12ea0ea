# A plot of wheat or barley, drilled in close rows at about 150 to 450 plants to the square metre.
defaults: [plot, _self_]

width_mm: loguniform(300, 700)
row_spacing_mm: [120, 170]
plant_spacing_mm: [18, 40]
scatter: [0.25, 0.45]
doubles: 0
size_spread: [0.03, 0.07]
tilt: [3, 9]
weeds_per_m2: triangular(0, 0, 60)
stand:
  age_spread: [0.03, 0.2]
  variety: [0.05, 0.2]
  weed_size: [0.3, 0.6]
ground:
  ridges: [0, 0.1]
  wheel_track: 0
