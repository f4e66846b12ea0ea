"""A labelled photograph's organs as arrays, whichever kind of file labels them.

Coordinates are x, y in the upright photograph's pixels, from its top left corner. Organ k of a
mask, from 1, is row k - 1 of the boxes.
"""

import numpy as np

from synthplants.datasets.photos.labelled import LabelledPhoto
from synthplants.datasets.photos.masks.reading import boxes_of_mask, read_stored_ids
from synthplants.datasets.photos.masks.truth import has_shape_of, holds_classes, read_upright_mask
from synthplants.datasets.photos.shapes.painting import paint
from synthplants.datasets.photos.shapes.record import SHARES, Marks, boxes_round, corners_of
from synthplants.errors import SynthplantsError
from synthplants.imaging.images import photo_size

_LEAST_OVERLAP = 0.3  # of a box with the box round an organ in a mask, as their intersection over their union


def read_boxes(photo: LabelledPhoto) -> np.ndarray | None:
    """float (n, 4, 2): the corners of each organ's box, which may be rotated or of no width.

    With only a mask, the upright boxes round its organs. None if it has neither boxes nor a mask.
    """
    if photo.marks is not None and photo.marks.corners is not None:
        return photo.marks.corners * _scale(photo, photo.marks)
    if photo.mask_path is None:
        return None
    mask = _mask_file(photo)
    return corners_of(boxes_of_mask(mask)) * np.divide(photo_size(photo.path), mask.shape[::-1])


def read_crowds(photo: LabelledPhoto) -> np.ndarray:
    """float (m, 4, 2): boxes round organs that were not told apart."""
    if photo.marks is None or not len(photo.marks.crowds):
        return np.zeros((0, 4, 2))
    return photo.marks.crowds * _scale(photo, photo.marks)


def read_points(photo: LabelledPhoto) -> np.ndarray | None:
    """float (n, 2), if its organs are labelled by points."""
    return None if photo.marks is None else photo.marks.points


def has_instances(photo: LabelledPhoto) -> bool:
    marks = photo.marks
    return photo.mask_path is not None or (marks is not None and (marks.outlines, marks.id_mask) != (None, None))


def read_instances(photo: LabelledPhoto) -> np.ndarray | None:
    """int32 (H, W): 0 for the background and organs from 1; None if it has no masks. A mask file keeps its own size.

    Where outlines overlap, the smaller organ lies on top. A mask of classes gives 1 for all but the background.
    """
    marks = photo.marks
    if marks is not None and marks.outlines is not None:
        size = photo_size(photo.path)
        scale = _scale(photo, marks, size)
        try:
            return paint(marks.outlines, size, scale)
        except ValueError as error:
            raise SynthplantsError(f"{marks.source}, in {photo.name}: {error}.") from None
    if marks is not None and marks.id_mask is not None:
        file, ids = marks.id_mask
        stored = read_stored_ids(file)
        numbers = np.zeros(max([int(stored.max()), *ids]) + 1, np.int32)
        numbers[list(ids)] = np.arange(1, len(ids) + 1)
        return numbers[stored]
    return None if photo.mask_path is None else _mask_file(photo)


def _mask_file(photo: LabelledPhoto) -> np.ndarray:
    assert photo.mask_path is not None
    mask = read_upright_mask(photo.mask_path, photo.path)
    if photo.source != photo.mask_path and holds_classes(mask, photo.mask_path, photo.count):
        return mask.clip(0, 1)
    marks = photo.marks
    if marks is not None and marks.has_other_classes and marks.corners is not None and mask.max() > marks.count:
        size = photo_size(photo.path)
        corners = marks.corners * _scale(photo, marks, size) * np.divide(mask.shape[::-1], size)
        return _organs_in_boxes(mask, boxes_round(corners))
    return mask


def _organs_in_boxes(mask: np.ndarray, boxes: np.ndarray) -> np.ndarray:
    """A mask of objects of every class, as VOC's is, cut down to those in boxes (n, 4); whole if a box fits none."""
    from pycocotools import mask as coco_mask

    objects = boxes_of_mask(mask)
    overlaps = np.reshape(coco_mask.iou(boxes, objects, [0] * len(objects)), (len(boxes), len(objects)))
    best = overlaps.argmax(axis=1)
    if len(set(best)) < len(best) or (overlaps.max(axis=1) < _LEAST_OVERLAP).any():
        return mask
    numbers = np.zeros(len(objects) + 1, np.int32)
    numbers[best + 1] = np.arange(1, len(best) + 1)
    return numbers[mask]


def _scale(photo: LabelledPhoto, marks: Marks, size: tuple[int, int] | None = None) -> np.ndarray:
    """(2,): from the marks' coordinates to the photograph's pixels."""
    if marks.canvas is None:
        return np.ones(2)
    width, height = size or photo_size(photo.path)
    scale = np.divide((width, height), marks.canvas)
    if marks.canvas != SHARES and not has_shape_of(marks.canvas, (width, height)):
        raise SynthplantsError(
            f"{marks.source} gives {photo.name} as {marks.canvas[0]}x{marks.canvas[1]}, but upright it is "
            f"{width}x{height}. Was it turned or cropped after it was labelled, or its EXIF rotation ignored?"
        )
    return scale
