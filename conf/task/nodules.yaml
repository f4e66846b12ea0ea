# Find the nodules on washed soybean roots from the field.
defaults:
  - optional /task_groups@_global_.task_groups: _task
  - optional /task_plant@_global_.task_plant: soybean_field
  - optional /task_scene@_global_.task_scene: wash_tray
  - optional /task_camera@_global_.task_camera: wash_tray

name: nodules
kinds: [nodule]
counting: {min_share: 0.02, min_blur_radii: 1}

scene:
  view_mm: loguniform(110, 170)
camera:
  fill: 2
  off_centre: 0.8
