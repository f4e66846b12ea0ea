"""The user's photographs with their plants taken out."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from PIL import Image
from scipy import ndimage

from synthplants.inference.models.flips import MIRROR_FLIPS
from synthplants.inference.results import mask_box
from synthplants.runtime.files import save_picture
from synthplants.train.adapting.pictures import rescaled

_BACKGROUNDS = 32
_FEWEST_PHOTOS = 10  # if there are enough, only the half with the smallest plants are taken
_MARGIN = 0.035  # round the plant, as a share of its span, for its blurred rim and the shadow beside it
# A pixel is a part of the plant that the model left out if it joins the plant, and its colour is nearer to the plant's
# than this share of its distance from the ground's.
_PLANT_LIKE = 0.9


def write_backgrounds(
    folder: Path, pictures: Sequence[tuple[np.ndarray, np.ndarray]], size: tuple[int, int], reach: float
) -> None:
    """pictures: images and their labels. reach: how far, in spans, unlabelled parts such as awns may stand out.

    Those with the least to paint over are taken. Too few are made up with their mirror images.
    """
    folder.mkdir(parents=True, exist_ok=True)
    by_cover = sorted((pair for pair in pictures if pair[1].any()), key=lambda pair: np.mean(pair[1] > 0))
    empty = []
    for image, labels in by_cover[: min(max(len(by_cover) // 2, _FEWEST_PHOTOS), _BACKGROUNDS)]:
        scale = min(max(size) / max(labels.shape), 1)
        image, labels = rescaled(image, scale), rescaled(labels, scale)
        empty.append(painted_over(image, _whole_plant(image, labels > 0, reach)))
    mirrored = [flip.apply(image) for flip in MIRROR_FLIPS for image in empty]
    for number, image in enumerate(mirrored[:_BACKGROUNDS], 1):
        save_picture(Image.fromarray(np.ascontiguousarray(image)), folder / f"{number:02d}.png")


def _whole_plant(image: np.ndarray, organs: np.ndarray, reach: float) -> np.ndarray:
    box = mask_box(organs)
    if box is None or organs.all():
        return organs
    span, distances = max(box[2:]), ndimage.distance_transform_edt(~organs)
    colours = ndimage.gaussian_filter(image.astype(np.float32), (0.7, 0.7, 0))
    near = distances < reach * span + 2
    plant, ground = (np.median(colours[where], axis=0) for where in (organs, near & ~organs))
    is_like = np.linalg.norm(colours - plant, axis=2) < _PLANT_LIKE * np.linalg.norm(colours - ground, axis=2)
    joined = ndimage.binary_dilation(organs, iterations=2) | (is_like & near)
    whole = ndimage.binary_propagation(organs, np.ones((3, 3)), ndimage.binary_dilation(joined))
    return ndimage.distance_transform_edt(~whole) <= _MARGIN * span + 1


def painted_over(image: np.ndarray, hole: np.ndarray) -> np.ndarray:
    """With the pixels of `hole` (H, W) mirrored from beyond its nearest edge, which keeps the ground's grain."""
    if hole.all():
        return np.broadcast_to(np.median(image[0], axis=0), image.shape).astype(np.uint8)
    image, hole = image.copy(), hole.copy()
    while hole.any():
        nearest = ndimage.distance_transform_edt(hole, return_distances=False, return_indices=True)[:, hole]
        own = np.array(np.nonzero(hole))
        sources = np.clip(2 * nearest - own, 0, np.array(hole.shape)[:, None] - 1)
        usable = ~hole[tuple(sources)]
        if not usable.any():
            sources, usable = nearest, ~usable
        image[tuple(own[:, usable])] = image[tuple(sources[:, usable])]
        hole[tuple(own[:, usable])] = False
    return image
