"""What a config can say about an orchard."""

from dataclasses import dataclass
from typing import Any

from synthplants.config.settings import number, section, setting
from synthplants.staging.lighting import Lighting


def _parse_kinds(raw: Any) -> tuple[str, ...] | None:
    """None for auto."""
    if raw == "auto":
        return None
    kinds = raw if isinstance(raw, list | tuple) else [raw]
    if not all(isinstance(kind, str) and kind for kind in kinds):
        raise ValueError("it does not name kinds of organ")
    return tuple(dict.fromkeys(kinds))


@dataclass(frozen=True)
class OrchardSettings:
    DEFAULTS = "scene/orchard"

    neighbours: int = number(0, 10, "Other plants on each side, in every row", integer=True)
    rows: int = number(0, 4, "Further rows on each side", integer=True)
    neighbour_labels: tuple[str, ...] | None = setting(
        _parse_kinds,
        "auto, or a list of kinds",
        "Which organs of other plants are labelled; auto is fruit in a close view, else none",
        default="auto",
    )
    spacing: float = number(0.3, 5, "Distance between plants in a row, over the crown's width")
    alley: float = number(1, 6, "Distance between rows, over that between plants")
    row_angle: float = number(-90, 90, "Degrees by which the row is turned from square to the first view")
    strip: float = number(0.05, 0.9, "Share of the ground that is bare soil under the rows")
    grass_height_mm: float = number(0, 500, "Height of the grass, up to a tenth of the plant's")
    dryness: float = number(0, 1, "How far the grass has turned to straw; a dormant plant adds to it")
    wires: int = number(0, 6, "Wires between the posts; 0 leaves out the posts too", integer=True)
    hedge: float = number(0, 1, "Chance of a wall of foliage behind the rows, in a close view", default=0.75)
    crowding: float = number(0, 1, "Chance that trees with no crop grow into the plant, in a close view", default=0)
    dapple: float = number(0, 1, "Share of a close view that unseen boughs keep the sun from", default=0)
    deep_shade: float = number(0, 1, "How much darker a close view is deep in the crown than outside it", default=0)
    front_lit: float = number(0, 1, "Chance that a close view moves a sun that it faces behind it", default=0.6)
    clouds: float = number(0, 1, "Share of the sky under cloud")
    glare: float = number(0.5, 3, "Factor on the sky's brightness; from about 1.3 clouds burn out", default=1)
    light: Lighting = section(Lighting, "The sun and the sky")
