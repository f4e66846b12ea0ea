# A species may suggest its scene and camera, and a scene its camera: see plant/soybean.yaml and scene/tray.yaml.
# An `override` in those files would not find these groups when this file is nested under a key.
# A task suggests them too, and comes first: see task/leaf_count.yaml and plant/_task.yaml.
defaults:
  - _self_
  - renderer: raster
  - camera: ${oc.select:task_groups,${oc.select:plant_camera,${oc.select:scene_camera,top}}}
  - scene: ${oc.select:task_groups,${oc.select:plant_scene,mixed}}
  - health: ${oc.select:task_groups,none}
  - plant: ${oc.select:task_groups,rosette}
  - task: null

seed: 0
size: ${oc.select:.camera.default_size,256}  # camera=fixed takes that of its calibration
views: ${oc.select:.task.views,1}
min_area: 1
counting:
  min_share: 0
  min_blur_radii: 0
kinds: null
layers: []
draws: false
mix: {}
clip:
  frames: 1
  start: [0.3, 0.7]
  leaf_lift: triangular(0, 0, 14)
  leaf_sway: [1, 3]
  turn: normal(0, 3)
  shift: 0.015
  light_change: 0.15
