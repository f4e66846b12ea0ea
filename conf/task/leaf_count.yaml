# Count the leaves of one rosette, seen from above.
defaults:
  - optional /task_groups@_global_.task_groups: _task
  - optional /task_plant@_global_.task_plant: arabidopsis
  - optional /task_scene@_global_.task_scene: mixed
  - optional /task_camera@_global_.task_camera: top

name: leaf_count
kinds: [leaf]
counting: {min_share: 0.025, min_blur_radii: 1.5}

# Grown Arabidopsis in pots. A counter learns the counts that it is shown, so each is about as common as the next.
plant:
  leaf_count: triangular(7, 17, 36)
  # A real rosette is a ring of leaves of much the same size. With more tiny ones in its heart, a counter learns to add
  # leaves that it cannot see, and then counts too many in photographs.
  emergence_mm: [1.5, 2.6]
  emergence_gain: [0.6, 1.4]
  growth_rate: [0.7, 1.25]
  largest_rank: [5, 9]
  largest_leaf_mm: [14, 26]
  irregularity: triangular(0.35, 0.6, 1.5)
  ragged: triangular(0, 0.05, 0.1)
  anthocyanin: weighted(0=95, 0.5=2, 0.85=1.5, 1=1.5)
  stacking: 0.15
  brightness: triangular(0.33, 0.62, 0.82)
  lean: weighted(0=16, 0.15=3, 0.3=1)
scene:
  preset: weighted(soil=22, moss=18, algae=5, pot=34, cell=12, mesh=5, backdrop=2, black=2)
  presets:
    moss: {container: 'weighted(none=1, round=3, square=1)'}
    pot: {container: 'weighted(round=2, square=1)'}
camera:
  elevation: triangular(76, 90, 90)
  fill: triangular(0.4, 0.85, 1)
  effects:
    occlusion: triangular(0.05, 0.4, 0.85)
    blur: triangular(0, 0.1, 0.45)
    padding: 0.01
    low_resolution: 0.05
    resolution: [0.55, 0.8]
    sharpening: weighted(0=6, 0.5=2, 1=1)
    sharpening_px: [0.6, 1.2]
    jpeg_quality: [70, 95]
    stretch: loguniform(0.8, 1.25)  # photographs are often resized to a square
    stretch_chance: 0.5

mix:
  # Young plants that were only 50 to 150 pixels wide, closely cropped, in the even light of a growth chamber.
  seedlings:
    overrides:
      - plant.leaf_count=triangular(2,8,19)
      - plant.emergence_mm=[1.3,2.4]
      - plant.emergence_gain=[0.3,1.1]
      - plant.hue=triangular(62,80,118)
      - scene.preset=weighted(soil=14,pot=2,cell=2,moss=1,mesh=1)
      - scene.light.direct=triangular(0,0.1,0.6)
      - camera.fill=[0.55,0.97]
      - camera.effects.blur=triangular(0.1,0.45,1.1)
      - camera.effects.low_resolution=0.3
      - camera.effects.resolution=[0.4,0.8]
    share: 0.25
  # Open rosettes that are seen with the whole of their pot and some of the bench.
  whole_pots:
    overrides:
      - plant.leaf_count=triangular(9,17,26)
      - plant.habit=triangular(0.8,1.25,1.6)
      - plant.hue=triangular(68,92,118)
      - plant.saturation=triangular(0.45,0.72,0.85)
      - plant.wave=triangular(0,0.04,0.1)
      - scene.preset=weighted(moss=1,pot=1)
      - scene.ground=weighted(soil=5,moss=4,algae=1)
      - scene.container=weighted(round=4,square=1)
      - scene.pot_size=loguniform(0.9,1.7)
      - camera.fill=[0.45,0.88]
      - camera.off_centre=[0,0.4]
      - camera.effects.occlusion=[0,0.5]
      - camera.effects.blur=triangular(0.05,0.2,0.45)
    share: 0.2
  # A rig's camera does not zoom, so its young plants are small in the frame and its old ones large.
  hydroponic:
    overrides:
      - plant=brassica
      - plant.leaf_count=weighted(4=3,5=4,6=4,7=2,8=1,9=0.5)
      - scene=board
      - scene.clutter=[0,3]
      - camera.fill=triangular(0.25,0.55,1)
      - camera.off_centre=[0,0.5]
      - camera.effects.exposure=normal(0.15,0.35)
    share: 0.12
  hydroponic_seedlings:
    overrides:
      - plant=brassica
      - plant.leaf_count=weighted(2=4,3=3,4=4,5=1)
      - scene=board
      - scene.clutter=[0,3]
      - camera.fill=triangular(0.13,0.2,0.5)
      - camera.off_centre=[0,0.5]
      - camera.effects.exposure=normal(0.15,0.35)
    share: 0.1
  broad_leaved:
    overrides:
      - plant=rosette
      - plant.preset=[tobacco,brassica]
      - camera.fill=triangular(0.25,0.8,1)
    share: 0.03
