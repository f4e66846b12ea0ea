# One leaf: detached on paper, in a scanner or on the ground, or close up on its plant.
defaults:
  - optional /scene_camera@_global_.scene_camera: leaf
  - _self_

_target_: synthplants.staging.scenes.leaf.LeafScene
place: weighted(paper=4, scanner=1, ground=1, plant=4)
underside: 0.2
longest: loguniform(3.5, 10)
seeks_lesions: 0.8
flatness: [0.1, 0.8]
paper:
  hue: [0, 360]
  saturation: weighted(0=3, 0.03=4, 0.06=4, 0.1=2, 0.15=1, 0.35=0.4, 0.7=0.6)
  brightness: weighted(0.1=0.7, 0.35=0.6, 0.55=1.5, 0.68=2, 0.78=3, 0.86=3, 0.95=2)
ground: weighted(soil=10, mottled=2, moss=1.5, algae=1.5, gravel=0.6, pebbles=0.3)
ground_brightness: loguniform(0.55, 1.6)
grain: loguniform(1, 4)
litter: weighted(0=4, 2=2, 5=2, 9=1)
fallen_leaves: weighted(0=3, 2=1, 6=1)
ground_depth: [0.5, 1.6]
neighbours: [0, 3]
loose_leaves: triangular(0, 8, 45)
hand: 0.12
shadow: 0.2
light:
  elevation: [35, 88]
  azimuth: [0, 360]
  intensity: [0.85, 1.25]
  direct: [0.15, 0.75]
  softness: loguniform(0.008, 0.08)
  warmth: normal(0, 0.06)
