defaults:
  - optional /plant_scene@_global_.plant_scene: tabletop
  - optional /plant_camera@_global_.plant_camera: tabletop

_target_: synthplants.plants.wheat.Wheat
species: weighted(bread=10, durum=2, spelt=2, emmer=1.5, einkorn=4)
preset: natural

# A setting whose value is `species` takes its range from `by_species`, below.
spikelets: species
sterile: weighted(0=4, 1=5, 2=4, 3=1.6, 4=0.4)
sterile_size: [0.35, 0.88]
internode_mm: preset
crowding: normal(0.08, 0.16)
spikelet_angle: preset
standoff: species
florets: species
fan_angle: species
floret_mm: species
plumpness: species
glume_size: species
glume_width: species
shoulder: species
keel: species
beak_mm: species
hair_mm: weighted(0=22, 0.6=1, 1=1)
taper: triangular(0, 0.1, 0.36)
base_taper: species

awns: species
awn_mm: species
awn_width_mm: species
awn_angle: species
awn_curve: normal(-3, 8)
awn_disorder: species
broken_awns: species

peduncle_mm: triangular(4, 25, 110)
stalk_mm: species
stalk_bend: normal(0, 16)
nod: normal(0, 17)
nod_shift: 0
twist: normal(0, 22)
irregularity: triangular(0.3, 0.9, 1.8)

ripeness: weighted(1=12, 0.9=4, 0.8=2, 0.7=1.5, 0.55=1.5, 0.4=1.5, 0.3=1, 0.15=1)
green_hue: triangular(60, 76, 110)
ripe_hue: triangular(28, 36, 52)
saturation: triangular(0.22, 0.4, 0.58)
brightness: triangular(0.78, 1, 1)
redness: weighted(0=16, 0.25=3, 0.55=2, 1=1)
blackness: weighted(0=28, 0.3=2, 0.6=1, 1=1)
awn_blackness: weighted(0=16, 0.5=1, 1=1.5)
wax: weighted(0=10, 0.3=3, 0.6=2, 1=1)
late_glumes: triangular(0, 0, 0.7)
browning: triangular(0, 0.4, 1.6)
crease_depth: triangular(0.1, 1.1, 2.5)
pale_flanks: [0, 0.28]
gloss: triangular(0, 0.03, 0.16)

presets:
  common:
    internode_mm: triangular(3.7, 4.5, 5.3)
    spikelet_angle: triangular(14, 22, 33)
  lax:
    internode_mm: [5.1, 6.4]
    spikelet_angle: [11, 20]
  compact:
    internode_mm: [2.8, 3.8]
    spikelet_angle: [24, 36]
  club:
    internode_mm: [1.9, 2.8]
    spikelet_angle: [36, 52]
  natural:
    internode_mm: species
    spikelet_angle: species

