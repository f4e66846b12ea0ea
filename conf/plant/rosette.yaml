defaults:
  - optional /plant_scene@_global_.plant_scene: mixed

_target_: synthplants.plants.rosette.Rosette
preset: weighted(arabidopsis=60, tobacco=9, brassica=31)
leaf_count: preset
leaf_pictures: null
leaf_pictures_stalk: auto

divergence: 137.5
divergence_sd: 2.5
handedness: [left, right]
pair_angle: preset
pair_lag: preset
second_pair: preset
lean: weighted(0=13, 0.15=3, 0.3=1.7, 0.5=1.2, 0.7=0.7, 0.9=0.4)
stacking: preset

emergence_mm: preset
emergence_gain: preset
growth_rate: preset
late_growth: preset
cotyledon_mm: preset
first_leaf_mm: preset
first_leaf_shortfall: preset
largest_leaf_mm: preset
largest_rank: preset
vigour: [0.8, 1.2]
petiole: preset
cotyledon_petiole: preset
petiole_delay: preset
habit: preset
dwarfism: preset
petiole_width: preset
petiole_flare: preset
young_base: preset
bud: preset
irregularity: preset

cotyledon_aspect: preset
cotyledon_notch: preset
cotyledon_widest: preset
cotyledon_inequality: preset
withering: preset
first_aspect: preset
adult_aspect: preset
young_aspect: [0.75, 1.2]
widest: preset
base_taper: preset
tip_taper: preset
heart: preset
teeth: preset
tooth_count: [4, 8]
lobes: preset
lobe_count: [3, 6.5]
ragged: preset
wave: preset

inclination: preset
young_inclination: [20, 65]
inclination_sd: preset
sway_sd: [8, 18]
crown_height: [0.5, 1.7]
blade_inclination: [0.3, 0.75]
cotyledon_rise: preset
droop: [5, 55]
curl: triangular(-15, 25, 95)
fold: triangular(0, 5, 40)
twist: triangular(2, 8, 28)
rolling: triangular(0, 0, 0.4)
resting: true

hue: preset
saturation: preset
brightness: preset
color_sd: triangular(0.005, 0.02, 0.08)
anthocyanin: weighted(0=88, 0.5=1.5, 0.7=2, 0.85=2.5, 1=6)
anthocyanin_hue: triangular(-80, -20, 25)
anthocyanin_saturation: triangular(0.1, 0.35, 0.9)
anthocyanin_brightness: triangular(0.14, 0.3, 0.7)
green_heart: weighted(0=5, 0.3=2, 0.6=2, 1=1)
cotyledon_darkness: triangular(-0.15, 0.05, 0.4)
young_paleness: triangular(-0.3, 0.15, 0.8)
petiole_paleness: triangular(-0.35, 0.25, 0.9)
margin_paleness: triangular(-0.15, -0.05, 0.35)
young_greyness: triangular(0, 0.1, 0.7)
crown_paleness: preset
hairs: weighted(0=13, 0.5=7)
yellowing: weighted(0=16, 0.3=2, 0.6=1, 1=1)
purple: weighted(0=37, 0.25=1.5, 0.5=1, 0.8=0.5)
holes: weighted(0=32, 0.3=1)
veins: preset
wrinkles: preset
gloss: triangular(0, 0.05, 0.8)

