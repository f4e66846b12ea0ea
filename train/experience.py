"""Records what a model's training images were like, so that it can tell photographs that are not."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from synthplants.inference.doubt.experience import Experience
from synthplants.inference.model import Model
from synthplants.runtime.progress import progress_bar
from synthplants.train.batches import HELD_OUT, Batches

# One image is described for so many that were learnt from, within these limits, so a short trial stays short.
_EXAMPLES_FOR_EACH, _FEWEST, _MOST = 100, 6, 160
_FIRST_INDEX = HELD_OUT + 2**40  # past any that validation uses
_VIEWS_APART = 6  # a plant's views are taken this far apart, since growing a tree costs more than a view of it


def with_experience(model: Model, batches: Batches, examples: int) -> Model:
    """examples: how many it has learnt from."""
    count = min(max(examples // _EXAMPLES_FOR_EACH, _FEWEST), _MOST)
    # Training images are at the scale that a model with a fixed one brings photographs to.
    looking = model.with_photo_scale(1) if model.photo_scale != 1 else model
    descriptions = []
    with progress_bar("Describing the training images", count) as advance:
        for image in _images(batches, count):
            descriptions.append(looking.describe(image, looking.count_or_segment(image)))
            advance()
    return replace(model, experience=Experience.of(descriptions))


def _images(batches: Batches, count: int) -> Iterator[np.ndarray]:
    """About so many, from each source and from the photographs by their share of a batch."""
    rows = batches.photo_rows + sum(source.rows for source in batches.sources)
    for source in batches.sources:
        step = _VIEWS_APART if source.samples.pipeline.schedule.first_sample(1) > 1 else 1
        for number in range(-(-count * source.rows // rows)):
            yield source.samples.pipeline.sample(_FIRST_INDEX + number * step).image
    wanted = -(-count * batches.photo_rows // rows)
    for number in range(wanted):  # a few photographs are repeated, so that they have their share
        yield batches.photos[number * len(batches.photos) // wanted].image
