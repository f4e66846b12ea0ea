# An architecture and a leaf that no species need have: for networks that should know any plant, and for unknown weeds.
defaults: [shoot, _self_]

file_name: any_shoot
preset: weighted(grass=2, rosette=3, upright=4, trailing=1)
leaf_count: triangular(2, 5, 16)
vigour: loguniform(0.5, 1.7)
irregularity: [0.5, 1.7]
timing: {expansion: [90, 260], opening: [60, 220], emergence: [0.1, 0.3], lifespan: [600, 2000]}
cotyledons:
  height_mm: loguniform(3, 25)
  length_mm: loguniform(5, 25)
  width_ratio: loguniform(0.12, 1.1)
  petiole_mm: [0, 8]
  widest: [0.38, 0.62]
  notch: weighted(0=6, 0.1=1)
surface:
  hue: triangular(70, 102, 140)
  saturation: [0.35, 0.8]
  brightness: [0.26, 0.62]
  young_paleness: [-0.1, 0.8]
  bloom: weighted(0=6, 0.3=2, 0.7=1)
  redness: weighted(0=20, 0.4=2, 0.9=1)
  stem_redness: triangular(0, 0, 1)
  dry_tips: weighted(0=6, 0.2=1)
  veins: oneof(0.2, 0.6)
  relief: [0.1, 0.9]
  gloss: triangular(0, 0.1, 1)
leaflets:
  pairs: [1, 5]
  rachis: [0.45, 0.72]
  lowest: [0.25, 0.6]
  highest: [0.22, 0.45]
  stalk: [0, 0.04]
  angle: [50, 100]
  divisions: weighted(1=3, 2=1)
  lobe_mm: [7, 14]
phyllotaxis: preset
stem: preset
branches: preset
leaf: preset
outline: preset
pose: preset

presets:
  grass:
    phyllotaxis: {angle: 180, angle_sd: [10, 45]}
    stem: {internode_mm: "by_rank(4=0, 10=50)", width_mm: "by_rank(1=1.5, 10=5)", lean: [0, 25]}
    branches: {most: [0, 6], lag: 3, size: 0.9, angle: [20, 80], final_angle: [5, 60]}
    leaf: {form: grass, length_mm: "by_rank(1=45, 8=190)", width_ratio: "loguniform(0.02, 0.13)", sheath_mm: [12, 50]}
    outline: {widest: 0.35, base_taper: 1, tip_taper: [0.7, 1.1], base_width: 0.7, wave: [0, 0.12], waves: 4}
    pose: {insertion: [15, 65], young_insertion: 4, curvature: [20, 150], twist: [20, 160], sway: [5, 30]}
  rosette:
    phyllotaxis: {}
    stem: {internode_mm: 0}
    branches: {}
    leaf: &broad_leaf
      form: weighted(simple=10, trifoliate=1.5, pinnate=3, palmate=1)
      length_mm: by_rank(1=22, 8=70)
      width_ratio: triangular(0.1, 0.45, 1.05)
      petiole_mm: triangular(0, 12, 55)
    outline: &any_outline
      widest: [0.28, 0.72]
      base_taper: loguniform(0.4, 1.5)
      tip_taper: loguniform(0.4, 1.3)
      heart: weighted(0=5, 0.08=1, 0.16=1)
      lobes: weighted(0=9, 1=1, 2=1, 3=1, 5=1)
      lobe_depth: [0.25, 0.8]
      teeth: weighted(0=4, 6=1, 10=1, 16=1)
      tooth_depth: [0.06, 0.25]
      sweep: triangular(-0.5, 0.25, 0.7)
      wave: triangular(0, 0, 0.12)
      waves: [2, 5]
    pose: {insertion: [35, 82], curvature: [10, 70], levelling: [0.1, 0.8], fold: [0, 30], twist: [5, 25]}
  upright:
    phyllotaxis: {leaves_per_node: "weighted(1=6, 2=3, 3=0.5, 4=0.5)", angle: "weighted(137.5=4, 90=2, 180=1)"}
    stem: {internode_mm: "loguniform(4, 40)", zigzag: [0, 10]}
    branches: {most: [0, 5], lag: [3, 6], size: [0.4, 0.8]}
    leaf: *broad_leaf
    outline: *any_outline
    pose: {insertion: [40, 80], curvature: [10, 70], levelling: [0.3, 1], fold: [0, 30], twist: [5, 25]}
  trailing:
    phyllotaxis: {leaves_per_node: [1, 2], angle: 180}
    stem: {internode_mm: [10, 35], width_mm: [1, 2.5], lean: [10, 50], bow: [40, 80], zigzag: [0, 15]}
    branches: {most: [1, 6], lag: 2, size: 0.9, angle: [65, 88], final_angle: [70, 88]}
    leaf: {<<: *broad_leaf, length_mm: [14, 35], petiole_mm: [0, 10], petiole_width_mm: 0.8}
    outline: *any_outline
    pose: {insertion: [45, 80], levelling: [0.6, 1]}