presets:
  arabidopsis:
    leaf_count: >-
      weighted(2=1, 3=1, 4=3, 5=4, 6=5, 7=5, 8=5, 9=5, 10=5, 11=6, 12=6, 13=6, 14=6, 15=6, 16=5, 17=5, 18=5, 19=4, 20=4,
      21=2.5, 22=2, 23=2, 24=1.5, 25=1.5, 26=1, 27=1, 28=1, 29=0.8, 30=0.8, 31=0.6, 32=0.6, 33=0.5, 34=0.5, 35=0.5, 36=0.5)
    pair_angle: normal(180, 9)
    pair_lag: [0.05, 0.4]
    second_pair: [0, 0.9]
    stacking: 0.4
    emergence_mm: [1.1, 2.3]
    emergence_gain: triangular(0, 0.3, 0.8)
    growth_rate: [0.55, 1.15]
    late_growth: triangular(0.1, 0.65, 0.7)
    cotyledon_mm: [2.4, 4.2]
    first_leaf_mm: [4.5, 8]
    first_leaf_shortfall: 0
    largest_leaf_mm: [15, 31]
    largest_rank: [6, 11]
    petiole: [0.65, 1.1]
    cotyledon_petiole: [0.7, 1.6]
    petiole_delay: [0, 1.4]
    habit: triangular(0.1, 1.15, 1.7)
    dwarfism: [0, 1]
    petiole_width: triangular(0.05, 0.09, 0.21)
    petiole_flare: triangular(0, 0.8, 2.5)
    young_base: [0.1, 0.7]
    bud: triangular(0, 0.7, 1.1)
    crown_paleness: triangular(0, 0.3, 0.9)
    irregularity: triangular(0.4, 0.8, 1.9)
    cotyledon_aspect: [0.85, 1.35]
    cotyledon_notch: 0
    cotyledon_widest: [0.45, 0.55]
    cotyledon_inequality: triangular(0, 0, 0.15)
    withering: 0.12
    first_aspect: [0.98, 1.3]
    adult_aspect: triangular(1.15, 1.55, 2.7)
    widest: [0.37, 0.62]
    base_taper: triangular(0.55, 0.8, 1.7)
    tip_taper: triangular(0.42, 0.55, 0.95)
    heart: 0
    teeth: triangular(0, 0, 0.05)
    lobes: weighted(0=10, 0.15=3, 0.25=3.5, 0.35=2, 0.5=1, 0.7=0.5)
    ragged: triangular(0, 0.025, 0.07)
    wave: triangular(0, 0.01, 0.08)
    inclination: triangular(3, 10, 35)
    inclination_sd: [2, 5]
    cotyledon_rise: [5, 20]
    hue: triangular(66, 84, 128)
    saturation: triangular(0.35, 0.66, 0.9)
    brightness: triangular(0.25, 0.56, 0.8)
    veins: triangular(-0.3, 0.05, 0.55)
    wrinkles: triangular(0, 0.2, 0.8)
  tobacco:
    leaf_count: triangular(2, 4, 13)
    pair_angle: [150, 180]
    pair_lag: [0.4, 1]
    second_pair: [0, 0.6]
    stacking: 0.1
    emergence_mm: [1.5, 3.5]
    emergence_gain: [0, 1]
    growth_rate: [0.9, 1.6]
    late_growth: [0, 0.4]
    cotyledon_mm: [3.5, 7]
    first_leaf_mm: [9, 22]
    first_leaf_shortfall: [0, 0.25]
    largest_leaf_mm: [50, 110]
    largest_rank: [5, 8]
    petiole: [0.12, 0.45]
    cotyledon_petiole: [0.2, 0.8]
    petiole_delay: 0
    habit: [0.6, 1.3]
    dwarfism: 0
    petiole_width: [0.1, 0.2]
    petiole_flare: [0, 1.5]
    young_base: [0, 0.5]
    bud: [0, 0.6]
    crown_paleness: [0, 0.4]
    irregularity: [0.5, 1.9]
    cotyledon_aspect: [0.95, 1.4]
    cotyledon_notch: 0
    cotyledon_widest: [0.42, 0.52]
    cotyledon_inequality: triangular(0, 0, 0.15)
    withering: 0.03
    first_aspect: [0.95, 1.3]
    adult_aspect: [1.1, 1.7]
    widest: [0.38, 0.52]
    base_taper: [0.45, 0.9]
    tip_taper: [0.48, 0.85]
    heart: triangular(0, 0, 0.12)
    teeth: 0
    lobes: 0
    ragged: triangular(0, 0.025, 0.07)
    wave: [0, 0.05]
    inclination: [5, 30]
    inclination_sd: [2, 5]
    cotyledon_rise: [5, 20]
    hue: triangular(70, 95, 130)
    saturation: [0.4, 0.85]
    brightness: [0.35, 0.78]
    veins: [0.1, 0.6]
    wrinkles: [0.1, 0.8]
  brassica:
    leaf_count: triangular(2, 4, 11)
    pair_angle: triangular(115, 170, 180)
    pair_lag: [0.05, 0.7]
    second_pair: triangular(0, 0.8, 1)
    stacking: 0.1
    emergence_mm: [3, 5.5]
    emergence_gain: 0
    growth_rate: [0.9, 1.8]
    late_growth: 0
    cotyledon_mm: [5.5, 11]
    first_leaf_mm: [30, 58]
    first_leaf_shortfall: triangular(0, 0.18, 0.32)
    largest_leaf_mm: [55, 90]
    largest_rank: [3, 6]
    petiole: triangular(0.3, 0.55, 1.05)
    cotyledon_petiole: triangular(0.45, 1.05, 2.3)
    petiole_delay: 0
    habit: [0.7, 1.25]
    dwarfism: 0
    petiole_width: [0.07, 0.14]
    petiole_flare: triangular(0, 0, 1.2)
    young_base: [0, 0.3]
    bud: 0
    crown_paleness: triangular(0, 0, 0.3)
    irregularity: [0.5, 1.9]
    cotyledon_aspect: triangular(0.36, 0.62, 0.85)
    cotyledon_notch: triangular(0.06, 0.2, 0.45)
    cotyledon_widest: [0.5, 0.75]
    cotyledon_inequality: [0, 0.2]
    withering: 0.02
    first_aspect: triangular(0.95, 1.25, 1.9)
    adult_aspect: triangular(1.0, 1.25, 1.7)
    widest: [0.42, 0.6]
    base_taper: [0.45, 1.0]
    tip_taper: [0.42, 0.75]
    heart: triangular(0, 0, 0.1)
    teeth: triangular(0, 0.02, 0.11)
    lobes: weighted(0=16, 0.15=2, 0.35=1, 0.7=1)
    ragged: [0.02, 0.06]
    wave: [0, 0.07]
    inclination: [12, 55]
    inclination_sd: [3, 9]
    cotyledon_rise: [8, 28]
    hue: triangular(78, 102, 140)
    saturation: triangular(0.22, 0.42, 0.78)
    brightness: triangular(0.13, 0.27, 0.62)
    veins: triangular(0.1, 0.35, 1)
    wrinkles: triangular(0, 0.4, 1)
