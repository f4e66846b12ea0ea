# Chenopodium album: narrow cotyledons, an opposite pair or two of ovate leaves, then alternate, unevenly toothed ones
# shaped like a goose's foot. The plant is blue-green, and mealy white where it is young.
# The description follows the weed guides of UC IPM and Minnesota Extension; sizes are estimates.
defaults: [shoot, _self_]

file_name: lambsquarters
leaf_count: [2, 16]
timing: {phyllochron: "by_rank(1=55, 2=60, 3=45, 4=22)", expansion: 130, opening: 60, emergence: 0.2}
phyllotaxis:
  leaves_per_node: by_rank(2=2, 3=1)
  angle: by_rank(3=90, 4=170, 5=137.5)
cotyledons: {height_mm: [6, 14], length_mm: [9, 15], width_ratio: [0.18, 0.26], petiole_mm: 3, tip_taper: 0.45}
stem:
  internode_mm: by_rank(1=5, 4=9, 12=20)
  width_mm: by_rank(1=0.75, 5=1.9, 12=4.5)
branches: {most: 8, chance: 0.85, lag: 5, size: 0.5}
leaf:
  length_mm: by_rank(1=19, 2=29, 6=52)
  width_ratio: by_rank(1=0.56, 4=0.74)
  petiole_mm: by_rank(1=7, 6=27)
  petiole_width_mm: by_rank(1=0.9, 6=1.5)
outline:
  widest: by_rank(1=0.4, 4=0.3)
  base_taper: by_rank(1=0.6, 4=0.85)
  tip_taper: by_rank(1=0.6, 4=1)
  teeth: by_rank(1=0, 2=3, 6=6)
  tooth_depth: by_rank(2=0.08, 5=0.24)
  sweep: 0.3
pose: {insertion: [50, 70], young_insertion: 28, levelling: [0.6, 0.9], young_fold: 28, fold: [8, 25]}
surface:
  hue: [100, 138]
  saturation: [0.38, 0.58]
  brightness: [0.38, 0.54]
  young_paleness: [0, 0.2]
  bloom: [0.15, 0.5]
  young_bloom: [0.4, 0.9]
  back_redness: triangular(0, 0.2, 0.8)
  stem_redness: triangular(0, 0.3, 0.9)
  veins: 0.2
  midrib: 0.025
  relief: 0.3
  hairs: 1
  gloss: [0, 0.15]
