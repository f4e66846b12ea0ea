"""`report.png`: the photographs beside fitted renders, and the model's answers before and after."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from synthplants.inference.model import Model
from synthplants.inference.results.overlay import draw_overlay
from synthplants.runtime.files import save_picture

FILE_NAME = "report.png"
COLUMNS = 6
_SIDE = 256  # pixels, as are the next three
_GAP = 6
_LINE = 26
_FONT_SIZE = 17
_TITLES = {"abs_dic": "count error", "symmetric_best_dice": "best Dice", "box_ap50": "AP50", "point_f1": "F1"}
_ENOUGH_TO_SCORE_ON = 10


def score_lines(before: Mapping[str, Any] | None, after: Mapping[str, Any] | None, labelled: int) -> list[str]:
    """before, after: scores on the labelled photographs that were left out; None if none was."""
    if before is None or after is None:
        cause = "One labelled photograph leaves none to score on" if labelled else "The photographs have no labels"
        return [f"{cause}, so no accuracy is claimed. Check the overlays by eye."]
    changes = [
        f"{title} {before[key]:.2f} before and {after[key]:.2f} after"
        for key, title in _TITLES.items()
        if before.get(key) is not None and after.get(key) is not None
    ]
    lines = [f"On {after['n']} of {labelled} labelled photographs, which were left out: {'; '.join(changes)}."]
    lines.append("That was scored before the last round of training, which learns from those too.")
    return [*lines, "So few photographs give only a rough score."] if after["n"] < _ENOUGH_TO_SCORE_ON else lines


def write_report(
    path: Path,
    lines: Sequence[str],
    photos: Sequence[np.ndarray],
    renders: Sequence[np.ndarray],
    models: Sequence[Model],
) -> None:
    """models: before and after."""
    rows = {
        "Your photographs": list(map(Image.fromarray, photos)),
        "Renders of fitted.yaml": list(map(Image.fromarray, renders)),
    }
    for title, model in zip(("Before", "After"), models, strict=True):
        rows[title] = [draw_overlay(photo, model.segment(photo).as_marks(), model.target) for photo in photos]
    size = _GAP + COLUMNS * (_SIDE + _GAP), _GAP + _LINE * len(lines) + len(rows) * (_LINE + _SIDE + _GAP)
    sheet = Image.new("RGB", size, "white")
    pen, font, top = ImageDraw.Draw(sheet), ImageFont.load_default(_FONT_SIZE), _GAP
    for line in lines:
        pen.text((_GAP, top), line, "black", font)
        top += _LINE
    for title, pictures in rows.items():
        pen.text((_GAP, top + _GAP / 2), title, "black", font)
        for place, picture in enumerate(pictures):
            scale = _SIDE / max(picture.size)
            fitted = picture.resize((max(round(picture.width * scale), 1), max(round(picture.height * scale), 1)))
            sheet.paste(fitted, (_GAP + place * (_SIDE + _GAP), top + _LINE))
        top += _LINE + _SIDE + _GAP
    save_picture(sheet, path)
