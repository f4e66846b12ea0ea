"""Which organs a careful person would leave out of a count, whatever the image's size."""

import math
from dataclasses import dataclass

import numpy as np

from synthplants.config.settings import constant
from synthplants.core.plant import Plant


@dataclass(frozen=True)
class Counting:
    """Both limits are free of the image's size, since blur is given as a share of it."""

    min_share: float = constant(
        0, 1, "An organ counts if it shows this share of what its plant's largest of that kind shows", default=0
    )
    min_blur_radii: float = constant(
        0, 20, "And if it shows as much as a disc whose radius is so many sigmas of the lens's blur", default=0
    )


def too_small_to_count(plant: Plant, areas: np.ndarray, counting: Counting, blur_px: float) -> np.ndarray:
    """int (n,): the ids of organs that show, but too little. areas: pixels by id. blur_px: the blur's sigma."""
    if not (counting.min_share or counting.min_blur_radii):
        return np.zeros(0, int)
    lost_in_blur = math.pi * (counting.min_blur_radii * blur_px) ** 2
    small = [np.zeros(0, int)]
    for kind in {group.kind for group in plant.organs}:
        groups = [group for group in plant.organs if group.kind == kind]
        ids = np.concatenate([group.ids for group in groups]).astype(int)
        owners = np.concatenate([group.fields.get("plant", np.ones(len(group.ids))) for group in groups]).astype(int)
        shown, largest = areas[ids], np.zeros(owners.max(initial=0) + 1)
        np.maximum.at(largest, owners, shown)
        small.append(ids[(shown > 0) & (shown < np.maximum(counting.min_share * largest[owners], lost_in_blur))])
    return np.concatenate(small)
