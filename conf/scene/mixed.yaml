_target_: synthplants.staging.scenes.bench.Bench
preset: weighted(soil=24, moss=8, algae=7, pot=14, cell=10, mesh=6, board=24, backdrop=5, black=2)
ground: preset
ground_brightness: preset
grain: loguniform(0.9, 3)
container: preset
pot_size: loguniform(0.7, 2.2)
pot_mm: null
dirt: triangular(0, 0.8, 1)
clutter: preset
stickers: preset
labels: preset
neighbours: preset
backgrounds: null
background_share: 0.5
light:
  elevation: triangular(35, 80, 90)
  azimuth: [0, 360]
  intensity: [0.85, 1.25]
  direct: triangular(0, 0.25, 0.85)
  softness: loguniform(0.008, 0.08)
  warmth: normal(0, 0.06)
plug:
  radius_mm: [7, 14]
  widest: [0.45, 1]
  off_centre: triangular(0, 0.5, 0.8)
  algae: [0, 2]
  algae_hue: [38, 125]
  algae_brightness: [0.06, 0.26]
  saturation: [0, 0.35]
clutter_look:
  kind: weighted(cap=3, lid=3, disc=2.5, pebble=2, soil=3, straws=1.5, hose=1.5)
  size: loguniform(0.05, 0.4)
  ground_colored: 0.45
  hue: triangular(0, 130, 360)
  saturation: triangular(0, 0.4, 0.85)
  brightness: [0.1, 0.85]
  dirt: [0, 1]

presets:
  soil:
    ground: weighted(soil=15, vermiculite=2, perlite=2, gravel=2, pebbles=2)
    ground_brightness: loguniform(0.45, 1.5)
    container: none
    clutter: weighted(0=8, 1=1, 2=1)
    neighbours: weighted(0=8, 1=1.5, 2=0.5)
    stickers: weighted(0=22, 1=2, 3=1)
    labels: weighted(0=19, 1=1)
  moss:
    ground: moss
    ground_brightness: loguniform(0.55, 1.3)
    container: weighted(none=2, round=2, square=1)
    clutter: weighted(0=8, 1=2)
    neighbours: weighted(0=8, 1=1.5, 2=0.5)
    stickers: weighted(0=22, 1=2, 3=1)
    labels: weighted(0=19, 1=1)
  algae:
    ground: weighted(algae=8, sponge=2)
    ground_brightness: loguniform(0.55, 1.4)
    container: weighted(none=4, round=1, square=1, cell=1)
    clutter: weighted(0=8, 1=2)
    neighbours: weighted(0=8, 1=1.5, 2=0.5)
    stickers: weighted(0=22, 1=2, 3=1)
    labels: weighted(0=19, 1=1)
  cell:
    ground: weighted(soil=7, vermiculite=7, perlite=3, algae=2, moss=1)
    ground_brightness: loguniform(0.55, 1.4)
    container: cell
    clutter: 0
    neighbours: weighted(0=5, 1=3, 2=1.5, 3=0.5)
    stickers: weighted(0=7, 1=2, 2=1)
    labels: weighted(0=8, 1=2)
  pot:
    ground: weighted(soil=12, vermiculite=2, perlite=2, algae=2, gravel=1, pebbles=1, mottled=1)
    ground_brightness: loguniform(0.45, 1.5)
    container: [round, square]
    clutter: [0, 2]
    neighbours: weighted(0=8, 1=1.5, 2=0.5)
    stickers: weighted(0=22, 1=2, 3=1)
    labels: weighted(0=19, 1=1)
  mesh:
    ground: weighted(mesh=3, blue_mesh=1)
    ground_brightness: loguniform(0.6, 1.4)
    container: weighted(none=4, square=1, cell=1)
    clutter: weighted(0=8, 1=2)
    neighbours: weighted(0=9, 1=1)
    stickers: weighted(0=22, 1=2, 3=1)
    labels: weighted(0=19, 1=1)
  board:
    ground: board
    ground_brightness: triangular(0.8, 1.3, 1.9)
    container: weighted(plug=9, none=1)
    clutter: [0, 5]
    neighbours: weighted(0=8, 1=1.5, 2=0.5)
    stickers: weighted(0=22, 1=2, 3=1)
    labels: weighted(0=19, 1=1)
  backdrop:
    ground: [cloth, mottled]
    ground_brightness: 1
    container: weighted(none=2, plug=1)
    clutter: [0, 4]
    neighbours: weighted(0=9, 1=1)
    stickers: weighted(0=22, 1=2, 3=1)
    labels: weighted(0=19, 1=1)
  black:
    ground: black
    ground_brightness: 1
    container: none
    clutter: 0
    neighbours: 0
    stickers: 0
    labels: 0
