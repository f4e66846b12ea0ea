"""Finds the leaves in a cut-out, or in a scan on a plain ground."""

from pathlib import Path

import numpy as np
from PIL import Image
from scipy import ndimage

from synthplants.errors import SynthplantsError
from synthplants.imaging.deep import Deep
from synthplants.imaging.images import decode, read_photo

_SEARCH_SIDE = 1600  # a larger picture is reduced to this before it is searched
_LEAF_SIDE = 400  # each leaf is then scaled to this, so that later steps need not know its size
_MARGIN = 4  # pixels of ground kept round it
_LEAST_SIDE, _LEAST_AREA = 16, 60  # in pixels; anything smaller has no outline to speak of
_SMALLEST_LEAF = 0.05  # of the largest thing's area; smaller things are specks
_LARGEST_GLINT = 0.005  # of a scanned leaf's area; smaller patches of the ground's colour are not holes
_BRIGHTNESS_WEIGHT = 0.35  # a shadow changes the ground's brightness, so that counts for less than its hue
_LEAST_CONTRAST = 12  # levels of 255 between a leaf and the ground
_PLAIN_SHARE = 0.7  # of a scan's border must have the ground's colour
_RECTANGLE_FILL = 0.93  # a thing that fills this much of a box is a ruler, a tag or a card
_LEAST_COLOR = 12  # levels between the highest and lowest channel of anything but a grey thing, such as a coin

Cutout = tuple[np.ndarray, np.ndarray]  # colours, uint8 (H, W, 3), and the leaf's mask, bool (H, W)


def cut_out_leaves(file: Path) -> list[Cutout]:
    """Each leaf in a picture, in reading order. Raises SynthplantsError, naming the file, if there is none."""
    photo, alpha = Image.fromarray(read_photo(file)), _alpha(file)
    factor = -(-max(photo.size) // _SEARCH_SIDE)
    colors = np.asarray(photo.reduce(factor))
    if alpha is None:
        mask = _unlike_the_ground(colors, file)
    else:
        mask = np.asarray(alpha.reduce(factor)) > np.asarray(alpha).max() / 2

    labels, _ = ndimage.label(mask, np.ones((3, 3)))
    areas = np.bincount(labels.ravel())[1:]
    things = []
    for index, (rows, columns) in enumerate(ndimage.find_objects(labels)):
        own = labels[rows, columns] == index + 1
        if areas[index] >= max(_SMALLEST_LEAF * areas.max(), _LEAST_AREA) and max(own.shape) >= _LEAST_SIDE:
            things.append(_scaled(colors[rows, columns], own if alpha is not None else _without_glints(own)))
    if not things:
        raise SynthplantsError(
            f"{file}: it shows no leaf of {_LEAST_SIDE} pixels or more. "
            "Give a cut-out with a transparent ground, or a scan on a plain ground of another colour."
        )
    return [thing for thing in things if not _is_equipment(*thing)] or things


def _alpha(file: Path) -> Image.Image | None:
    """The picture's opacity, or None if it has no transparent ground."""
    picture = decode(file)
    if isinstance(picture, Deep):
        opacity = picture.alpha
    else:
        opacity = np.asarray(picture.convert("RGBA"))[..., 3] if picture.has_transparency_data else None
    if opacity is None or opacity.min() > opacity.max() / 2:
        return None
    return Image.fromarray(opacity.astype(np.float32))


def _unlike_the_ground(colors: np.ndarray, file: Path) -> np.ndarray:
    """bool (H, W). The ground's colour is that of most of the border."""
    on_border = np.ones(colors.shape[:2], bool)
    on_border[1:-1, 1:-1] = False
    change = colors - np.median(colors[on_border], axis=0).astype(np.float32)
    brighter = change.mean(axis=2)
    contrast = np.hypot(np.linalg.norm(change - brighter[..., None], axis=2), _BRIGHTNESS_WEIGHT * brighter)
    contrast = ndimage.gaussian_filter(contrast, 0.7)  # against noise
    clear = contrast[contrast > _LEAST_CONTRAST]
    # Well above shadows and the ground's grain, and low enough to keep a pale stalk.
    mask = contrast > max(0.4 * np.median(clear) if len(clear) else 0, _LEAST_CONTRAST)
    if mask[on_border].mean() > 1 - _PLAIN_SHARE:
        raise SynthplantsError(
            f"{file}: its ground is neither transparent nor plain. "
            "Cut the leaf out, or scan it with a margin of one colour all round."
        )
    return mask


def _without_glints(mask: np.ndarray) -> np.ndarray:
    holes, _ = ndimage.label(ndimage.binary_fill_holes(mask) & ~mask)
    is_glint = np.bincount(holes.ravel()) < _LARGEST_GLINT * mask.sum()
    return mask | (is_glint[holes] & (holes > 0))


def _scaled(colors: np.ndarray, mask: np.ndarray) -> Cutout:
    """At the working size. The leaf's colours are spread outwards from just inside its rim, to leave no fringe."""
    colors, mask = np.pad(colors, ((1, 1), (1, 1), (0, 0))), np.pad(mask, 1)
    depth = ndimage.distance_transform_edt(mask)
    pure = depth >= min(2 + max(mask.shape) / _LEAF_SIDE, depth.max() / 2)
    rows, columns = ndimage.distance_transform_edt(~pure, return_distances=False, return_indices=True)
    height, width = (max(round(side * _LEAF_SIDE / max(mask.shape)), 1) for side in mask.shape)

    def resized(pixels: np.ndarray) -> np.ndarray:
        return np.asarray(Image.fromarray(pixels).resize((width, height), Image.Resampling.BILINEAR))

    margin = (_MARGIN, _MARGIN)
    return (
        np.pad(resized(colors[rows, columns]), (margin, margin, (0, 0)), "edge"),
        np.pad(resized(mask.astype(np.float32)) > 0.45, _MARGIN),
    )


def _is_equipment(colors: np.ndarray, mask: np.ndarray) -> bool:
    """Whether a thing is grey or rectangular, as what lies beside leaves on a scanner is."""
    if not mask.any() or np.ptp(colors[mask].mean(axis=0)) < _LEAST_COLOR:
        return True
    filled = ndimage.binary_fill_holes(mask)
    rows, columns = np.nonzero(filled & ~ndimage.binary_erosion(filled))
    turned = (columns + 1j * rows) * np.exp(1j * np.radians(np.arange(0, 90, 0.5)))[:, None]
    smallest_box = (np.ptp(turned.real, axis=1) * np.ptp(turned.imag, axis=1)).min()
    return bool(filled.sum() > _RECTANGLE_FILL * smallest_box)
