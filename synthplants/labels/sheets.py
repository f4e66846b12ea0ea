"""The contact sheet: images beside their masks and counts."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from synthplants.imaging.colors import id_colors
from synthplants.labels.overlay import draw_codes

SHOWN = 12
# index, image, instances, counts, visible counts, organs
Shown = tuple[int, np.ndarray, np.ndarray, dict[str, int], dict[str, int], Sequence[Mapping[str, Any]]]
_SIDE, _GAP, _LINE, _COLUMNS = 256, 6, 16, 3
_FONT_SIZE = 12
_CODED_SIDE = 384  # room for metamer codes, which are written on the mask
_PAPER = (32, 32, 32)


def shown(sample: Any) -> Shown:
    """What the sheet shows of a `Sample`. It is small enough to send from a worker."""
    return sample.index, sample.image, sample.instances, sample.counts, sample.visible_counts, sample.organs


def sheet_of(samples: Iterable[Shown]) -> Image.Image:
    """With every image at one small size, as for a dataset's preview.png."""
    return sheet_of_tiles([tile_of(*sample) for sample in samples])


def sheet_of_tiles(tiles: Sequence[Image.Image]) -> Image.Image:
    width, height = (max(tile.size[axis] for tile in tiles) + _GAP for axis in (0, 1))
    columns = min(_COLUMNS, len(tiles))
    sheet = Image.new("RGB", (columns * width + _GAP, math.ceil(len(tiles) / columns) * height + _GAP), _PAPER)
    for k, tile in enumerate(tiles):
        sheet.paste(tile, (_GAP + k % columns * width, _GAP + k // columns * height))
    return sheet


def tile_of(
    index: int,
    image: np.ndarray,
    instances: np.ndarray,
    counts: dict[str, int],
    visible: dict[str, int],
    organs: Sequence[Mapping[str, Any]],
    *,
    colors: np.ndarray | None = None,
    title: str = "",
    may_shrink: bool = True,
) -> Image.Image:
    """colors: uint8 (H, W, 3), to show in place of the organs' masks and their codes."""
    coded = [organ for organ in organs if "metamer" in organ and colors is None]
    scale = (_CODED_SIDE if coded else _SIDE) / max(instances.shape)
    scale = scale if may_shrink else max(scale, 1)
    height, width = (max(round(side * scale), 1) for side in instances.shape)
    tile_width = max(2 * width, _SIDE)
    font = ImageFont.load_default(_FONT_SIZE)
    lines = [f"#{index}{title}  visible/all:"]
    for entry in (f"{kind} {visible.get(kind, 0)}/{count}" for kind, count in counts.items() if count):
        joined = f"{lines[-1]}  {entry}"
        lines[-1:] = [joined] if font.getlength(joined) <= tile_width else [lines[-1], entry]
    tile = Image.new("RGB", (tile_width, height + _LINE * len(lines) + 2), _PAPER)
    tile.paste(Image.fromarray(image).resize((width, height), Image.Resampling.BOX))
    ids = np.asarray(Image.fromarray(instances).resize((width, height), Image.Resampling.NEAREST))
    if colors is None:
        colors = draw_codes(id_colors(np.arange(int(ids.max()) + 1))[ids], ids, coded)
    tile.paste(Image.fromarray(colors).resize((width, height), Image.Resampling.NEAREST), (width, 0))
    for row, line in enumerate(lines):
        ImageDraw.Draw(tile).text((0, height + 2 + _LINE * row), line, "white", font)
    return tile
