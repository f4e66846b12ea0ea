# Gossypium hirsutum, from emergence until its first side shoots. The values are estimates from a flora's description.
defaults: [shoot, _self_]

leaf_count: [2, 13]
timing: {phyllochron: 45, expansion: 170, lifespan: 1400}
cotyledons: {height_mm: [40, 65], length_mm: [24, 30], width_ratio: 1.7, petiole_mm: 20, tip_taper: 0.35, lifespan: 700}
stem:
  internode_mm: by_rank(1=18, 6=40)
  width_mm: by_rank(1=2.5, 12=9)
branches: {most: [0, 3], lag: 5, size: 0.6}
leaf:
  length_mm: by_rank(1=50, 6=110)
  width_ratio: by_rank(1=0.85, 4=1.25)
  petiole_mm: by_rank(1=35, 6=100)
  petiole_width_mm: by_rank(1=1.6, 6=3)
outline:
  widest: 0.3
  base_taper: 0.4
  tip_taper: 1.1
  heart: 0.14
  lobes: by_rank(2=0, 3=1, 6=1, 7=2)   # the first leaves are whole hearts; later ones have three lobes, then five
  lobe_depth: [0.25, 0.4]
  lobe_points: 1
  end_lobe: 0.45
  sweep: 0.7
pose: {insertion: [45, 65], levelling: [0.7, 1], curvature: [15, 40]}
surface: {hue: [92, 118], venation: palmate, stem_redness: [0.2, 0.8]}
