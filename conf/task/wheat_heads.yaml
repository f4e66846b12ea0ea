# Find and count the ears in a wheat canopy, seen from above.
defaults:
  - optional /task_groups@_global_.task_groups: _task
  - optional /task_plant@_global_.task_plant: wheat_plant
  - optional /task_scene@_global_.task_scene: cereal_plot
  - optional /task_camera@_global_.task_camera: field

name: wheat_heads
kinds: [ear]
min_area: 20
plant:
  leaf_count: 10
  heading: {stage: [0.2, 1]}
  branches: {most: [1, 3]}
scene:
  width_mm: loguniform(110, 260)
  plant_spacing_mm: [30, 60]
  lodging: triangular(0, 3, 35)
  weeds: []
  ground: {clods: 0, stones: 0, straw: 0, dead_leaves: 0}
  light:
    canopy_shade: [0.5, 1.6]
camera:
  field_of_view: [4, 10]
