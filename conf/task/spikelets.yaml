# Count and outline the spikelets of one ear of wheat, straight or bent.
defaults:
  - optional /task_groups@_global_.task_groups: _task
  - optional /task_plant@_global_.task_plant: wheat
  - optional /task_scene@_global_.task_scene: tabletop
  - optional /task_camera@_global_.task_camera: tabletop

name: spikelets
kinds: [spikelet]
counting: {min_share: 0.02, min_blur_radii: 1}

scene:
  quarter_turn: 0.03
camera:
  fill: [0.7, 0.97]

mix:
  among_props:
    overrides: [scene=tabletop, 'camera.fill=[0.18,0.55]']
    share: 0.2
  # Ears that were photographed with no care for which way they faced.
  oblique:
    overrides: [plant.species=bread, 'scene.turn=[-65,65]', scene.quarter_turn=0]
    share: 0.12
  # A dry ear may curve like a C, and often more at one end.
  bent:
    overrides:
      - plant.species=weighted(bread=16,durum=1,spelt=2,emmer=1)
      - plant.nod=oneof(-150,-135,-120,-105,-90,-70,-50,50,70,90,105,120,135,150)
      - plant.nod_shift=triangular(-1,0,1)
      - plant.stalk_bend=normal(0,25)
      - plant.twist=normal(0,40)
      - plant.ripeness=triangular(0.5,1,1)
      - scene.turn=normal(0,20)
      - camera.fill=[0.5,0.97]
    share: 0.31
