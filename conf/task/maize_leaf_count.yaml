# Count the leaves of one maize plant, seen from the side in a cabinet.
defaults:
  - optional /task_groups@_global_.task_groups: _task
  - optional /task_plant@_global_.task_plant: maize
  - optional /task_scene@_global_.task_scene: cabinet
  - optional /task_camera@_global_.task_camera: cropped

name: maize_leaf_count
kinds: [leaf]
counting: {min_share: 0.11, min_blur_radii: 1.5}
# Inbred lines in a greenhouse: of many habits, with crowded whorls, and with their first leaves soon gone.
plant:
  leaf_count: [6, 20]
  vigour: [0.7, 1.1]
  irregularity: [0.6, 1.9]
  timing:
    phyllochron: [36, 52]
    emergence: [0.12, 0.34]
    expansion: by_rank(1=70, 4=130, 8=220, 16=260)
    opening: by_rank(1=75, 4=150, 8=215, 16=215)
    lifespan: by_rank(1=80, 2=90, 3=130, 4=240, 5=900, 6=1500)
    shedding: weighted(0=5, 60=1, 200=1)
  phyllotaxis: {angle_sd: "triangular(3, 8, 38)"}
  stem:
    internode_mm: by_rank(2=0, 3=15, 5=60, 8=115, 16=115)
    width_mm: by_rank(1=3.5, 4=8, 8=20, 12=29)
    lean: triangular(0, 0, 9)
    bow: normal(0, 6)
  leaf:
    width_ratio: triangular(0.055, 0.085, 0.13)
    length_mm: by_rank(1=65, 2=170, 3=320, 5=600, 8=850, 12=900, 16=760, 20=560)
  outline:
    wave: triangular(0.04, 0.19, 0.36)
    waves: by_rank(1=1, 4=2, 9=7)
  pose:
    insertion: [16, 52]
    young_insertion: [2, 9]
    young_curvature: triangular(0, 0, 40)
    curvature: triangular(40, 125, 175)
    twist: triangular(10, 30, 110)
    fold: [8, 42]
    breaks: triangular(0, 0, 0.35)
  surface:
    hue: triangular(60, 78, 112)
    saturation: [0.5, 0.75]
    brightness: triangular(0.15, 0.24, 0.55)
    stem_paleness: [-0.3, 0.6]
    gloss: [0.05, 0.35]
  heading: {after_leaves: [18, 28]}
scene:
  wall: weighted(white=22, blue=0.5, grey=0.3)
  pot_color: weighted(white=9, black=1, blue=0.5, grey=0.5)
  pot_mm: [190, 260]
  square_pot: 0.05
  stakes: weighted(0=9, 1=1)
  cage: 0.02
  turn: normal(0, 24)
  framed: plant
camera:
  elevation: triangular(0, 1, 7)
  fill: triangular(0.88, 0.99, 1.07)
  effects:
    exposure: normal(0.06, 0.08)
    warmth: normal(0.008, 0.014)
    tint: normal(0, 0.006)
    blur: triangular(0, 0.08, 0.25)
    low_resolution: 0.02
mix:
  tangled:  # broad leaves that stray from their plane, and a stem that has stayed short at its top
    overrides:
      - plant.leaf_count=[9, 20]
      - plant.leaf.width_ratio=[0.09, 0.15]
      - plant.phyllotaxis.angle_sd=[10, 45]
      - plant.stem.internode_mm='by_rank(2=0, 3=20, 5=75, 9=115, 13=70, 17=50)'
      - plant.pose.young_fold=[5, 25]
      - plant.pose.twist=[40, 140]
      - scene.turn='normal(0, 35)'
    share: 0.24
  young:  # slender plants whose thin leaves let the light through
    overrides:
      - plant.leaf_count=[6, 9]
      - plant.leaf.width_ratio=[0.05, 0.085]
      - plant.outline.wave=[0.02, 0.15]
      - plant.stem.width_mm='by_rank(1=3, 4=6, 8=14)'
      - plant.surface.hue=[52, 90]
      - plant.surface.brightness=[0.28, 0.6]
    share: 0.14
