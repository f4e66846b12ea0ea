"""Signs that a result should not be trusted, each as a sentence for the user."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from synthplants.inference.results.boxes import Box, inside
from synthplants.inference.results.found import FoundPlant
from synthplants.inference.results.grid import Grid

TOO_DARK = "the photograph is too dark to trust. Were the lamps off?"
# With fewer levels than this, of 255, a picture shows the sensor's noise and little else.
_FEWEST_LEVELS = 14
# The outlines of grown rosettes are round: on 165 labelled ones of 12 leaves or more, the longer axis was under 1.3
# times the shorter in 97 of 100. Younger ones are often long.
_LEAVES_OF_A_ROUND_ROSETTE = 12
_MOST_ELONGATION = 1.33
# Cells are about square, so lines that are this many times as far apart as those across them may hide empty ones.
_UNEVEN_SPACING = 1.7


def exposure_warnings(image: np.ndarray, plants: Box | None) -> list[str]:
    """image: uint8 (H, W, 3). plants: the box round them, if any were found."""
    part = image if plants is None else image[inside(plants)]
    step = max(max(part.shape[:2]) // 256, 1)
    darkest, brightest = np.percentile(part[::step, ::step], [0.2, 99.8], axis=(0, 1))
    if brightest.max() < _FEWEST_LEVELS:
        return [TOO_DARK]
    if plants is not None and (brightest - darkest).max() < _FEWEST_LEVELS:
        return ["the photograph has too little contrast to trust."]
    return []


def is_too_long_for_one_rosette(labels: np.ndarray, plant: FoundPlant, leaf_ids: Sequence[int]) -> bool:
    """labels: (H, W), in which the plant's leaves have these ids."""
    if plant.count < _LEAVES_OF_A_ROUND_ROSETTE:
        return False
    pixels = np.nonzero(np.isin(labels[inside(plant.box)], leaf_ids))
    short_variance, long_variance = np.linalg.eigvalsh(np.cov(pixels))
    return bool(long_variance > _MOST_ELONGATION**2 * short_variance)


def tray_warnings(plants: Sequence[FoundPlant], grid: Grid | None = None) -> list[str]:
    in_cell = Counter((plant.row, plant.column) for plant in plants)
    warnings = [
        f"row {row}, column {column} holds {count} plants." for (row, column), count in in_cell.items() if count > 1
    ]
    centres = np.array([(x + width / 2, y + height / 2) for x, y, width, height in (plant.box for plant in plants)])
    rows, columns = [plant.row for plant in plants], [plant.column for plant in plants]
    if grid is not None:
        for name, lines, count in zip(("row", "column"), (rows, columns), grid, strict=True):
            if plants and (min(lines) > 1 or max(lines) < count):
                warnings.append(f"an outer {name} has no plant, so the tray is taken to lie in the picture's middle.")
    elif len(set(rows)) > 1 and len(set(columns)) > 1:
        # Each row of `steps` is the way, in pixels, from one cell to the next: down a column, and along a row.
        steps = np.linalg.lstsq(np.column_stack([rows, columns, np.ones(len(plants))]), centres)[0][:2]
        spacing = dict(zip(("rows", "columns"), np.linalg.norm(steps, axis=1).tolist(), strict=True))
        close, far = sorted(spacing, key=spacing.__getitem__)
        if spacing[far] > _UNEVEN_SPACING * spacing[close]:
            warnings.append(
                f"the {far} are much farther apart than the {close}. If there are empty {far} between them, "
                "those were not counted: give --grid."
            )
    return warnings
