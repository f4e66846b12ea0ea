"""Kinds of peel, each as ranges that a tree draws from. The values are our estimates. Hues are in degrees."""

from dataclasses import dataclass

from synthplants.config.drawing import between, varies


@dataclass(frozen=True)
class Peel:
    """A ground colour that goes from green to its ripe hue, and a red cover that spreads from the sunny side."""

    unripe_hue: float = between(58, 96, "Of the ground colour before ripening")
    unripe_saturation: float = between(0.26, 0.64, "Of the same")
    unripe_brightness: float = between(0.58, 0.84, "Of the same")
    ground_hue: float = between(48, 68, "Of the ripe ground colour")
    ground_saturation: float = between(0.36, 0.6, "Of the same")
    ground_brightness: float = between(0.76, 0.92, "Of the same")
    cover: float = between(0.7, 1.1, "About the share of a ripe fruit that is red")
    cover_hue: float = between(350, 366, "Of the red")
    cover_saturation: float = between(0.55, 0.8, "Of the red")
    cover_brightness: float = between(0.7, 0.88, "Of the red")
    stripes: float = between(0, 0.4, "How far the red is broken into streaks, 0 to 1")
    russet: float = between(0, 0.32, "How much of the peel has a net of brown cork, 0 to 1; none below 0.25")
    wax: float = between(0, 0.25, "Share of the colour that the bloom can hide")
    height: float = between(0.8, 0.98, "Over the diameter")
    taper: float = between(0.02, 0.15, "How much wider the shoulders are than the middle")
    shininess: float = varies("loguniform(12, 160)", "Larger makes the highlight smaller")


@dataclass(frozen=True)
class Striped(Peel):
    stripes: float = between(0.65, 1, "Plain streaks")
    cover: float = between(0.45, 1.1, "Half to all")
    cover_hue: float = between(355, 378, "Red to orange, between the streaks")
    cover_saturation: float = between(0.45, 0.7, "Between the streaks")


@dataclass(frozen=True)
class Green(Peel):
    ground_hue: float = between(64, 98, "Still green when ripe")
    ground_saturation: float = varies("triangular(0.22, 0.4, 0.78)", "Pale to fresh")
    ground_brightness: float = between(0.58, 0.88, "Pale to fresh")
    cover: float = between(0, 0.25, "At most a tinge")


@dataclass(frozen=True)
class Yellow(Peel):
    ground_hue: float = between(46, 60, "Gold to lemon")
    ground_saturation: float = between(0.34, 0.76, "Cream to gold")
    cover: float = between(0, 0.35, "At most a cheek")
    cover_hue: float = between(8, 25, "Orange")


@dataclass(frozen=True)
class Blushed(Peel):
    cover: float = between(0.3, 0.85, "The sunny side")
    cover_hue: float = between(348, 370, "Pink to salmon")
    cover_saturation: float = between(0.42, 0.74, "Soft")
    cover_brightness: float = between(0.66, 0.94, "Light")


@dataclass(frozen=True)
class Red(Peel):
    cover: float = between(1.1, 1.8, "Nearly all")
    cover_hue: float = between(346, 366, "Crimson to scarlet")
    cover_saturation: float = between(0.56, 0.86, "Strong")
    cover_brightness: float = between(0.5, 0.92, "Deep to bright")


@dataclass(frozen=True)
class Purple(Peel):
    cover: float = between(1.3, 2, "All")
    cover_hue: float = between(335, 350, "Plum to wine")
    cover_saturation: float = between(0.55, 0.8, "Strong")
    cover_brightness: float = between(0.42, 0.72, "Dark")
    wax: float = between(0.15, 0.42, "Heavy")


@dataclass(frozen=True)
class DarkRed(Peel):
    cover: float = between(1.25, 2, "Nearly all")
    cover_hue: float = between(346, 366, "Wine to brick")
    cover_saturation: float = between(0.5, 0.85, "Dull to strong")
    cover_brightness: float = between(0.3, 0.56, "Dark")
    wax: float = between(0, 0.12, "Light")


@dataclass(frozen=True)
class Russet(Peel):
    ground_hue: float = between(36, 58, "Bronze to olive")
    ground_saturation: float = between(0.45, 0.68, "Of the same")
    ground_brightness: float = between(0.62, 0.84, "Of the same")
    cover: float = between(0, 0.6, "At most the sunny side")
    cover_hue: float = between(4, 20, "Brick to orange")
    cover_brightness: float = between(0.55, 0.75, "Dull")
    russet: float = between(0.5, 1, "Patches to most of the peel")
    shininess: float = between(5, 12, "Rough")


@dataclass(frozen=True)
class Dusky(Peel):
    """A red cultivar some weeks before harvest, when its red still lies over green."""

    ground_hue: float = between(50, 88, "Still olive or green")
    ground_saturation: float = between(0.2, 0.45, "Greyish")
    ground_brightness: float = between(0.55, 0.8, "Dull")
    cover: float = between(0.45, 1.15, "A cheek to all")
    cover_hue: float = between(350, 378, "Old rose to brown")
    cover_saturation: float = between(0.28, 0.55, "Weak")
    cover_brightness: float = between(0.48, 0.76, "Dull")
    wax: float = between(0.1, 0.35, "Not yet rubbed off")


CULTIVARS: dict[str, Peel] = {
    "fuji": Striped(),
    "green": Green(),
    "yellow": Yellow(),
    "blushed": Blushed(),
    "red": Red(),
    "purple": Purple(),
    "dark_red": DarkRed(),
    "russet": Russet(),
    "dusky": Dusky(),
}
