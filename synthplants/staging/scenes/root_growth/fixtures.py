"""What holds and names a sheet of germination paper: fold-back clips, a bar-coded tag and a ruler."""

from dataclasses import dataclass

import numpy as np

from synthplants.config.drawing import between, chance, draw, varies
from synthplants.core.mesh import Mesh
from synthplants.staging.scenes.root_growth.surface import Surface

# A fold-back clip's wire handle, in widths of the clip, from the middle of its jaw.
_HANDLE = np.array([(-0.3, 0), (-0.12, 0.5), (-0.24, 0.75), (-0.17, 0.95), (0, 1.02)])
_BARS = 24  # of a bar code
_TICKS_A_CM = 5
_INK = 0.08


@dataclass(frozen=True)
class _Clips:
    width_mm: float = between(15, 40, "Of each clip")
    apart: float = between(0.4, 0.9, "Their distance from the sheet's middle, as a share of that to its side")
    grey: float = varies("weighted(0.05=3, 0.6=1)", "The brightness of their jaws")
    wire_grey: float = between(0.4, 0.95, "That of their handles")
    folded: bool = chance(0.4, "Whether the handles lie on the sheet")
    bar_mm: float = varies("weighted(0=2, 6=1, 14=1)", "The width of the bar that they hold the sheet to")
    bar_grey: float = between(0.15, 0.9, "Its brightness")


@dataclass(frozen=True)
class _Tag:
    across: float = between(0, 1, "Its place, from the sheet's left side to its right")
    at_the_top: bool = chance(0.6, "Whether it is at the sheet's top, not its foot")
    length_mm: float = between(20, 50, "Of the tag")
    height_mm: float = between(8, 18, "Likewise")
    grey: float = between(0.7, 1, "Its brightness")


@dataclass(frozen=True)
class _Ruler:
    to_the_right: bool = chance(0.5, "The side of the sheet along which it lies")
    width_mm: float = between(10, 28, "Of the ruler")
    grey: float = varies("weighted(0.06=2, 0.6=1, 0.9=2)", "Its brightness; a dark one has white marks")


_CLIPS, _TAG, _RULER = _Clips(), _Tag(), _Ruler()


def fold_back_clips(sheet: Surface, layer: float, rng: np.random.Generator) -> list[Mesh]:
    """Two, on the sheet's top edge."""
    clips, (right, top) = draw(_CLIPS, rng), sheet.edges[1]
    middles = np.array([[(-clips.apart * right, top)], [(clips.apart * right, top)]])
    jaws = middles + np.array([(-0.5, 0), (0.5, 0)]) * clips.width_mm
    loop = np.concatenate([_HANDLE, _HANDLE[-2::-1] * (-1, 1)]) * (1, -1 if clips.folded else 1)
    bar = np.array([[(-2 * right, top + clips.bar_mm / 2), (2 * right, top + clips.bar_mm / 2)]])
    return [
        sheet.paint(bar, clips.bar_mm, clips.bar_grey, layer),
        sheet.paint(jaws, 0.5 * clips.width_mm, clips.grey, layer + 0.2),
        sheet.paint(middles + loop * clips.width_mm, 0.04 * clips.width_mm, clips.wire_grey, layer + 0.4),
    ]


def bar_coded_tag(sheet: Surface, layer: float, rng: np.random.Generator) -> list[Mesh]:
    tag, ((left, bottom), (right, top)) = draw(_TAG, rng), sheet.edges
    middle = np.array([left + tag.across * (right - left), top if tag.at_the_top else bottom])
    outline = middle + np.array([[(-0.5, 0), (0.5, 0)]]) * tag.length_mm
    shares = np.linspace([(-0.4, -0.3), (-0.4, 0.3)], [(0.4, -0.3), (0.4, 0.3)], _BARS)
    bars = middle + shares * (tag.length_mm, tag.height_mm)
    bar_mm = 0.8 * tag.length_mm / _BARS * rng.uniform(0.2, 0.9, (_BARS, 1))
    return [sheet.paint(outline, tag.height_mm, tag.grey, layer), sheet.paint(bars, bar_mm, _INK, layer + 0.2)]


def ruler(sheet: Surface, layer: float, rng: np.random.Generator) -> list[Mesh]:
    """It lies beside the sheet, with its marks towards it."""
    drawn, ((_, bottom), (right, top)) = draw(_RULER, rng), sheet.edges
    side = np.array([1 if drawn.to_the_right else -1, 1])
    body = np.array([[(right + drawn.width_mm / 2, bottom), (right + drawn.width_mm / 2, top)]])
    heights = np.arange(bottom, top, 10 / _TICKS_A_CM)
    ticks = np.stack([np.full((len(heights), 2), right), np.repeat(heights[:, None], 2, axis=1)], axis=-1)
    ticks[:, 1, 0] += drawn.width_mm * np.where(np.arange(len(heights)) % _TICKS_A_CM, 0.2, 0.45)
    return [
        sheet.paint(body * side, drawn.width_mm, drawn.grey, layer),
        sheet.paint(ticks * side, 0.35, _INK if drawn.grey > 0.5 else 1 - _INK, layer + 0.2),
    ]
