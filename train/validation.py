"""Runs a model on synthetic images, to test it."""

from synthplants.inference.model import Model
from synthplants.inference.results import Counted, Segmentation
from synthplants.train.tasks.labelled import LabelledImage


def find_in_synthetic(model: Model, labelled: LabelledImage) -> Counted | Segmentation:
    if not model.makes_masks:
        return model.count(labelled.image)
    if model.takes_tiles:  # these images are at the scale that photographs are brought to
        return model.with_photo_scale(1).segment(labelled.image)
    return model.segment(labelled.image, each_plant=labelled.owners is not None)
