# A photograph of your empty rig, kept as it is. It needs scene.backgrounds=FOLDER.
defaults:
  - optional /scene_camera@_global_.scene_camera: fixed
  - _self_

_target_: synthplants.staging.scenes.plate.Plate
backgrounds: null
lay: auto
turn: [0, 360]
light:
  elevation: triangular(40, 60, 85)
  azimuth: [0, 360]
  intensity: [0.85, 1.25]
  direct: [0.35, 0.75]
  softness: loguniform(0.005, 0.03)
  warmth: normal(0, 0.04)
