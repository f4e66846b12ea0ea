"""Knows a mask that was smoothed or saved with loss, whose blended values would each pass for a leaf."""

import numpy as np

_LEAST_PIXELS = 24  # fewer blended pixels than this prove nothing
_RAMP_SHARE = 0.4
_NOISY_SHARE = 0.08


def is_blended(mask: np.ndarray, in_colour: bool) -> bool:
    """mask: int (H, W), with 0 for the background, and the other values numbered from 1 in their stored order.

    Organs that are only a pixel or two wide also put a third value between two others, so that alone proves nothing.
    """
    edges = between = outer_edges = ramps = 0
    for rows in (mask, mask.T):
        differs = rows[:, :-1] != rows[:, 1:]
        is_between = differs[:, :-1] & differs[:, 1:] & (rows[:, :-2] != rows[:, 2:])
        before, middle, after = (side[is_between] for side in (rows[:, :-2], rows[:, 1:-1], rows[:, 2:]))
        edges += int(np.count_nonzero(differs))
        between += len(middle)
        outer_edges += int(np.count_nonzero((rows[:, :-1] == 0) != (rows[:, 1:] == 0)))
        # Inwards from the background, smoothed values all rise or all fall. In a sharp mask as many do each.
        ramps += np.sign((before + after - middle)[(before == 0) | (after == 0)]).sum()
    if abs(ramps) >= max(_RAMP_SHARE * outer_edges, _LEAST_PIXELS):
        return True
    if between >= _NOISY_SHARE * edges and _specks(mask) >= max(2 * mask.max(), _LEAST_PIXELS):
        return True
    return in_colour and _has_many_slivers(mask)


def _specks(mask: np.ndarray) -> int:
    """The pixels within organs that are like none of their eight neighbours, as JPEG leaves them."""
    height, width = mask.shape
    middle = mask[1:-1, 1:-1]
    is_speck = middle != 0
    for down, across in np.ndindex(3, 3):
        if (down, across) != (1, 1):
            neighbour = mask[down : height - 2 + down, across : width - 2 + across]
            is_speck &= (neighbour != middle) & (neighbour != 0)
    return int(np.count_nonzero(is_speck))


def _has_many_slivers(mask: np.ndarray) -> bool:
    """Blending makes many colours that nowhere fill even 2 x 2 pixels."""
    corner = mask[:-1, :-1]
    is_solid = (corner == mask[1:, :-1]) & (corner == mask[:-1, 1:]) & (corner == mask[1:, 1:])
    solid = int(np.count_nonzero(np.bincount(corner[is_solid])))
    return int(mask.max()) + 1 - solid > max(8, solid)
