"""The settings of a seedling's roots."""

from dataclasses import dataclass

from synthplants.config.settings import choice, number, preset


@dataclass(frozen=True)
class SeedlingSettings:
    DEFAULTS = "plant/seedling_roots"

    preset: str = preset("The kind of seedling")
    day: float = number(0, 40, "Days since the primary root left the seed")

    seminal_roots: int = number(0, 12, "Roots that leave the seed beside the primary; 0 for a tap root", integer=True)
    seminal_angle: float = number(0, 120, "Degrees from the vertical at which the outermost of them leave")
    growth_mm_per_day: float = number(0.5, 60, "How fast the primary root lengthens")
    diameter_mm: float = number(0.05, 4, "Of the primary root, away from its base")
    gravitropism_mm: float = number(2, 2000, "Length over which a root turns most of the way to straight down")
    waviness: float = number(0, 4, "Strength of a root's long bends")
    kinks: float = number(0, 4, "Strength of its short bends, such as it makes round grains of soil")

    laterals_per_cm: float = number(0, 15, "Laterals on each cm of the primary and seminal roots")
    lateral_delay_days: float = number(0.2, 20, "From a tip's passing until a lateral emerges there")
    lateral_growth: float = number(0.02, 1.5, "How fast a typical lateral lengthens, as a share of its parent's rate")
    lateral_angle: float = number(10, 110, "Degrees between a lateral and its parent, where it emerges")
    lateral_thickness: float = number(0.2, 1, "A lateral's diameter, as a share of its parent's")
    fine_roots_per_cm: float = number(0, 10, "Second-order laterals on each cm of lateral")

    hair_mm: float = number(0, 4, "Length of root hairs; 0 for none")
    hair_cover: float = number(0, 1, "How much of the ground the hairs hide, next to the root")
    root_hue: float = number(0, 360, "Hue of young root in degrees")
    root_saturation: float = number(0, 1, "Its saturation")
    root_brightness: float = number(0.02, 1, "Its brightness")
    browning: float = number(0, 1.5, "How much the older parts of a root have browned")

    seed_mm: float = number(0.2, 25, "The seed's length")
    seed_width: float = number(0.2, 1, "Its width, as a share of that")
    seed_hue: float = number(0, 360, "Its hue in degrees")
    seed_brightness: float = number(0.02, 1, "Its brightness")
    shoot: str = choice(("coleoptile", "hypocotyl"), "A grass's sheathed shoot, or a stem with two cotyledons")
    shoot_mm_per_day: float = number(0, 30, "How fast it lengthens, up to about `longest_shoot_mm`")
    longest_shoot_mm: float = number(1, 200, "The length that it tends to")
    greenness: float = number(0, 1, "From the pale yellow of a shoot grown in the dark to green")
