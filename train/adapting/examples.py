"""The user's photographs as training examples: with their own labels, or with those that the model is sure of."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np
from PIL import Image
from scipy import ndimage

from synthplants.datasets.photos import LabelledPhoto
from synthplants.inference.model import Model
from synthplants.inference.models.instances import Instances
from synthplants.inference.results import mask_box
from synthplants.train.adapting.backgrounds import painted_over
from synthplants.train.adapting.pictures import Picture, rescaled, settings_of, sure_labels, training_scale
from synthplants.train.photos import load_photos
from synthplants.train.tasks.labelled import LabelledImage

_SURE_SHARE = 0.6  # of the plants, those that the model is surest of are learnt from
_SURE_MARGIN = 0.1  # in tiles, the organs whose score is this far above the threshold are
_LEAST_SCORE = 0.04  # of the organs that may be taken to make up a true count
_TURNED_COPIES = 64  # about so many examples are made of a few labelled plants
# A lab leaves stalks out if its masks cover less than this share of the thin parts that the model marks.
_STALKS_COVERED = 0.4
_THIN = 0.025  # of the plant's span: half the width of the widest stalk
_LEAST_SHARES = (0.005, 0.01, 0.018, 0.03, 0.045, 0.065, 0.09, 0.12, 0.16)
_MARKED_PERCENTILE = 25  # among the plants, of the smallest leaf's share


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


def with_labs_habits(model: Model, examples: Sequence[LabelledImage]) -> Instances:
    """The model's settings, changed so that synthetic organs are labelled as this lab labels its own.

    Labs differ in whether a leaf has its petiole, and in how small a leaf they still mark.
    """
    settings = settings_of(model)
    masked = [(example, example.instances) for example in examples if example.instances is not None]
    masked = [(example, truth) for example, truth in masked if truth.any()]
    if settings.view != "square" or not masked:
        return settings
    thin = covered = 0
    errors = np.zeros(len(_LEAST_SHARES))
    for example, truth in masked:
        found = model.segment(example.image)
        if not found.count:
            continue
        radius = _THIN * max(found.plants[0].box[2:])
        core = ndimage.distance_transform_edt(found.labels > 0) > radius
        stalks = (found.labels > 0) & (ndimage.distance_transform_edt(~core) > radius + 1.5)
        thin += int(stalks.sum())
        covered += int((truth[stalks] > 0).sum())
        areas = np.array([organ.area_px for organ in found.organs])
        errors += [abs(np.count_nonzero(areas >= share * areas.max()) - example.count) for share in _LEAST_SHARES]
    # A share must beat the model's own by a third of an organ for each plant, since few plants tell little.
    errors += len(masked) / 3 * (np.array(_LEAST_SHARES) > settings.least_share)
    # A share above that of leaves which the lab does mark would mend the count by dropping true leaves.
    marked = np.percentile([_smallest_share(truth) for _, truth in masked], _MARKED_PERCENTILE)
    errors[1:][np.array(_LEAST_SHARES[1:]) > marked] = np.inf
    least_share = max(_LEAST_SHARES[int(errors.argmin())], settings.least_share)
    return replace(settings, least_share=least_share, stalks=settings.stalks and covered >= _STALKS_COVERED * thin)


def _smallest_share(masks: np.ndarray) -> float:
    """The smallest organ's area, as a share of the largest one's."""
    _, areas = np.unique(masks[masks > 0], return_counts=True)
    return float(areas.min() / areas.max())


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
