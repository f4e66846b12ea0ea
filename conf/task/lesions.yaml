# Outline lesions on single leaves, detached or on their plants.
defaults:
  - optional /task_groups@_global_.task_groups: _task
  - optional /task_plant@_global_.task_plant: shoot
  - optional /task_scene@_global_.task_scene: leaf
  - optional /task_camera@_global_.task_camera: leaf
  - optional /task_health@_global_.task_health: any

name: lesions
kinds: [lesion]
layers: [health]
min_area: 4
# Broad, simple leaves. The plant is young, since only one of its leaves is shown.
plant:
  leaf_count: [5, 8]
  vigour: loguniform(0.8, 2)
  timing: {expansion: 70, opening: 60}
  cotyledons: {length_mm: 8}
  leaf: {length_mm: 70, width_ratio: "triangular(0.25, 0.42, 1)", petiole_mm: [4, 25], petiole_width_mm: [1.2, 2.4]}
  outline:
    widest: [0.33, 0.6]
    base_taper: loguniform(0.5, 1.4)
    tip_taper: loguniform(0.6, 1.6)
    heart: weighted(0=6, 0.1=1)
    lobes: weighted(0=12, 2=1, 3=1)
    lobe_depth: [0.2, 0.5]
    teeth: weighted(0=6, 10=1, 18=1)
    tooth_depth: [0.04, 0.15]
    wave: triangular(0, 0.07, 0.16)
    waves: [3, 8]
  pose: {fold: [-15, 30], curl: [-20, 70]}
  surface:
    hue: triangular(56, 74, 130)
    saturation: triangular(0.35, 0.85, 0.97)
    brightness: [0.2, 0.66]
    bloom: weighted(0=8, 0.3=1)
    stem_paleness: [-0.4, 0.9]
    stem_redness: triangular(0, 0, 0.7)
    veins: oneof(0.2, 0.6, 1)
    midrib: 0.03
    relief: [0.15, 1]
    blisters: weighted(0=3, 0.5=1)
    gloss: triangular(0, 0.2, 1)
scene:
  place: weighted(paper=6, scanner=0.5, ground=1, plant=3)
  underside: 0.12
  flatness: [0, 0.6]
camera:
  fill: loguniform(0.85, 2.1)
  effects:
    saturation: triangular(0.7, 1.05, 1.35)
    sharpening: triangular(0, 0, 0.8)
    vignette: triangular(0, 0.1, 0.6)
    blur: triangular(0, 0.05, 0.5)
    noise: triangular(0, 0.002, 0.02)
health:
  symptom: >-
    weighted(spots=4, rust=4, yellow_flecks=1, blotches=2, blight=1, blotch_mines=3, winding_mines=0.4, mildew=0.6)
  second_symptom: weighted(none=10, spots=1, rust=2, yellow_flecks=1, blotch_mines=1, old_leaf_yellowing=0.3)
  severity: loguniform(0.02, 0.25)
  incidence: 0.93
  lesion_size: loguniform(0.7, 1.4)
  wilting: 0
  look_alikes: {glare: 0.3, water_drops: 0.06, soil_splash: 0.05, dust: 0.08, pale_veins: 0.35, mottling: 0.4}
mix:
  any_leaf:
    share: 0.1
    overrides:
      - plant=any_shoot
      - "plant.leaf_count=[5,9]"
      - plant.surface.dry_tips=0
  grass:
    share: 0.38
    overrides:
      - plant=wheat_plant
      - "plant.leaf_count=[4,7]"
      - "plant.branches.most=[0,2]"
      - "plant.leaf.width_ratio=[0.04,0.09]"
      - "plant.pose.twist=[10,90]"
      - "plant.pose.curvature=[5,70]"
      - plant.pose.breaks=0
      - plant.surface.dry_tips=0
      - "plant.surface.hue=triangular(62,86,135)"
      - "plant.surface.saturation=[0.35,0.88]"
      - "plant.surface.brightness=[0.3,0.74]"
      - "plant.surface.bloom=triangular(0,0,0.5)"
      - "plant.surface.veins=oneof(0.2,0.6)"
      - "scene.place=weighted(paper=1.2,ground=0.8,plant=8)"
      - "scene.longest=loguniform(2.5,11)"
      - "scene.loose_leaves=triangular(0,20,60)"
      - "scene.ground_depth=loguniform(0.45,1.6)"
      - scene.hand=0.15
      - "scene.fallen_leaves=[0,8]"
      - "camera.fill=[0.95,1.3]"
      - "camera.effects.defocus=loguniform(0.8,3.5)"
      - "camera.effects.blur=triangular(0,0.2,0.9)"
      - "health.symptom=weighted(round_spots=3,specks=1,spindles=4,stripes=1,blight=5,streak_blight=1,rust=0.5,mildew=0.2)"
      - "health.second_symptom=weighted(none=8,specks=1,round_spots=1)"
      - "health.severity=loguniform(0.03,0.45)"
      - "health.lesion_size=loguniform(0.8,1.9)"
