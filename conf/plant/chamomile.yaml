# Matricaria chamomilla, and the mayweeds that look like it, before they bolt: tiny stalkless cotyledons, a first pair of
# leaves with a few side lobes, and then a flat rosette of narrow leaves that are twice cut into threads.
# The values are estimates, set beside the weeds in the photographs of Haug and Ostermann (2015), CWFID.
defaults: [shoot, _self_]

file_name: chamomile
leaf_count: triangular(4, 11, 18)
vigour: [1.1, 1.9]
irregularity: [1, 1.8]
timing: {phyllochron: "by_rank(1=50, 2=65, 3=30)", expansion: 150, opening: 80, emergence: 0.3}
phyllotaxis:
  leaves_per_node: by_rank(1=2, 2=1)
  angle: by_rank(2=90, 3=170, 4=137.5)
cotyledons: {height_mm: [1.5, 3], length_mm: [3, 5], width_ratio: 0.55, petiole_mm: 0, tip_taper: 0.45}
stem: {internode_mm: "by_rank(10=0, 16=10)", width_mm: "by_rank(1=0.7, 14=3.5)"}
leaf:
  form: pinnate
  length_mm: by_rank(1=14, 2=25, 5=36, 12=52)
  width_ratio: [0.19, 0.3]
  petiole_mm: by_rank(1=8, 2=14, 5=18)
  petiole_width_mm: by_rank(1=1.3, 8=2.3)
outline: {widest: 0.55, base_taper: 1, tip_taper: 0.65, base_width: 0.7, wave: 0}
leaflets:
  pairs: by_rank(1=2, 2=3, 4=4, 12=5)
  rachis: by_rank(1=0.45, 2=0.6, 6=0.74)
  lowest: by_rank(1=0.5, 2=0.42, 6=0.38)
  highest: by_rank(1=0.5, 2=0.42, 6=0.38)
  stalk: 0
  angle: [34, 58]
  lift: [0, 22]
  divisions: 2
  lobe_mm: [7.5, 11]
pose:
  insertion: [56, 82]
  young_insertion: 25
  sinking: 12
  levelling: [0.3, 0.7]
  curvature: [5, 35]
  fold: 0
  young_fold: 10
  sway: 18
surface:
  hue: [88, 118]
  saturation: [0.52, 0.72]
  stem_paleness: [0, 0.35]
  veins: 0
  midrib: 0
  relief: 0
