# Amaranthus retroflexus, redroot pigweed: linear cotyledons, then alternate ovate leaves with a notched tip, on a stem
# that is red below. The description follows the weed guides of UC IPM and Minnesota Extension; sizes are estimates.
defaults: [shoot, _self_]

file_name: pigweed
leaf_count: [2, 14]
timing: {phyllochron: "by_rank(1=55, 2=25, 4=32)", expansion: 135, opening: 80, emergence: 0.2}
phyllotaxis: {angle: "by_rank(2=170, 3=120, 4=137.5)"}
cotyledons: {height_mm: [5, 12], length_mm: [9, 13], width_ratio: [0.2, 0.28], petiole_mm: 3, tip_taper: 0.7}
stem:
  internode_mm: by_rank(1=4, 6=12, 14=30)
  width_mm: by_rank(1=0.8, 6=2.5, 14=6.5)
branches: {most: 6, chance: 0.7, lag: 6, size: 0.45}
leaf:
  length_mm: by_rank(1=15, 3=30, 8=65, 14=85)
  width_ratio: [0.6, 0.76]
  petiole_mm: by_rank(1=8, 3=17, 8=42)
  petiole_width_mm: by_rank(1=0.8, 8=2)
outline:
  widest: by_rank(1=0.5, 6=0.35)
  base_taper: 0.75
  tip_taper: by_rank(1=0.45, 8=0.8)
  notch: by_rank(1=0.06, 5=0.025, 9=0.01)
  wave: by_rank(1=0.01, 8=0.04)
  waves: 3.5
pose: {insertion: [48, 66], levelling: [0.65, 0.95], young_insertion: 22, young_fold: 35}
surface:
  hue: [84, 116]
  saturation: [0.4, 0.62]
  back_redness: [0.1, 0.9]
  stem_redness: [0.3, 1]
  veins: 0.4
  relief: 0.9
  gloss: [0, 0.25]
