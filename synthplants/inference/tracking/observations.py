"""What is kept of a plant in one frame: a few numbers for each leaf, and no pixels."""

from dataclasses import dataclass

import numpy as np
from PIL import Image, ImageDraw
from scipy.spatial import ConvexHull

from synthplants.inference.models.instances.codes.outlines import meeting_point
from synthplants.inference.results import FoundPlant, Segmentation, inside

_LONGEST_SIDE = 256  # a larger plant is measured on every second, third ... pixel


@dataclass(frozen=True, eq=False)
class Observation:
    """One plant's n leaves in one frame. Lengths are in that frame's pixels, and points are complex: x + iy.

    centre: where the leaves meet. ids: (n,), in the frame's own label image. positions: (n,), of their middles, from
    the centre. reaches: (n,), how far each extends from the centre. areas: (n,).
    overlaps: (n,), how much of other leaves lies within each one's convex hull, as a share of its own area.
    code_scores: (n, codes), log-probabilities; it has no column if the model has no codes.
    """

    frame: int
    centre: complex
    ids: np.ndarray
    positions: np.ndarray
    reaches: np.ndarray
    areas: np.ndarray
    overlaps: np.ndarray
    code_scores: np.ndarray

    @property
    def radius(self) -> float:
        return float(self.reaches.max())


def observe(found: Segmentation, plant: FoundPlant, frame: int) -> Observation:
    organs = [organ for organ in found.organs if organ.plant == plant.number]
    ids, areas = np.array([organ.id for organ in organs]), np.array([organ.area_px for organ in organs], np.float32)
    labels = found.labels[inside(plant.box)]
    step = max(max(labels.shape) // _LONGEST_SIDE, 1)
    rows, columns = np.nonzero(np.isin(labels[::step, ::step], ids))
    # Each organ's own point is added, so that none is lost between the pixels that were sampled.
    owners = np.append(labels[::step, ::step][rows, columns], ids)
    points = plant.box[0] + step * columns + 0.5 + 1j * (plant.box[1] + step * rows + 0.5)
    points = np.append(points, [complex(*organ.point) for organ in organs])[np.argsort(owners, kind="stable")]
    sizes = np.unique(owners, return_counts=True)[1]
    starts = sizes.cumsum() - sizes
    middles = np.add.reduceat(points, starts) / sizes
    centre = meeting_point(points, starts, middles, areas)
    code_scores = [found._code_scores[organ - 1] for organ in ids] if found._code_scores else [[]] * len(ids)
    return Observation(
        frame,
        centre,
        ids,
        (middles - centre).astype(np.complex64),
        np.maximum.reduceat(np.abs(points - centre), starts).astype(np.float32) + 0.5,
        areas,
        np.array([_overlap(labels[::step, ::step], organ_id) for organ_id in ids], np.float32),
        np.array(code_scores, np.float16),
    )


def _overlap(labels: np.ndarray, leaf: int) -> float:
    """A leaf that lies on another cuts a bay into that one's outline, and keeps its own."""
    pixels = np.argwhere(labels == leaf)[:, ::-1]
    if len(pixels) < 4:
        return 0.0
    hull = Image.new("1", labels.shape[::-1])
    corners = pixels[ConvexHull(pixels, qhull_options="QJ").vertices]  # QJ: the pixels may all lie on one line
    ImageDraw.Draw(hull).polygon(corners.ravel().tolist(), fill=1)
    return np.count_nonzero(np.asarray(hull) & (labels > 0) & (labels != leaf)) / len(pixels)
