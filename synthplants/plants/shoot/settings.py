"""What can be set of a shoot. A node's rank is its number up the main axis, from 1 for the first true leaf.

A leaf on a branch has the rank of the main axis's leaf that appears with it. Times are in degree-days.
"""

from dataclasses import dataclass
from typing import Any

from synthplants.config.settings import choice, component, number, preset, section, text
from synthplants.plants.shoot.ranks import MOST_RANKS, Ranked, ranked
from synthplants.textures.leaf_surface import VENATIONS

FORMS = ("grass", "simple", "trifoliate", "pinnate", "palmate")


@dataclass(frozen=True)
class Timing:
    phyllochron: Ranked = ranked(1, 1000, "Degree-days from the node below to this one")
    emergence: Ranked = ranked(0.01, 1, "A leaf's length when it appears, as a share of its final length")
    expansion: Ranked = ranked(1, 3000, "Degree-days in which a leaf reaches its final length")
    opening: Ranked = ranked(1, 5000, "Degree-days in which it moves from its young pose to its grown one")
    lifespan: Ranked = ranked(10, 100_000, "Degree-days until it is dead. It yellows from its tip in the last third")
    shedding: float | None = number(0, 10_000, "Degree-days until a dead leaf falls; null for never", optional=True)


@dataclass(frozen=True)
class Phyllotaxis:
    leaves_per_node: Ranked = ranked(
        1, 12, "1 for alternate leaves, 2 for opposite ones, more for whorls", integer=True
    )
    angle: Ranked = ranked(0, 180, "Degrees from the node below: 180 two-ranked, 137.5 spiral, 90 crossed pairs")
    angle_sd: Ranked = ranked(0, 90, "Standard deviation of a leaf's azimuth from its place, degrees")


@dataclass(frozen=True)
class Cotyledons:
    """A grass has none."""

    height_mm: float = number(0.5, 300, "Length of the hypocotyl above the soil")
    length_mm: float = number(0.5, 200, "Length of a grown cotyledon's blade")
    width_ratio: float = number(0.02, 2, "Its width over its length")
    petiole_mm: float = number(0, 200, "Length of its stalk")
    widest: float = number(0.15, 0.85, "Where it is widest, from base to tip")
    tip_taper: float = number(0.25, 2.5, "Its tip: 0.5 round, 1 pointed")
    notch: float = number(0, 0.3, "Depth of a notch at its tip, as a share of its length")
    insertion: float = number(5, 120, "Degrees from the stem, once it is open")
    lifespan: float = number(10, 100_000, "Degree-days until it is dead")


@dataclass(frozen=True)
class Stem:
    internode_mm: Ranked = ranked(0, 1000, "Final length of the internode below a node; 0 makes a rosette")
    width_mm: Ranked = ranked(0.1, 200, "Width at the soil, by the rank of the plant's newest leaf")
    taper: float = number(0.05, 1.5, "Width at the top of an axis, over that at its base")
    lean: float = number(0, 88, "Degrees that the main axis is from the vertical at the soil")
    bow: float = number(-88, 88, "Degrees that it leans further by its top; a large value makes it trail")
    zigzag: float = number(0, 40, "Degrees that an internode turns away from the leaf below it")


@dataclass(frozen=True)
class Branches:
    """Tillers in a grass, and side shoots in other plants."""

    most: int = number(0, 100, "The most that a plant makes; the earliest are kept", integer=True)
    chance: Ranked = ranked(0, 1, "Chance that the bud in a leaf's axil grows out")
    lag: int = number(1, 30, "Further nodes that an axis makes before such a bud shows its first leaf", integer=True)
    orders: int = number(1, 4, "1: only the main axis branches. 2: its branches do too", integer=True)
    size: float = number(0.1, 1.5, "Their leaves and stems over those of the axis that bears them")
    angle: float = number(0, 88, "Degrees from the vertical at which they set out")
    final_angle: float = number(0, 88, "Degrees from the vertical that they bend to; near 88 they lie on the soil")
    bend_mm: float = number(1, 2000, "Length in which they make two thirds of that bend")


@dataclass(frozen=True)
class Leaf:
    form: str = choice(FORMS, "A grass's leaf has a sheath. The last three are compound: see `leaflets`")
    length_mm: Ranked = ranked(0.5, 3000, "Final length of the blade; of a compound one, with its rachis")
    width_ratio: Ranked = ranked(
        0.005, 2.5, "Width over length of the blade, of a leaflet, or of a divided leaf's lobe"
    )
    petiole_mm: Ranked = ranked(0, 2000, "Final length of the petiole. A grass has none")
    petiole_width_mm: Ranked = ranked(0.1, 60, "Its width")
    sheath_mm: Ranked = ranked(0, 1000, "Final length of a grass's sheath, from its node to its collar")


