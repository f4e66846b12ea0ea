"""The nerves, keel and papery margins of wheat's husks, as textures."""

from functools import cache

import numpy as np

from synthplants.core.material import Texture
from synthplants.textures.noise import cloud

VEININGS = (0.35, 0.8, 1.5)  # strengths of the nerves and streaks
MARGINS = (0.0, 0.5, 1.0)  # strengths of a glume's pale margins
PATTERNS = 8  # husks side by side in a texture
# Light that has bounced between husks, or come through one, is browner: what each channel loses.
TAN = np.array([0.26, 0.34, 0.5], np.float32)
_SIDE = 64


@cache
def husk_texture(veining: float, margins: float, keel: float) -> Texture:
    """Several husks in a row. u runs round each, with its back a quarter of the way, and v from base to tip.

    Each argument is the strength of a marking, about 0 to 1. A texture is kept for each set, so use few values.
    """
    plain, *markings = _markings()
    depth = plain + sum(
        strength * marking for strength, marking in zip((veining, margins, keel), markings, strict=True)
    )
    return Texture.from_gain(np.exp(-(depth - depth.mean())[..., None] * TAN))


@cache
def _markings() -> np.ndarray:
    rng = np.random.default_rng(0)
    return np.concatenate([_markings_of_one_husk(rng) for _ in range(PATTERNS)], axis=2)


def _markings_of_one_husk(rng: np.random.Generator) -> np.ndarray:
    """(4, side, side): how much deeper the colour is on every husk, and by its veining, margins and keel."""
    v, u = (np.mgrid[:_SIDE, :_SIDE] + 0.5) / _SIDE
    round_from_back = (u + 0.25) % 1 - 0.5 + 0.006 * cloud(rng, _SIDE, 60, 20)

    def line(place: float, width: float) -> np.ndarray:
        return np.exp(-(((round_from_back - place) / width) ** 2))

    belly = -0.1 * np.exp(-(((v - 0.4) / 0.2) ** 2)) * line(0, 0.15)
    foot = 0.6 * np.exp(-((v / 0.13) ** 2))
    underside = 0.55 * (line(0.29, 0.05) + line(-0.29, 0.05))  # where it passes under its neighbour

    midrib = rng.normal(0, 0.035)
    ridge = 0.7 * line(midrib + 0.028, 0.014) - 0.45 * line(midrib, 0.016)
    places = np.array([-0.19, -0.125, -0.06, 0.085, 0.14, 0.2]) + rng.normal(0, 0.012, 6)
    nerves = sum(rng.uniform(0.15, 0.7) * (line(at, 0.011) - 0.5 * line(at + 0.02, 0.011)) for at in places)
    streaks = 0.16 * rng.standard_normal(_SIDE) * (1 + 0.6 * cloud(rng, _SIDE, 40, 10))
    blotches = 0.17 * cloud(rng, _SIDE, 30, 4)
    veining = (ridge + nerves) * (0.5 + v) + streaks + blotches

    margins = -0.85 * np.maximum(line(0.2, 0.045) + line(-0.2, 0.045), np.exp(-(((1 - v) / 0.1) ** 2))) * (0.4 + v)
    keel = (0.75 * line(midrib + 0.04, 0.022) - 0.8 * line(midrib, 0.02)) * (0.5 + v)
    return np.array([belly + foot + underside, veining, margins, keel])
