defaults:
  - optional /plant_scene@_global_.plant_scene: orchard
  - optional /plant_camera@_global_.plant_camera: orchard

_target_: synthplants.plants.apple.Apple
preset: fruit
year: weighted(4=1, 5=2, 6=3)
day: preset

death: spurs
spur_death: 0.3
bourse_death: 0.2
fruit_growth: 1.8

# The paper's tree has fruit_set 0.3, side_fruit 0, leaf_size 1 and leaf_loss 0.
fruit_set: triangular(0.08, 0.2, 0.4)
side_fruit: triangular(0, 0, 0.4)
leaf_size: [0.75, 1.45]
leaf_loss: triangular(0, 0.1, 0.55)

# Each range has the published value at one end.
branching_angle: [45, 60]
phyllotaxis: -144
pipe_exponent: 2.49
petiole_radius_mm: [0.6, 0.8]
apex_radius_mm: 6
apex_among: all
young_modulus_gpa: [1.1, 2.5]
tropism: [0.1, 0.4]
reaction_wood: 0.1
shape_memory: [0.6, 1]
variation: 1

leaf_hue: triangular(62, 80, 155)
leaf_saturation: triangular(0.22, 0.42, 0.72)
leaf_brightness: triangular(0.32, 0.56, 0.7)
leaf_hang: [0, 0.8]
leaf_aspect: triangular(1.25, 1.5, 2.3)
leaf_curl: triangular(0, 0.6, 1.4)
yellow_leaves: loguniform(0.002, 0.1)
red_leaves: loguniform(0.0003, 0.04)
undersides: [0.1, 0.8]
sheen: triangular(0, 0.2, 0.7)
translucency: [0.3, 0.8]
gloss: triangular(0, 0.05, 0.5)

bark_hue: [10, 42]
bark_saturation: [0.08, 0.5]
bark_brightness: [0.28, 0.68]

cultivar: weighted(fuji=3, green=4.5, yellow=1.5, blushed=3.5, red=3, purple=1, dark_red=2, russet=1, dusky=2.5)
ripening_day: [160, 220]
blush: [0.65, 1]
bloom: [0, 1]
fruit_gloss: triangular(0.02, 0.08, 0.65)

presets:
  blossom:
    day: [118, 123]
  summer:
    day: [160, 240]
  fruit:
    day: [255, 302]
  winter:
    day: [350, 365]
