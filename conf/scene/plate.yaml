# A photograph of your empty rig, kept as it is. It needs scene.backgrounds=FOLDER.
defaults:
  - optional /scene_camera@_global_.scene_camera: fixed
  - _self_

_target_: synthplants.staging.plate.Plate
backgrounds: null
lay: auto
turn: [0, 360]
light:
  elevation: triangular(45, 75, 90)
  azimuth: [0, 360]
  intensity: [0.85, 1.25]
  direct: [0.3, 0.7]
  softness: loguniform(0.006, 0.04)
  warmth: normal(0, 0.04)