# Here `spikelet_angle` holds for internodes of 4 mm. A denser ear opens wider, and a laxer one less.
by_species:
  bread:  # square in section, with wide fans; from club to lax
    spikelets: triangular(12, 20, 29)
    internode_mm: triangular(2, 4.4, 6.2)
    spikelet_angle: triangular(16, 27, 37)
    standoff: triangular(-0.2, -0.04, 0.22)
    florets: triangular(2.4, 3.4, 5)
    fan_angle: [15, 38]
    floret_mm: [9, 11.4]
    plumpness: [0.41, 0.56]
    glume_size: [0.68, 0.98]
    glume_width: [0.8, 1.06]
    shoulder: triangular(0, 0, 0.9)
    keel: [0, 0.8]
    beak_mm: loguniform(1, 6)
    base_taper: [0, 0.3]
    awns: weighted(awned=4, tipped=4, awnless=2)
    awn_mm: triangular(22, 48, 85)
    awn_width_mm: [0.35, 0.75]
    awn_angle: triangular(0, 9, 32)
    awn_disorder: triangular(0.4, 0.9, 2)
    broken_awns: triangular(0, 0.15, 0.65)
    stalk_mm: [1.6, 3]
  durum:  # dense, with long, sharply keeled glumes and very long awns
    spikelets: triangular(14, 21, 30)
    internode_mm: triangular(2.3, 3.2, 4.3)
    spikelet_angle: [19, 30]
    standoff: [-0.18, 0.1]
    florets: [2.8, 4.4]
    fan_angle: [14, 28]
    floret_mm: [10.5, 13]
    plumpness: [0.36, 0.47]
    glume_size: [0.82, 1]
    glume_width: [0.82, 1.04]
    shoulder: [0, 0.35]
    keel: [0.6, 1]
    beak_mm: loguniform(1, 4)
    base_taper: [0, 0.25]
    awns: weighted(awned=9, tipped=1)
    awn_mm: [70, 150]
    awn_width_mm: [0.4, 0.8]
    awn_angle: triangular(0, 7, 22)
    awn_disorder: [0.3, 1.2]
    broken_awns: triangular(0, 0.1, 0.8)
    stalk_mm: [1.8, 2.8]
  spelt:  # long and lax: narrow spikelets with square glumes lie close to a rachis that shows between them
    spikelets: triangular(13, 19, 25)
    internode_mm: triangular(4.8, 5.8, 8)
    spikelet_angle: [12, 25]
    standoff: [-0.05, 0.25]
    florets: [2, 3]
    fan_angle: [9, 20]
    floret_mm: [11, 13.5]
    plumpness: [0.34, 0.47]
    glume_size: [0.72, 0.92]
    glume_width: [0.9, 1.1]
    shoulder: [0.55, 1]
    keel: [0.3, 0.9]
    beak_mm: [0.5, 1.5]
    base_taper: [0.05, 0.3]
    awns: weighted(awned=2, tipped=4, awnless=4)
    awn_mm: [25, 70]
    awn_width_mm: [0.35, 0.65]
    awn_angle: triangular(0, 8, 28)
    awn_disorder: [0.4, 1.4]
    broken_awns: triangular(0, 0.15, 0.65)
    stalk_mm: [1.7, 2.7]
  emmer:  # flat, with two grains to a spikelet, which overlap like tiles
    spikelets: triangular(15, 23, 32)
    internode_mm: triangular(2.3, 3.1, 4.2)
    spikelet_angle: [18, 29]
    standoff: [-0.18, 0.12]
    florets: [2, 2.4]
    fan_angle: [4, 12]
    floret_mm: [10, 12.5]
    plumpness: [0.3, 0.4]
    glume_size: [0.75, 0.95]
    glume_width: [0.65, 1]
    shoulder: [0.1, 0.5]
    keel: [0.5, 1]
    beak_mm: [0.6, 2]
    base_taper: [0.1, 0.4]
    awns: weighted(awned=8, tipped=1)
    awn_mm: [55, 130]
    awn_width_mm: [0.4, 0.8]
    awn_angle: triangular(0, 5, 18)
    awn_disorder: [0.2, 0.9]
    broken_awns: triangular(0, 0.05, 0.5)
    stalk_mm: [1.4, 2.3]
  einkorn:  # flat and slender like two-rowed barley, with one grain between narrow glumes, and parallel awns
    spikelets: triangular(19, 29, 35)
    internode_mm: triangular(1.9, 3, 3.8)
    spikelet_angle: [14, 27]
    standoff: [-0.12, 0.12]
    florets: 1
    fan_angle: [3, 9]
    floret_mm: [7.6, 10.6]
    plumpness: [0.29, 0.42]
    glume_size: [0.6, 0.92]
    glume_width: triangular(0.28, 0.36, 0.85)
    shoulder: [0, 0.5]
    keel: [0.4, 1]
    beak_mm: [0.4, 2.5]
    base_taper: [0.1, 0.45]
    awns: awned
    awn_mm: [50, 140]
    awn_width_mm: [0.45, 0.95]
    awn_angle: triangular(-1, 3, 14)
    awn_disorder: triangular(0.2, 0.45, 1)
    broken_awns: triangular(0, 0, 0.4)
    stalk_mm: [1.1, 2]
