# A plot as a field robot sees it: under a shade, by the light of its lamps.
defaults:
  - plot
  - override /scene_camera@_global_.scene_camera: robot
  - _self_

light:
  preset: lamps
