"""Labelled photographs as a PyTorch dataset."""

import copy
from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from PIL import Image, ImageOps
from torch.utils.data import Dataset

from synthplants.config.settings import rules_of
from synthplants.datasets.items import Item, Transform, finished, image_tensor, map_tensor
from synthplants.datasets.photos.labelled import LabelledPhoto, labelled_photos
from synthplants.datasets.photos.organs import boxes_of_mask, has_instances, read_boxes, read_instances
from synthplants.datasets.photos.shapes.record import corners_of
from synthplants.datasets.photos.titles import kinds_counted
from synthplants.datasets.rows import USUAL_ROWS, MaxObjects, checked_max_objects, padded, row_count
from synthplants.errors import ConfigError, SynthplantsError
from synthplants.imaging.images import File, read_photo
from synthplants.pipeline import PipelineSettings

_ROW_TARGETS = ("boxes", "corners", "masks")
_TARGETS = ("instances", *_ROW_TARGETS, "counts", "source")


class PhotoDataset(Dataset[Any]):
    """A folder of photographs with true counts. Its items have the keys of the synthetic datasets'.

    labels, kind, column: as for `labelled_photos`. `count` is the true count, and so is `leaf_count`,
    whatever the kind. size: one side or "640x480"; photographs are scaled to fit and padded with black.
    None keeps each one's size. targets: "instances" (H, W); "masks" (M, H, W); "boxes" (M, 4) upright, as
    x1, y1, x2, y2, at least a pixel wide; "corners" (M, 4, 2) the boxes as labelled, rotated or not;
    "counts", the count under its kind's name; "source", which is "photo". `labels` (M,) is 1 for an organ.
    max_objects: M. "auto" is 64 or the folder's largest count, and None pads nothing.
    `photos[item["index"]]` says which file an item is.
    """

    def __init__(
        self,
        folder: File,
        labels: File | None = None,
        *,
        size: int | str | None = 256,
        targets: Sequence[str] = (),
        transform: Transform | None = None,
        kind: str | None = None,
        column: str | int | None = None,
        max_objects: MaxObjects = "auto",
    ) -> None:
        rule = rules_of(PipelineSettings)["size"]
        try:
            self._size = None if size is None else rule.parse(size)
        except ValueError as error:
            raise ConfigError(f"size={size}: {error}. Allowed: {rule.allowed}, or None.") from None
        self._targets = {targets} if isinstance(targets, str) else set(targets)
        if unknown := self._targets.difference(_TARGETS):
            raise ConfigError(f"targets: photographs have no {min(unknown)}. Allowed: {', '.join(_TARGETS)}.")
        self.photos = labelled_photos(folder, labels, kind=kind, column=column)
        self._transform, self._max_objects = transform, checked_max_objects(max_objects)
        self._kind = kind
        self._check_labels()
        # 64 at least, as in the synthetic datasets, so that their items have the same shapes as these.
        counts = (max(photo.count, photo.marks.count if photo.marks else 0) for photo in self.photos)
        self._usual_rows = max([USUAL_ROWS, *counts])

    def __len__(self) -> int:
        return len(self.photos)

    def __getitem__(self, index: int) -> Any:
        photo = self.photos[index]
        image = read_photo(photo.path)
        item: Item = {
            "image": image_tensor(self._fitted(image, Image.Resampling.BILINEAR)),
            "count": photo.count,
            "leaf_count": photo.count,
            "visible_leaf_count": photo.count,  # a person counts what can be seen
            "index": int(index) % len(self),
        }
        if "counts" in self._targets:
            counts = {self._kind or _kind_of(photo): photo.count}
            item.update(counts=counts, visible_counts=dict(counts))
        if "source" in self._targets:
            item["source"] = "photo"
        mask = _mask_of(photo, image) if self._targets & {"instances", "masks"} else None
        if mask is not None and "instances" in self._targets:
            item["instances"] = map_tensor(self._fitted(mask, Image.Resampling.NEAREST))
        if self._targets.intersection(_ROW_TARGETS):
            item.update(self._rows(photo, image, mask if "masks" in self._targets else None))
        return finished(item, self._transform)

    def with_boxes(self) -> Self:
        """For `for_torchvision`: a copy that gives boxes, and any masks too if this one gives no rows at all."""
        other = copy.copy(self)
        other._targets = self._targets | {"boxes"}
        if self._targets.isdisjoint(_ROW_TARGETS) and all(map(_is_counted_by_masks, self.photos)):
            other._targets.add("masks")
        other._check_labels()
        return other

    def _check_labels(self) -> None:
        for photo in self.photos:
            if self._targets & {"instances", "masks"} and not has_instances(photo):
                raise SynthplantsError(f"targets: {photo.path} has no leaf mask.")
            has_boxes = photo.marks is not None and photo.marks.corners is not None
            if self._targets & {"boxes", "corners"} and not has_boxes and photo.mask_path is None:
                raise SynthplantsError(f"targets: {photo.path} has no boxes and no mask.")

    def _rows(self, photo: LabelledPhoto, image: np.ndarray, mask: np.ndarray | None) -> Item:
        """mask: the instance mask at the photograph's size, if each row is to have its part of it."""
        if mask is None or _has_marked_masks(photo):
            corners = read_boxes(photo)
            assert corners is not None
            organ_ids = np.arange(1, len(corners) + 1)
        else:  # a file of boxes beside a mask file need not list the same organs, or in the same order
            corners, organ_ids = corners_of(boxes_of_mask(mask)), np.unique(mask[mask > 0])
            if len(organ_ids) == 1 < photo.count:
                raise SynthplantsError(
                    f"targets: {photo.mask_path} marks {photo.count} organs as one, so it gives no masks for each."
                )
        rows = row_count(len(corners), self._max_objects, photo.path, self._usual_rows)
        size = np.array(image.shape[1::-1])
        frame = size if self._size is None else np.array(self._size)
        fitted = np.round(size * (frame / size).min())  # as `ImageOps.pad` scales and centres it
        corners = corners * (fitted / size) + np.round((frame - fitted) / 2)
        low = corners.min(axis=1).clip(0, frame - 1)
        high = corners.max(axis=1).clip(low + 1, frame)  # detectors refuse a box of no width

        item = {
            "labels": padded(np.ones(len(corners)), (rows,), np.int64),
            "organ_ids": padded(organ_ids, (rows,), np.int64),
        }
        if "boxes" in self._targets:
            item["boxes"] = padded(np.hstack([low, high]), (rows, 4), np.float32)
        if "corners" in self._targets:
            item["corners"] = padded(corners, (rows, 4, 2), np.float32)
        if mask is not None:
            ids = self._fitted(mask, Image.Resampling.NEAREST)
            item["masks"] = padded([ids == organ_id for organ_id in organ_ids], (rows, *ids.shape), np.bool_)
        return item

    def _fitted(self, pixels: np.ndarray, method: Image.Resampling) -> np.ndarray:
        if self._size is None:
            return pixels
        return np.asarray(ImageOps.pad(Image.fromarray(pixels), self._size, method, color=0))


def _has_marked_masks(photo: LabelledPhoto) -> bool:
    """Whether the labels that give its boxes give each box a mask too."""
    return photo.marks is not None and (photo.marks.outlines is not None or photo.marks.id_mask is not None)


def _is_counted_by_masks(photo: LabelledPhoto) -> bool:
    """Any other mask file may show the plant as a whole, and is used only if the user asks for it."""
    return _has_marked_masks(photo) or (photo.mask_path is not None and photo.source == photo.mask_path)


def _kind_of(photo: LabelledPhoto) -> str:
    """The organ that its column's title or its class names, and else the leaf."""
    named = kinds_counted([photo.column] if photo.column else list(photo.marks.classes) if photo.marks else [])
    return named[0] if len(named) == 1 else "leaf"


def _mask_of(photo: LabelledPhoto, image: np.ndarray) -> np.ndarray:
    mask = read_instances(photo)
    assert mask is not None
    if mask.shape != image.shape[:2]:
        raise SynthplantsError(f"{photo.mask_path} is not the size of its photograph, {photo.name}.")
    return mask
