_target_: synthplants.staging.scenes.orchard.Orchard
neighbours: 4
rows: [1, 2]
neighbour_labels: auto
spacing: [0.85, 1.1]
alley: [1.5, 2]
row_angle: normal(0, 12)
strip: [0.2, 0.4]
grass_height_mm: [50, 160]
dryness: triangular(0, 0.1, 0.7)
wires: [0, 4]
hedge: 0.65
crowding: 0.5
dapple: weighted(0=12, 0.3=2, 0.5=2, 0.7=2, 0.85=2, 0.93=2)
deep_shade: weighted(0=4, 0.15=2, 0.3=2, 0.5=1.5, 0.75=1)
front_lit: 0.45
clouds: [0, 1]
glare: triangular(0.7, 1, 3)
light:
  elevation: [12, 80]
  azimuth: [0, 360]
  intensity: triangular(0.4, 2.1, 2.8)
  direct: [0, 0.93]
  softness: loguniform(0.003, 0.02)
  warmth: normal(0.08, 0.08)
