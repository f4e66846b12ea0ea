"""The segmenter's targets for one view."""

import numpy as np

from synthplants.train.tasks.base import Row
from synthplants.train.tasks.targets import gaussian_maps, meeting_edges, organ_centres

MOST_KEYS = 48  # at most this many organs of a view are in the matching loss
_POINTS = 512  # pixels that are sampled from a view for that loss
# The chance that an organ's key is dropped. Its pixels must then match none, as when its centre is missed.
_KEY_DROPOUT = 0.08
# Peaks are not exact, so a key is read off its organ's centre, by this share of the organ's width as a sigma.
_KEY_JITTER = 0.08
# Scores weigh small organs like large ones, so their pixels are sampled more: 0 is every pixel alike, 1 every organ.
_SMALL_ORGAN_FAVOUR = 0.7


def organ_targets(
    instances: np.ndarray, body: np.ndarray, counted: np.ndarray, extents: np.ndarray | None, rng: np.random.Generator
) -> Row:
    """instances, body: (H, W). counted: bool for each id; the others are foreground, but no organ.
    extents: (ids, 4), the targets of whole boxes, or None.

    Gives maps, and for the matching: keys (MOST_KEYS, 2) and points (_POINTS, 2), x and y in pixels; has_key;
    key_ids, each key's organ; and each point's owner: the index of its key, MOST_KEYS for none, or -1 if the view
    is empty.
    """
    height, width = instances.shape
    centres = organ_centres(instances, body, len(counted), True)
    ids = np.flatnonzero(counted & (centres[:, 2] > 0))
    density, peaks = gaussian_maps(centres[ids], height // 2, width // 2)

    keyed = rng.permutation(ids[rng.random(len(ids)) > _KEY_DROPOUT])[:MOST_KEYS]
    keys = np.zeros((MOST_KEYS, 2), np.float32)
    scatter = _KEY_JITTER * np.sqrt(centres[keyed, 2:]) * rng.standard_normal((len(keyed), 2))
    keys[: len(keyed)] = centres[keyed, :2] + scatter
    key_of = np.full(len(counted), MOST_KEYS)
    key_of[keyed] = np.arange(len(keyed))

    points, owners = np.zeros((_POINTS, 2), np.float32), np.full(_POINTS, -1)
    pixels = np.flatnonzero(instances)
    if len(pixels):
        organs = instances.ravel()[pixels]
        weights = np.maximum(np.bincount(organs, minlength=len(counted)), 16) ** -_SMALL_ORGAN_FAVOUR
        cumulative = weights[organs].cumsum()
        chosen = np.searchsorted(cumulative, (np.arange(_POINTS) + rng.random()) / _POINTS * cumulative[-1])
        chosen = np.minimum(chosen, len(pixels) - 1)
        points[:, 1], points[:, 0] = np.divmod(pixels[chosen], width)
        owners[:] = key_of[organs[chosen]]
    row = {
        "density": density,
        "centres": peaks,
        "edges": meeting_edges(instances) > 0,
        "mask": instances > 0,
        "keys": keys,
        "has_key": np.arange(MOST_KEYS) < len(keyed),
        "key_ids": np.pad(keyed, (0, MOST_KEYS - len(keyed))),
        "points": points + np.float32(0.5),
        "owners": owners,
    }
    if extents is not None:
        row["extents"] = np.zeros((MOST_KEYS, 4), np.float32)
        row["extents"][: len(keyed)] = extents[keyed]
    return row
