defaults:
  - _self_
  - optional /plant_scene@_global_.plant_scene: chamber
  - optional /plant_camera@_global_.plant_camera: above_and_side

_target_: synthplants.plants.medicago.Medicago
phenotype: A17
day: [4, 40]
branching: true
nutrition: full
variation: 1

vigour: 1
trailing: 0.92
stem_width_mm: 1.5
petiole_angle: 75
droop: 35
leaflet_angle: 70
leaflet_width: 1

hue: 108
saturation: 0.52
brightness: 0.44
leaf_mark: 0.5

# From the Medicago truncatula handbook; docs/validation.md lists what differs from it.
tables:
  # By axis. `main` starts at the cotyledons (m0); a branch starts at its first metamer.
  plastochron:
    main: [5, 5, 3, 4, 3, 4, 2, 4, 2, 4, 1]
    m1: [4, 4, 4, 4, 3, 3, 3]
    m2: [4, 3, 3, 3, 3, 3, 3]
    m3: [3, 3, 3, 3, 3, 3]
    m4: [3, 3, 3, 3, 3]
    m5: [3, 3, 3, 3]
  flower_day:
    main: [0, 0, 0, 0, 0, 34, 29, 32, 37, 39, 40]
    m1: [0, 0, 34, 32, 39]
    m2: [0, 30, 32, 38, 40]
    m3: [0, 36, 38, 40]
    m4: [0, 38, 40]
    m5: [0, 39]
  internode_mm:  # 13 stands for internodes that were not measured
    main: [4, 1, 1, 1, 1, 2.22, 15.5, 22.25, 20]
    m1: [5.67, 16.67, 12.67, 13]
    m2: [16.44, 25.78, 11.33, 13]
    m3: [19.33, 14.22, 3.11, 13]
    m4: [10, 2.1, 13]
    m5: [13]
  branch_delay: [13, 12, 12, 12, 11]
  branch_internode_delay: [9, 9, 9, 0]
  # By node along any axis, from node 0. The last value holds for all further nodes.
  internode_days: [6, 8, 7]
  petiole_mm: [0.75, 8.7, 14.3, 19.2, 20.4, 22.1, 17.6, 17]
  petiole_days: [6, 8, 7]
  leaflet_mm: [5, 4.4, 8.4, 9.8, 11.8, 12.9, 15.2, 15]
  leaflet_days: [3, 8, 7]
  divergence: [90, 180, 140, 165]
  flower_stage_days: [1, 1, 1, 1, 1, 1, 1, 28]
