"""A lab's way of labelling rosettes, read off its labels: whether a leaf has its petiole, and which leaves count."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from synthplants.inference.model import Model
from synthplants.inference.models.instances import Instances
from synthplants.inference.results import Segmentation
from synthplants.train.adapting.pictures import Picture, settings_of
from synthplants.train.tasks.labelled import LabelledImage

# A lab leaves stalks out if its masks cover less than this share of the thin parts that the model marks.
_STALKS_COVERED = 0.4
_STALK_RADIUS = 0.025  # half the width of the widest stalk, as a share of the plant's span
_SMALL_BLADE_DEPTH = 0.6  # however small a leaf is, what lies at this share of its greatest depth is blade
# A lab leaves out inconspicuous leaves if the model finds at least this many more on each plant than the lab marks.
_LEAST_EXCESS = 0.75
_SHARES_TRIED = (0.005, 0.01, 0.018, 0.03, 0.045, 0.065, 0.09, 0.12, 0.16)
_CLEAR_SCORE = 0.6  # what scores this much is surely a leaf, so that only its size can make a lab pass over it


@dataclass(frozen=True)
class Habits:
    """stalks, least_share: as in the model's settings, by which synthetic plants are labelled.

    least_prominence: the lab marks the leaves of a photograph that reach this `prominence`; 0 if it marks them all.
    """

    stalks: bool
    least_share: float
    least_prominence: float = 0.0

    def applied_to(self, settings: Instances) -> Instances:
        return replace(settings, stalks=self.stalks, least_share=self.least_share)

    def relabelled(self, found: Segmentation) -> np.ndarray:
        """(H, W): the starting model's masks of one plant, as this lab would have drawn them."""
        prominences = prominence(found)
        is_marked = prominences >= min(self.least_prominence, prominences.max())
        labels = found.labels * np.append(False, is_marked)[found.labels]
        return labels if self.stalks else labels * ~_stalks_of(found)


def habits_of(model: Model, examples: Sequence[LabelledImage], pictures: Sequence[Picture]) -> Habits:
    """model: the starting one, which has not learnt from these examples. pictures: all, with what it found."""
    settings = settings_of(model)
    pairs = [(example, model.segment(example.image)) for example in examples] if settings.view == "square" else []
    pairs = [(example, found) for example, found in pairs if example.count and found.count]
    if not pairs:
        return Habits(settings.stalks, settings.least_share)
    masked = [(example.instances, found) for example, found in pairs if example.instances is not None]
    stalks_covered = np.concatenate([[], *(truth[_stalks_of(found)] > 0 for truth, found in masked)])
    stalks = settings.stalks and bool(stalks_covered.sum() >= _STALKS_COVERED * len(stalks_covered))
    least_prominence = _least_prominence(pairs)
    least_share = _least_share([picture.found for picture in pictures if picture.found.count], least_prominence)
    return Habits(stalks, max(least_share, settings.least_share), least_prominence)


def prominence(found: Segmentation) -> np.ndarray:
    """(organs,): how plainly each shows. People pass over a leaf that is unclear, or small beside the others, or tiny.

    It is the score times the fourth roots of the area in pixels and of the share of the largest leaf's area.
    """
    scores, areas = _scores_and_areas(found)
    return scores * (areas * areas / areas.max()) ** 0.25


def _least_prominence(pairs: Sequence[tuple[LabelledImage, Segmentation]]) -> float:
    """The threshold that as many of the found leaves pass as the lab counts in all."""
    ordered = np.sort(np.concatenate([prominence(found) for _, found in pairs]))
    excess = len(ordered) - sum(example.count for example, _ in pairs)
    return float(ordered[excess - 1 : excess + 1].mean()) if excess >= _LEAST_EXCESS * len(pairs) else 0.0


def _least_share(plants: Sequence[Segmentation], least_prominence: float) -> float:
    """The share of the largest leaf's area that best tells which of the clear leaves reach this prominence."""
    shares, errors = np.array(_SHARES_TRIED), np.zeros(len(_SHARES_TRIED))
    for found in plants:
        scores, areas = _scores_and_areas(found)
        is_large = areas[:, None] >= shares * areas.max()
        disagrees = is_large != (prominence(found) >= least_prominence)[:, None]
        errors += disagrees[scores >= _CLEAR_SCORE].sum(axis=0)
    return _SHARES_TRIED[int(errors.argmin())]


def _scores_and_areas(found: Segmentation) -> tuple[np.ndarray, np.ndarray]:
    return np.array([organ.score for organ in found.organs]), np.array([organ.area_px for organ in found.organs], float)


def _stalks_of(found: Segmentation) -> np.ndarray:
    """bool (H, W): the thin parts of the leaves, which a morphological opening of each leaf takes away."""
    stalks = np.zeros(found.labels.shape, bool)
    radius = _STALK_RADIUS * max(found.plants[0].box[2:])
    for organ_id, window in enumerate(ndimage.find_objects(found.labels), 1):
        leaf = np.pad(found.labels[window] == organ_id, 1)
        depth = ndimage.distance_transform_edt(leaf)
        core = depth > min(radius, _SMALL_BLADE_DEPTH * depth.max())
        stalks[window] |= (leaf & (ndimage.distance_transform_edt(~core) > radius + 1))[1:-1, 1:-1]
    return stalks
