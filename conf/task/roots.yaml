# Mark the pixels of roots on germination paper, on agar and in soil.
defaults:
  - optional /task_groups@_global_.task_groups: _task
  - optional /task_plant@_global_.task_plant: seedling_roots
  - optional /task_scene@_global_.task_scene: paper
  - optional /task_camera@_global_.task_camera: roots

name: roots
kinds: [primary_root, lateral_root, fine_root]
# Each image is a patch some centimetres wide, as a window of a larger photograph is.
plant:
  preset: weighted(cereal=4, rapeseed=4.5, maize=0.5, legume=0.7)
scene:
  view_mm: loguniform(40, 145)
camera:
  roll: weighted(0=14, 90=1, -90=1, 180=1, 25=1, -25=1)
mix:
  soil:
    overrides: [scene=minirhizotron, plant=soil_roots]
    share: 0.55
  agar:
    overrides: [scene=agar, 'scene.view_mm=loguniform(30, 110)']
    share: 0.04
