"""Draws what a model found onto its photograph."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from synthplants.imaging.colors import id_colors
from synthplants.inference.results.boxes import Box

# The limits of an overlay's longer side. Small crops are enlarged so that marks hide little.
_LEAST_SIDE = 512
_GREATEST_SIDE = 2048
_POINT_COLOR = (255, 40, 200)  # far from any leaf's or soil's colour
_MASK_OPACITY = 0.35  # inside a mask; its outline is opaque


@dataclass(frozen=True, eq=False)
class Marks:
    """What to draw. boxes: round the plants. captions: one to write below each box, or none.

    points: (n, 2), the organs' x and y. labels: (H, W), an organ's id or 0.
    """

    count: int
    boxes: Sequence[Box]
    captions: Sequence[str] = ()
    points: np.ndarray | None = None
    labels: np.ndarray | None = None


def draw_overlay(image: np.ndarray, marks: Marks, target: str) -> Image.Image:
    """image: uint8 (H, W, 3). target: the organ's name, for the title."""
    height, width = image.shape[:2]
    side = min(max(height, width, _LEAST_SIDE), _GREATEST_SIDE)
    scale = side / max(height, width)
    picture = Image.fromarray(image).resize((max(round(width * scale), 1), max(round(height * scale), 1)))
    if marks.labels is not None:
        picture = _with_masks(picture, marks.labels)
    draw, line = ImageDraw.Draw(picture), max(round(side / 500), 1)

    def write(position: tuple[float, float], words: str, size: float) -> None:
        draw.text(position, words, "white", ImageFont.load_default(size), stroke_width=line, stroke_fill="black")

    for x, y, w, h in (np.array(marks.boxes).reshape(-1, 4) * scale).round().tolist():
        draw.rectangle((x, y, x + w, y + h), outline="white", width=line)
    if marks.points is not None:
        span = max(marks.boxes[0][2:]) * scale if marks.boxes else side / 3
        for x, y in (marks.points * scale).tolist():
            draw.circle((x, y), max(span / 90, 3), fill=_POINT_COLOR, outline="white", width=line)
    for (x, y, _, h), caption in zip(marks.boxes, marks.captions, strict=False):
        write((x * scale, (y + h) * scale), caption, side / 70)
    write((side / 80, side / 160), f"{target} count: {marks.count}", side / 24)
    return picture


def _with_masks(picture: Image.Image, labels: np.ndarray) -> Image.Image:
    labels = np.asarray(Image.fromarray(labels.astype(np.int32)).resize(picture.size, Image.Resampling.NEAREST))
    colors = id_colors(np.arange(labels.max() + 1))
    outline = np.zeros(labels.shape, bool)
    for axis in (0, 1):
        outline |= (labels != np.roll(labels, 1, axis)) | (labels != np.roll(labels, -1, axis))
    pixels, on_organ = np.array(picture), labels > 0
    opacity = np.where(outline[on_organ], 1, _MASK_OPACITY)[:, None]
    pixels[on_organ] = (1 - opacity) * pixels[on_organ] + opacity * colors[labels[on_organ]]
    return Image.fromarray(pixels)
