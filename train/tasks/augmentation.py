"""Augmentations of training examples, for what the renderers do not give."""

from dataclasses import dataclass, replace

import numpy as np
from PIL import Image

from synthplants.config.drawing import between, draw
from synthplants.inference.models.flips import Flip
from synthplants.inference.results import Box
from synthplants.train.tasks.labelled import LabelledImage

_CLOSE_CROP_CHANCE = 0.35
_WIDEST_CROP_MARGIN = 0.2  # as a share of the plant's span


@dataclass(frozen=True)
class ColorPatches:
    patches: float = between(3, 14, "Patches across the crop")
    light: float = between(0, 0.2, "Standard deviation of their brightness, as a logarithm")
    color: float = between(0, 0.08, "The same of each channel")


COLOR_PATCHES = ColorPatches()


def with_color_patches(crop: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """With soft patches of light and colour. Leaves tint what is near them, and the renderers bounce no light."""
    drawn = draw(COLOR_PATCHES, rng)
    grid = (int(drawn.patches),) * 2
    logs = drawn.light * rng.standard_normal((*grid, 1)) + drawn.color * rng.standard_normal((*grid, 3))
    patches = Image.fromarray(np.minimum(128 * np.exp(logs), 255).astype(np.uint8))
    gain = np.asarray(patches.resize(crop.shape[1::-1], Image.Resampling.BILINEAR), np.uint16)
    return np.minimum(crop * gain >> 7, 255).astype(np.uint8)


def random_close_crop(image: np.ndarray, plant: Box, rng: np.random.Generator) -> Box:
    """The part of an image that a photograph has: all of it, or what is left when it is cropped close to the plant."""
    height, width = image.shape[:2]
    if rng.random() >= _CLOSE_CROP_CHANCE:
        return 0, 0, width, height
    x, y, w, h = plant
    left, top, right, bottom = (_WIDEST_CROP_MARGIN * max(w, h) * rng.random(4) ** 1.5).astype(int).tolist()
    left, top = max(x - left, 0), max(y - top, 0)
    return left, top, min(x + w + right, width) - left, min(y + h + bottom, height) - top


def augmented_photo(photo: LabelledImage, rng: np.random.Generator) -> LabelledImage:
    """Flipped and recoloured at random, since sets of real photographs are small."""
    flip, box, (height, width) = Flip.random(rng), photo.box, photo.image.shape[:2]
    if box is not None:
        x, y, w, h = box
        left, top, right, bottom = flip.apply_to_boxes(np.array([x, y, x + w, y + h]), width, height).tolist()
        box = left, top, right - left, bottom - top
    exposure, color_cast = rng.normal(0, 0.12), rng.normal(0, 0.04, 3)
    gains = np.exp(exposure + color_cast).astype(np.float32)
    image = np.minimum(flip.apply(photo.image) * gains, 255).astype(np.uint8, order="C")
    instances = None if photo.instances is None else np.ascontiguousarray(flip.apply(photo.instances))
    extents = None if photo.extents is None else flip.apply_to_boxes(photo.extents, width, height)
    return replace(photo, image=image, instances=instances, box=box, extents=extents)
