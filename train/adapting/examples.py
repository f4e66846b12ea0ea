"""The user's photographs as training examples: with their own labels, or with those that the model is sure of."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np
from PIL import Image
from scipy import ndimage

from synthplants.datasets.photos import LabelledPhoto
from synthplants.inference.model import Model
from synthplants.inference.results import mask_box
from synthplants.train.adapting.backgrounds import painted_over
from synthplants.train.adapting.habits import Habits
from synthplants.train.adapting.pictures import Picture, rescaled, sure_labels, training_scale
from synthplants.train.photos import load_photos
from synthplants.train.tasks.labelled import LabelledImage

_SURE_SHARE = 0.6  # of the plants, those that the model is surest of are learnt from
_SURE_MARGIN = 0.1  # in tiles, an organ is learnt from if its score is this far above the threshold
_LEAST_SCORE = 0.04  # of the organs that may be taken to make up a true count
_TURNED_COPIES = 64  # about so many examples are made of a few labelled plants


def labelled_examples(photos: Sequence[LabelledPhoto], model: Model) -> list[LabelledImage]:
    """A plant that has only a count gets the masks of so many of the model's likeliest organs."""
    examples = load_photos(photos, model.architecture, model)
    return [example if example.instances is not None else _with_best_masks(example, model) for example in examples]


def _with_best_masks(example: LabelledImage, model: Model) -> LabelledImage:
    scores = sorted(organ.score for organ in model.segment(example.image, min_score=_LEAST_SCORE).organs)
    if not 0 < example.count <= len(scores):
        return example
    found = model.segment(example.image, min_score=scores[-example.count])
    return replace(example, instances=found.labels) if found.count == example.count else example


def with_turned_copies(examples: Sequence[LabelledImage], rng: np.random.Generator) -> list[LabelledImage]:
    """Training only mirrors photographs and turns them by quarters, which is too little for five of them."""
    copies = list(examples)
    for example in [example for example in examples for _ in range(_TURNED_COPIES // len(examples))]:
        if example.instances is None:
            copies.append(example)
            continue
        angle = rng.uniform(0, 90)
        image = Image.fromarray(example.image).rotate(angle, Image.Resampling.BICUBIC, expand=True)
        labels = np.array(Image.fromarray(example.instances.astype(np.int32)).rotate(angle, expand=True), np.uint16)
        copies.append(replace(example, image=np.array(image), instances=labels, box=mask_box(labels)))
    return copies


def labelled_as_the_lab_would(pictures: Sequence[Picture], habits: Habits) -> list[LabelledImage]:
    """pictures: with what the starting model found in them."""
    relabelled = [(picture.image, habits.relabelled(picture.found)) for picture in pictures if picture.found.count]
    return [
        LabelledImage(image, len(np.unique(labels[labels > 0])), labels, box=mask_box(labels))
        for image, labels in relabelled
    ]


def self_labelled(pictures: Sequence[Picture], model: Model) -> list[LabelledImage]:
    """Self-training: what the model finds with all its flips and scales teaches it to find that in each alone."""
    if model.takes_tiles:
        return _self_labelled_tiles(pictures, model)
    plants = [picture for picture in pictures if picture.found.count]
    plants.sort(key=lambda picture: -np.mean([organ.score for organ in picture.found.organs]))
    return [
        LabelledImage(picture.image, picture.found.count, picture.found.labels, box=picture.found.plants[0].box)
        for picture in plants[: round(_SURE_SHARE * len(plants))]
    ]


def _self_labelled_tiles(pictures: Sequence[Picture], model: Model) -> list[LabelledImage]:
    """Weak organs are painted over, so that they are taught neither as organs nor as background."""
    scales = model.photo_scale, training_scale(pictures, model)  # the pyramid will see them at both
    examples = []
    for picture, scale in product(pictures, dict.fromkeys(scales)):
        sure = sure_labels(model, picture.found, _SURE_MARGIN)
        weak = ndimage.binary_dilation((picture.found.labels > 0) & (sure == 0), iterations=2) & (sure == 0)
        labels = rescaled(sure, scale)
        boxes = scale * np.array([(0, 0, 0, 0), *(organ.box for organ in picture.found.organs)], float)
        extents = np.hstack([boxes[:, :2], boxes[:, :2] + boxes[:, 2:]])
        image = rescaled(painted_over(picture.image, weak), scale)
        examples.append(LabelledImage(image, len(np.unique(labels[labels > 0])), labels, extents=extents))
    return examples
