"""From the segmenter's maps of one view to its organs, and their number."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import torch
from torch.nn import functional

from synthplants.errors import SynthplantsError
from synthplants.inference.models.base import log_density, peaks
from synthplants.inference.models.flips import Flip, flipped_back, flipped_copies
from synthplants.inference.models.instances.layers import (
    CELL,
    Maps,
    Segmenter,
    match_logits,
    vectors,
    whole_boxes,
)

# Peaks of the centre map above this score are candidate organs.
_PEAK_THRESHOLD = 0.04
_MOST_PEAKS_IN_A_VIEW = 400
# Two peaks are of one organ if the Dice score of their masks is above this.
_SAME_ORGAN_DICE = 0.6
# A pixel with a lower probability of being foreground is not matched to any organ, which saves most of the work.
_LEAST_MATCHED_FOREGROUND = 0.05
# The density map's share in a soft count. It sees organs whose peaks have merged, and the peaks are the more exact.
_DENSITY_WEIGHT = 0.35


@dataclass(frozen=True, eq=False)
class ViewPrediction:
    """The n organs that a view may show, the likeliest first.

    density_count: the sum of the density map. scores: (n,). points: (n, 2), x and y from 0 to 1 across the view.
    foreground: (H, W), the probability that a pixel is any organ's.
    matches: (flips, P, n), the logits that each of the P pixels above the foreground threshold is each organ's.
    extents: (n, 4), the left, top, right and bottom of whole organs, as `points` are; None if the model gives none.
    features: (flips, C, H / 4, W / 4), for the code reader; None if the model has none.
    """

    density_count: float
    scores: np.ndarray
    points: np.ndarray
    foreground: torch.Tensor
    matches: torch.Tensor
    extents: np.ndarray | None
    features: torch.Tensor | None = None

    @property
    def on_plant(self) -> torch.Tensor:
        """bool (H, W): the P pixels that are matched to organs."""
        return self.foreground > _LEAST_MATCHED_FOREGROUND

    def pixel_probabilities(self, count: int) -> torch.Tensor:
        """(count, P): the probability that a pixel is each organ's, if only the first `count` organs exist."""
        # The organs' axis is put before the pixels', because a softmax along a short last axis is slow.
        with_none = functional.pad(self.matches[:, :, :count].mT, (0, 0, 0, 1)).contiguous()
        return with_none.softmax(1).mean(0)[:count] * self.foreground[self.on_plant]

    def probabilities(self, count: int) -> torch.Tensor:
        """(count, H, W): the same for the whole view."""
        probabilities = torch.zeros(count, *self.foreground.shape)
        probabilities[:, self.on_plant] = self.pixel_probabilities(count)
        return probabilities


def predict_view(
    segmenter: Segmenter, view: np.ndarray, level: np.ndarray, flips: Sequence[Flip], least_score: float = 0.0
) -> ViewPrediction:
    """view: uint8 (H, W, 3), sides multiples of 16. level: its white level (3,).

    flips: the test-time augmentation. The maps of these copies of the view are averaged.
    least_score: weaker organs are left out, which saves time and changes no other organ.
    """
    device = next(segmenter.parameters()).device
    images = flipped_copies(torch.tensor(view, device=device), flips)
    maps = segmenter(images, torch.tensor(level[None], device=device))
    maps = Maps(**{name: planes.cpu() for name, planes in vars(maps).items() if planes is not None})
    if not maps.density.isfinite().all():
        raise SynthplantsError("The network gives no finite answer: its weights are damaged, or training diverged.")

    def unflipped(planes: torch.Tensor) -> torch.Tensor:
        return flipped_back(planes, flips)

    density_count = log_density(maps.density).exp().sum((1, 2)).mean().item()
    foreground = unflipped(maps.mask.sigmoid()).mean(0)
    centres = unflipped(maps.centre.sigmoid()).mean(0)
    rows, columns = peaks(centres, _PEAK_THRESHOLD, _MOST_PEAKS_IN_A_VIEW)
    is_wanted = centres[rows, columns] >= least_score
    rows, columns = rows[is_wanted], columns[is_wanted]
    on_plant = foreground > _LEAST_MATCHED_FOREGROUND

    positions = _cell_middles(*centres.shape)
    keys = unflipped(vectors(maps.key.movedim(1, -1), positions).movedim(-1, 1))[:, :, rows, columns]
    embeddings = vectors(maps.embedding.movedim(1, -1), positions).movedim(-1, 1)
    embeddings = unflipped(functional.interpolate(embeddings, scale_factor=CELL, mode="bilinear"))[:, :, on_plant]
    strictness = unflipped(maps.strictness)[:, rows, columns]
    matches = match_logits(embeddings.transpose(1, 2), keys.transpose(1, 2), strictness)

    kept = _distinct_peaks(matches.sigmoid().mean(0) * foreground[on_plant][:, None])
    rows, columns, cells = rows[kept], columns[kept], torch.tensor(centres.shape[::-1])
    points, extents = positions[rows, columns], None
    if maps.extent.shape[1]:
        values = unflipped(maps.extent)[:, :, rows, columns].transpose(1, 2)
        values = torch.stack([_unflipped_extents(own, flip) for flip, own in zip(flips, values, strict=True)]).mean(0)
        extents = (whole_boxes(values, points) / cells.repeat(2)).numpy()
    scores = centres[rows, columns].numpy()
    features = None if maps.features is None else unflipped(maps.features)
    return ViewPrediction(
        density_count, scores, (points / cells).numpy(), foreground, matches[:, :, kept], extents, features
    )


def _unflipped_extents(values: torch.Tensor, flip: Flip) -> torch.Tensor:
    """values: (n, 4), a box's shift in x and y and its two sides, as predicted in a flipped view."""
    values = values[:, [1, 0, 3, 2]] if flip.transposed else values
    return values * torch.tensor([-1 if flip.horizontal else 1, -1 if flip.vertical else 1, 1, 1])


def _cell_middles(rows: int, columns: int) -> torch.Tensor:
    """(rows, columns, 2): x and y."""
    return torch.stack(torch.meshgrid(torch.arange(columns) + 0.5, torch.arange(rows) + 0.5, indexing="xy"), dim=2)


def _distinct_peaks(masks: torch.Tensor) -> list[int]:
    """Non-maximum suppression by masks: the peaks whose mask is neither empty nor like that of a higher peak.

    masks: (P, n), each pixel's probability for each peak, the highest peak first.
    """
    shared = (masks.T @ masks).numpy()
    own = shared.diagonal()
    kept: list[int] = []
    for peak in np.flatnonzero(own >= 1).tolist():
        if (2 * shared[peak, kept] < _SAME_ORGAN_DICE * (own[peak] + own[kept])).all():
            kept.append(peak)
    return kept


def peak_count(prediction: ViewPrediction, threshold: float) -> int:
    """The peaks that reach the threshold, up to as many as the density counts."""
    return min(int((prediction.scores >= threshold).sum()), round(prediction.density_count))


def soft_count(predictions: Sequence[ViewPrediction], threshold: float) -> int:
    """The count from several views of one plant, which small changes to a view hardly move.

    So that a weak peak cannot flicker, it counts as a fraction: a half at the threshold, and a whole at twice that.
    """
    peak_sum = np.mean([np.minimum(view.scores / (2 * threshold), 1).sum() for view in predictions])
    density = np.mean([view.density_count for view in predictions])
    return round(float((1 - _DENSITY_WEIGHT) * peak_sum + _DENSITY_WEIGHT * density))
