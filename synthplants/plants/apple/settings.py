"""What a config can say about an apple tree."""

from dataclasses import dataclass

from synthplants.config.settings import choice, number, preset
from synthplants.plants.apple.cultivars import CULTIVARS


@dataclass(frozen=True)
class AppleSettings:
    DEFAULTS = "plant/apple"

    preset: str = preset("The season; it gives `day`")
    year: int = number(1, 6, "Year of growth; the trunk grows in year 1", integer=True)
    day: float = number(1, 365, "Day of that year: buds break on 105, harvest is on 303, leaves are gone by 349")

    death: str = choice(("spurs", "table"), "Which shoots die: by the two chances below, or as the paper's Table 1")
    spur_death: float = number(0, 1, "Chance that a short unit has no successor, with death=spurs")
    bourse_death: float = number(0, 1, "Chance that a floral unit makes no bourse shoot, with death=spurs")
    fruit_set: float = number(0, 1, "Chance that a cluster of flowers sets fruit")
    side_fruit: float = number(0, 1, "Chance of a second fruit in such a cluster, and likewise of a third", default=0)
    fruit_growth: float = number(0.5, 3, "Grams that a fruit gains a day at its fastest")
    leaf_size: float = number(0.3, 3, "Factor on the paper's leaf areas", default=1)
    leaf_loss: float = number(0, 1, "Share of the leaves that drop early, which thins the crown", default=0)

    branching_angle: float = number(10, 90, "Degrees between a lateral and its parent, before bending")
    phyllotaxis: float = number(-180, 180, "Degrees between successive leaves")
    pipe_exponent: float = number(2, 3, "P in r^P = a^P + b^P at a fork; smaller makes thicker limbs")
    petiole_radius_mm: float = number(0.5, 1.5, "Radius of the pipe that each leaf adds to the wood")
    apex_radius_mm: float = number(0.75, 8, "Radius that the tip of the longest shoot grows towards")
    apex_among: str = choice(
        ("all", "type"), "Which shoots that is the longest of: all, or those of its own type", default="all"
    )
    young_modulus_gpa: float = number(0.5, 20, "Stiffness of the wood")
    tropism: float = number(0, 1, "Newtons that turn each leafy internode upwards")
    reaction_wood: float = number(0, 2, "Weight of reaction wood in a stem's rigidity")
    shape_memory: float = number(0, 1, "Factor on the bend that stays after harvest; 0 is elastic")
    variation: float = number(0, 2, "Scatter in bud break, leaf and fruit size, and the kinks of shoots")

    leaf_hue: float = number(0, 360, "Hue of grown leaves in degrees: 60 yellow, 120 green")
    leaf_saturation: float = number(0, 1, "Their saturation")
    leaf_brightness: float = number(0.02, 1, "Their brightness")
    leaf_hang: float = number(-1, 2, "How far blades hang below the line of their petioles")
    leaf_aspect: float = number(1, 3, "A blade's length over its width", default=1.65)
    leaf_curl: float = number(0, 2, "How much blades arch, twist, roll and ripple", default=0)
    yellow_leaves: float = number(0, 1, "Share of the leaves that have turned yellow or brown", default=0)
    red_leaves: float = number(0, 1, "Share of the leaves that have turned red, like a ripe fruit", default=0)
    undersides: float = number(0, 1, "How pale leaves are that turn their backs to the outside", default=0)
    sheen: float = number(0, 1, "How much of the sky leaves mirror, as a grey cast", default=0)
    translucency: float = number(0, 1, "Share of the sun that shows through a leaf", default=0.45)
    gloss: float = number(0, 1, "Strength of the highlights on leaves")

    bark_hue: float = number(0, 360, "Hue of old bark in degrees", default=29)
    bark_saturation: float = number(0, 1, "Its saturation", default=0.22)
    bark_brightness: float = number(0.02, 1, "Its brightness", default=0.43)

    cultivar: str = choice(tuple(CULTIVARS), "The look of the fruit; the tree is always Fuji's", default="fuji")
    ripening_day: float = number(125, 300, "Day on which fruit starts to colour; that takes 70 days", default=215)
    blush: float = number(0, 1, "How much of its cultivar's red ripe fruit has; 0 leaves it green or yellow")
    bloom: float = number(0, 1, "Factor on the cultivar's pale coat of wax", default=0)
    fruit_gloss: float = number(0, 1, "Strength of the highlight on fruit", default=0.14)
