# Find and count the ears in a wheat canopy, seen from above.
defaults:
  - optional /task_groups@_global_.task_groups: _task
  - optional /task_plant@_global_.task_plant: wheat_plant
  - optional /task_scene@_global_.task_scene: cereal_plot
  - optional /task_camera@_global_.task_camera: field

name: wheat_heads
kinds: [ear]
min_area: 20
# From flowering to harvest. Leaves that died before the stems rose are left out, since they hardly show.
plant:
  leaf_count: 10
  vigour: [0.8, 1.1]
  timing: {shedding: 250, lifespan: "by_rank(1=300, 6=380, 7=560, 8=680, 10=660)"}
  heading: {stage: [0.2, 1], peduncle_mm: [40, 170]}
  stem: {lean: "triangular(0, 2, 9)"}
  branches: {most: [1, 3]}
  pose: {insertion: [10, 60], curvature: "triangular(10, 90, 200)", twist: [40, 200], sway: [10, 45]}
  surface:
    hue: triangular(70, 115, 175)
    saturation: [0.25, 0.8]
    brightness: [0.22, 0.55]
    dry_tips: triangular(0, 0.15, 0.5)
    stem_bloom: [0, 1]
    browning: [0, 1]
    gloss: [0.2, 1]
# Each image is a patch of a canopy, as a window of a larger photograph is.
scene:
  width_mm: loguniform(90, 190)
  plant_spacing_mm: loguniform(30, 80)
  tilt: [2, 9]
  lodging: triangular(0, 3, 32)
  weeds: []
  ground:
    color: weighted(brown=4, black=3, grey=1.5, pale=2, red=0.5)
    clods: 0
    stones: 0
    straw: 0
    dead_leaves: 0
  light:
    rig_shadow: 0
    canopy_shade: [0.3, 2]
camera:
  elevation: triangular(74, 90, 90)
  field_of_view: [3, 6]
  effects:
    exposure: normal(0.4, 0.55)
    gamma: [0.9, 1.5]
    haze: triangular(0, 0, 0.05)
    warmth: normal(0, 0.05)
    saturation: triangular(0.6, 1, 1.35)
    blur: triangular(0.1, 0.3, 0.7)
    defocus: [0.3, 1.2]
    defocus_chance: 0.35