@dataclass(frozen=True)
class Outline:
    """Of a simple blade, or of each leaflet."""

    widest: Ranked = ranked(0.15, 0.85, "Where it is widest, from base to tip: 0.35 ovate, 0.65 obovate")
    base_taper: Ranked = ranked(0.25, 2.5, "Its base: 0.3 cut off square, 0.5 round, 1 a wedge, 2 drawn out")
    tip_taper: Ranked = ranked(0.25, 2.5, "Its tip, likewise")
    base_width: Ranked = ranked(0, 1, "Width of its base, as a share of its greatest; at least that of its petiole")
    heart: Ranked = ranked(0, 0.4, "How far lobes reach back past the petiole, as a share of the length")
    notch: Ranked = ranked(0, 0.3, "Depth of a notch at the tip, likewise")
    lobes: Ranked = ranked(0, 12, "Lobes on each side, besides that at the tip")
    lobe_depth: Ranked = ranked(0, 0.95, "How far the gaps between them reach towards the midrib")
    lobe_points: float = number(0, 1, "0 makes the lobes round, and 1 pointed")
    end_lobe: float = number(0.1, 0.8, "Share of a lobed blade's length that the lobe at its tip takes")
    teeth: Ranked = ranked(0, 40, "Teeth on each margin")
    tooth_depth: Ranked = ranked(0, 0.7, "How far the gaps between those reach towards the midrib")
    sweep: float = number(
        -1, 0.95, "Lobes and teeth point back (-1), out (0), forward (0.4) or away from the base (0.9)"
    )
    wave: Ranked = ranked(0, 0.5, "Height of the margin's ripples, as a share of the width")
    waves: Ranked = ranked(0.5, 25, "Ripples along each margin")


@dataclass(frozen=True)
class Leaflets:
    """Of a trifoliate, pinnate or palmate leaf. Lengths are shares of `leaf.length_mm`."""

    pairs: Ranked = ranked(0, 16, "Pairs of side leaflets, at most 1 if trifoliate; 0 is a simple leaf", integer=True)
    rachis: Ranked = ranked(0.02, 0.95, "From the lowest pair to the terminal leaflet. A palmate leaf has none")
    lowest: Ranked = ranked(0.02, 1.2, "Length of the lowest pair")
    highest: Ranked = ranked(0.02, 1.2, "Length of the highest pair")
    interjected: Ranked = ranked(0, 0.3, "Length of small leaflets between the pairs; 0 for none")
    stalk: float = number(0, 0.4, "Length of a side leaflet's own stalk")
    angle: float = number(10, 170, "Degrees between the lowest pair and the rachis")
    lift: float = number(-60, 80, "Degrees that side leaflets rise out of the leaf's plane")
    divisions: int = number(
        1, 3, "1 leaves the leaflets whole; 2 and 3 make a leaf twice or thrice pinnate", integer=True
    )
    lobe_mm: float = number(0.5, 500, "In such a leaf, a piece that would grow longer than this is cut into lobes")


@dataclass(frozen=True)
class Pose:
    """Angles are in degrees. A leaf moves from its young pose to its grown one during `timing.opening`."""

    insertion: Ranked = ranked(0, 130, "Between a grown leaf and its stem")
    young_insertion: Ranked = ranked(0, 90, "The same when it appears")
    sinking: float = number(0, 90, "How much further it has sunk by the end of its life")
    sag: float = number(-90, 150, "How far a grown petiole bends down")
    levelling: float = number(0, 1, "How far a grown blade turns from its petiole's line to lie level")
    curvature: Ranked = ranked(-180, 270, "How far a grown blade's midrib bends down")
    young_curvature: Ranked = ranked(-270, 180, "The same when it appears; below 0 it closes over the heart")
    bend_at: float = number(0.1, 0.9, "Where along the midrib the bend is sharpest")
    fold: float = number(-45, 85, "How far each half of a grown blade rises from the midrib")
    young_fold: Ranked = ranked(-45, 85, "The same when it appears. A grass's young leaf is rolled as well")
    curl: float = number(-150, 150, "How far a grown blade's margins roll down")
    young_curl: Ranked = ranked(-150, 150, "The same when it appears")
    twist: float = number(0, 400, "Standard deviation of a blade's twist from base to tip")
    sway: float = number(0, 90, "Standard deviation of a leaf's bend to the side")
    breaks: float = number(0, 1, "Chance that a grown blade is snapped, and hangs from there")
    soil_mm: float | None = number(
        1,
        10_000,
        "Width of the soil in a pot: blades that reach past it hang freely. null is open ground",
        optional=True,
    )


