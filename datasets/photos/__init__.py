"""Real photographs, their counts, boxes and masks. Nothing here needs torch but `PhotoDataset`."""

from synthplants.datasets.photos.finding.pictures import find_photos
from synthplants.datasets.photos.labelled import LabelledPhoto, labelled_photos
from synthplants.datasets.photos.masks.reading import read_leaf_mask
from synthplants.datasets.photos.organs import read_boxes, read_instances, read_points
from synthplants.imaging.images import read_photo

__all__ = [
    "LabelledPhoto",
    "find_photos",
    "labelled_photos",
    "read_boxes",
    "read_instances",
    "read_leaf_mask",
    "read_photo",
    "read_points",
]
