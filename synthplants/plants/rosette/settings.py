"""What can be set of the default rosette. A setting with a `default` is off in files that leave it out."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from synthplants.config.settings import choice, flag, number, option, preset, setting
from synthplants.core.records import as_one_row
from synthplants.errors import ConfigError, SynthplantsError
from synthplants.imaging.folders import list_pictures
from synthplants.plants.rosette.pictures.folder import STALK_SIDES, leaves_in


@dataclass(frozen=True)
class RosetteSettings:
    DEFAULTS = "plant/rosette"

    preset: str = preset("The species; it gives every setting whose value is `preset`")
    leaf_count: int = number(2, 64, "Leaves, the two cotyledons included", integer=True)
    leaf_pictures: tuple[Path, ...] | None = setting(
        list_pictures,
        "a folder of pictures",
        "Your own leaves, cut out or scanned. They replace the settings for outline, colour and texture",
        optional=True,
        default=None,
    )

    divergence: float = number(0, 180, "Mean degrees between successive leaves of the spiral")
    divergence_sd: float = number(0, 45, "Its standard deviation, degrees")
    handedness: str = choice(("left", "right"), "Seen from above, a right spiral turns anticlockwise")
    pair_angle: float = number(90, 180, "Degrees between the first two true leaves")
    pair_lag: float = number(0.01, 1, "Plastochrons from the first true leaf to the second")
    second_pair: float = number(0, 1, "How far leaves 3 and 4 leave the spiral to cross the first pair", default=0)
    lean: float = number(0, 1, "How far the leaves turn and tip to one side", default=0)
    stacking: float = number(0, 1, "Chance that one leaf lies almost exactly on an older one", default=0)

    emergence_mm: float = number(0.1, 20, "Blade length of a leaf when it appears")
    emergence_gain: float = number(0, 3, "Share by which adult leaves are longer than that when they appear", default=0)
    growth_rate: float = number(0.1, 4, "Relative growth of a young blade per plastochron")
    late_growth: float = number(
        0, 0.8, "Share of an adult blade's length that comes slowly, after its first quick growth", default=0
    )
    cotyledon_mm: float = number(0.5, 50, "Final length of a cotyledon's blade")
    first_leaf_mm: float = number(1, 300, "Final blade length of the first true leaves")
    first_leaf_shortfall: float = number(
        0, 0.8, "How much shorter the very first leaf stays, as a share; its petiole loses as much again", default=0
    )
    largest_leaf_mm: float = number(1, 500, "Final blade length from `largest_rank` on")
    largest_rank: float = number(3, 40, "The first true leaf to reach that length")
    vigour: float = number(0.1, 5, "Factor on all lengths")
    petiole: float = number(0.02, 3, "A grown petiole's length over its blade's")
    cotyledon_petiole: float = number(0.02, 3, "The same for cotyledons")
    petiole_delay: float = number(0, 5, "Plastochrons by which a petiole grows later than its blade", default=0)
    habit: float = number(0.05, 3, "Factor on petioles: below 0.5 a compact dwarf, above 1 lax")
    dwarfism: float = number(0, 1, "How small, thick-stalked and curled a plant of low `habit` is", default=0)
    petiole_width: float = number(0.02, 0.6, "A petiole's width over its blade's")
    petiole_flare: float = number(0, 4, "Share by which a petiole widens where the blade tapers into it", default=0)
    young_base: float = number(0, 0.8, "Width of a new blade's base, as a share of the blade's width", default=0)
    bud: float = number(
        0, 1.5, "Size of the folded bud at the centre, over a new blade's. It is part of the newest leaf", default=0
    )
    irregularity: float = number(
        0, 3, "How much leaves differ from their rule in size, outline and pose; 0: not at all"
    )

    cotyledon_aspect: float = number(0.2, 4, "A cotyledon's length over its width")
    cotyledon_notch: float = number(0, 0.6, "Depth of the notch at its tip, as a share of its length")
    cotyledon_widest: float = number(0.3, 0.8, "Where a cotyledon is widest, from base to tip")
    cotyledon_inequality: float = number(0, 0.5, "Share by which one is larger and the other smaller", default=0)
    withering: float = number(0, 1, "Chance that a cotyledon shrivels to a thread as the plant ages", default=0)
    first_aspect: float = number(0.5, 6, "Blade length over width of the first true leaves")
    adult_aspect: float = number(0.5, 8, "The same from `largest_rank` on")
    young_aspect: float = number(0.5, 2, "Factor on both for a leaf that has just appeared")
    widest: float = number(0.25, 0.75, "Where an adult blade is widest, from base to tip")
    base_taper: float = number(0.3, 2.5, "An adult blade's base: 0.5 round, above 1 spatulate")
    tip_taper: float = number(0.3, 1.5, "Its tip: 0.5 round, 1 pointed")
    heart: float = number(0, 0.4, "How far lobes reach back past the petiole, as a share of the length")
    teeth: float = number(0, 0.2, "Depth of an adult blade's teeth, as a share of its width")
    tooth_count: float = number(1, 20, "Teeth on each margin")
    lobes: float = number(0, 0.9, "Depth of an adult margin's coarse teeth or lobes, over the half width", default=0)
    lobe_count: float = number(1, 10, "Coarse teeth or lobes on each margin", default=[3, 6])
    ragged: float = number(0, 0.15, "Slow unevenness of the margin, as a share of the width")
    wave: float = number(0, 0.3, "Height of the margin's ripple, as a share of the width")

    inclination: float = number(0, 80, "Degrees above the horizontal of grown leaves")
    young_inclination: float = number(0, 85, "The same for the youngest leaf")
    inclination_sd: float = number(0, 30, "Standard deviation of a petiole's inclination, degrees")
    sway_sd: float = number(0, 45, "Standard deviation of its bend to the side, degrees")
    crown_height: float = number(0, 10, "Height at which the cotyledons start, in lengths of a new blade")
    blade_inclination: float = number(0, 1.2, "A blade's inclination at its base over its petiole's")
    cotyledon_rise: float = number(0, 60, "Degrees that a cotyledon typically stands up beyond that")
    droop: float = number(-30, 120, "Degrees that a grown blade bends down along its length")
    curl: float = number(-60, 150, "Degrees that its margins roll down")
    fold: float = number(0, 70, "Degrees that a young blade's halves rise from the midrib")
    twist: float = number(0, 60, "Standard deviation of a blade's twist and roll, degrees")
    rolling: float = number(0, 1, "Chance that a margin of a grown blade is rolled under towards the tip", default=0)
    resting: bool = flag("Younger leaves rest on older ones; otherwise they may pass through them")

    hue: float = number(0, 360, "Leaf hue in degrees: 60 yellow, 120 green")
    saturation: float = number(0, 1, "Leaf saturation")
    brightness: float = number(0.02, 1, "Leaf brightness")
    color_sd: float = number(0, 0.3, "Standard deviation of brightness from leaf to leaf, as a share")
    anthocyanin: float = number(0, 1, "How far red or purple replaces the whole plant's green", default=0)
    anthocyanin_hue: float = number(-120, 60, "Its hue in degrees: -60 purple, 0 red, 20 brown")
    anthocyanin_saturation: float = number(0, 1, "Its saturation")
    anthocyanin_brightness: float = number(0.02, 1, "Its brightness")
    green_heart: float = number(0, 1, "How far the young leaves of a red or purple plant stay green", default=0)
    cotyledon_darkness: float = number(-0.5, 0.8, "How much darker and bluer cotyledons are")
    young_paleness: float = number(-0.5, 1.5, "How much lighter and yellower young leaves are")
    petiole_paleness: float = number(-0.5, 2, "How much lighter petioles are than blades")
    margin_paleness: float = number(-0.5, 1, "How much lighter a blade's margin is than its middle")
    young_greyness: float = number(0, 1, "How far crowded hairs grey the smallest leaves")
    crown_paleness: float = number(0, 1, "How far hairs whiten the crown, where the leaves meet", default=0)
    hairs: float = number(0, 1, "Contrast of the hairs that speckle true leaves")
    yellowing: float = number(0, 1, "How far the oldest leaves have yellowed")
    purple: float = number(0, 1, "Purple stress colour")
    holes: float = number(0, 1, "Chance that a grown leaf has a hole")
    veins: float = number(-0.6, 1, "How much paler the midrib and veins are")
    wrinkles: float = number(0, 1, "Swelling between the veins")
    gloss: float = number(0, 1, "Strength of highlights")
    leaf_pictures_stalk: str = option(
        STALK_SIDES, "The side of the `leaf_pictures` towards which their stalks point", default="auto"
    )

    def __post_init__(self) -> None:
        """Reads each picture now, so that a bad one stops a run before its first sample."""
        try:
            for file in self.leaf_pictures or ():
                leaves_in(file, self.leaf_pictures_stalk)
        except SynthplantsError as error:
            raise ConfigError(f"plant.leaf_pictures: {error}") from None

    @cached_property
    def row(self) -> np.ndarray:
        """(1,): a draw's numbers, for kernels."""
        return as_one_row(self, "unruliness", "dwarfing", "winding")

    @property
    def winding(self) -> float:
        """1 if the spiral turns anticlockwise, else -1."""
        return 1.0 if self.handedness == "right" else -1.0

    @property
    def unruliness(self) -> float:
        """Factor on `lean`, `stacking`, `second_pair` and rolled margins: `irregularity=0` gives a plant by rule."""
        return min(2 * self.irregularity, 1.0)

    @property
    def dwarfing(self) -> float:
        """0 to 1. It sets in as `habit` falls from 0.75 to 0.5."""
        return self.dwarfism * min(max((0.75 - self.habit) / 0.25, 0.0), 1.0)