@dataclass(frozen=True)
class Surface:
    hue: float = number(0, 360, "Leaf hue in degrees: 60 yellow, 120 green")
    saturation: float = number(0, 1, "Leaf saturation")
    brightness: float = number(0.02, 1, "Leaf brightness")
    young_paleness: float = number(-0.5, 1.5, "How much lighter and yellower young leaves are")
    bloom: float = number(0, 1, "How far wax or mealy hairs grey the plant")
    young_bloom: float = number(0, 1, "How much further they whiten its young leaves")
    redness: float = number(0, 1, "Red pigment in the blades")
    back_redness: float = number(0, 1, "Red pigment in their undersides")
    stem_paleness: float = number(-0.5, 2, "How much lighter stems and petioles are than blades")
    stem_bloom: float = number(0, 1, "How far wax turns stems and sheaths a pale blue-grey")
    stem_redness: float = number(0, 1, "Red pigment in stems and petioles; a grass has it near the soil")
    dry_tips: float = number(0, 0.6, "The largest share of a grown blade that is scorched at its tip")
    browning: float = number(0, 1, "The colour of dead leaves: 0 straw, 1 rusty brown")
    venation: str = choice(VENATIONS, "The pattern of veins")
    veins: float = number(0, 1, "How much paler the veins are")
    midrib: float = number(0, 0.2, "The midrib's width at its base, as a share of the blade's")
    relief: float = number(0, 1, "How deeply the veins are sunk")
    blisters: float = number(0, 1, "How much the blade puckers between them")
    hairs: float = number(0, 1, "Contrast of the hairs that speckle it")
    gloss: float = number(0, 1, "Strength of highlights")


@dataclass(frozen=True)
class Heading:
    """A plant whose `leaf_count` is at least `after_leaves` has all its leaves. Each fertile axis ends in an `ear`."""

    after_leaves: int | None = number(
        1, MOST_RANKS, "The least `leaf_count` that heads; null for never", integer=True, optional=True
    )
    stage: float = number(0, 1, "0 at the last leaf's tip; by 0.25 the ear is out, and green; at 1 it is ripe")
    duration: float = number(10, 5000, "Degree-days from stage 0 to stage 1")
    fertile: float = number(0, 1, "Chance that a tiller or branch is fertile. The main axis always is")
    peduncle_mm: float = number(1, 1500, "Length of the bare stalk between the last leaf and the ear")
    nod: float = number(0, 170, "Degrees that this stalk bends over by stage 1")


@dataclass(frozen=True)
class ShootSettings:
    DEFAULTS = "plant/shoot"

    file_name: str = text("The trait `species`. It is set to the name of the file that was chosen")
    preset: str = preset("A variety; it gives every setting or section whose value is `preset`")
    leaf_count: int = number(1, MOST_RANKS, "Leaves that the main axis has put out, broad cotyledons too", integer=True)
    vigour: float = number(0.05, 5, "Factor on all lengths")
    irregularity: float = number(0, 3, "How much leaves differ from their rule in size and pose; 0: not at all")
    timing: Timing = section(Timing, "When leaves appear, grow and die")
    phyllotaxis: Phyllotaxis = section(Phyllotaxis, "How leaves stand round the stem")
    cotyledons: Cotyledons = section(Cotyledons, "The two seed leaves of a broad-leaved plant")
    stem: Stem = section(Stem, "The main axis")
    branches: Branches = section(Branches, "Tillers and side shoots")
    leaf: Leaf = section(Leaf, "The form and size of true leaves")
    outline: Outline = section(Outline, "The shape of a blade or leaflet")
    leaflets: Leaflets = section(Leaflets, "How a compound leaf is divided")
    pose: Pose = section(Pose, "How leaves are held")
    surface: Surface = section(Surface, "Colours and veins")
    heading: Heading = section(Heading, "When the ear comes")
    ear: Any = component("The ear or tassel: `shoot.Tassel`, or an ear model such as `wheat.Wheat`")

    @property
    def is_grass(self) -> bool:
        return self.leaf.form == "grass"

    @property
    def cotyledon_count(self) -> int:
        return 0 if self.is_grass else 2
