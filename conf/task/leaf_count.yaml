# Count the leaves of one rosette, seen from above.
defaults:
  - optional /task_groups@_global_.task_groups: _task
  - optional /task_plant@_global_.task_plant: arabidopsis
  - optional /task_scene@_global_.task_scene: mixed
  - optional /task_camera@_global_.task_camera: top

name: leaf_count
kinds: [leaf]
counting: {min_share: 0.02, min_blur_radii: 1.5}
plant:
  leaf_count: [3, 28]
camera:
  fill: [0.6, 0.98]
mix:
  hydroponic:
    overrides: [plant=brassica, scene=board]
    share: 0.25
