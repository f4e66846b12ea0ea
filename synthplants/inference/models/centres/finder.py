"""How `model=centres` finds the one plant of a photograph, so that its counter sees it large.

A small network marks the cells that hold any of a plant. The search zooms in on the likeliest connected
patch of those. The thresholds were chosen on two komatsuna plants and on synthetic scenes.
"""

from dataclasses import replace

import numpy as np
import torch
from torch.nn import functional

from synthplants.inference.models.flips import ALL_FLIPS, flipped_back, flipped_copies
from synthplants.inference.models.unet import UNet
from synthplants.inference.models.windows import Window
from synthplants.inference.results import Box, mask_box

SIZE = 64  # pixels across a crop, as the network sees it
CELLS = SIZE // 2

# The search begins with these shares of the photograph, round its middle, until one of them shows a plant.
_SEARCHED_SHARES = (1.0, 0.5, 0.25)
# After each step, the next crop's side is this many times that of the box that was found.
_CROP_MARGINS = (1.6, 1.35, 1.35)
# The second crop magnifies the first at most this many times.
_GREATEST_ZOOM = 4
# The probability of a plant that the first crop needs. It is low, since even a speck is worth zooming in on.
_FIRST_CROP_THRESHOLD = 0.02
_LATER_CROP_THRESHOLD = 0.3
# A plant is accepted if it has this probability in every crop of the whole photograph's search.
_EVERY_CROP_THRESHOLD = 0.4
# Any other plant needs this probability in the last crop.
_FINAL_THRESHOLD = 0.95
# A finder that has been trained on few masks is never so sure, so after this many it needs only half of that.
_MASKS_AT_HALF_THRESHOLD = 10_000
# A cell belongs to a patch if it has this share of the crop's highest probability.
_PATCH_SHARE = 0.3
# A patch at the frame's edge weighs exp(-6 / 4) of one in the middle.
_CENTRE_PREFERENCE = 6


def finder_network() -> UNet:
    return UNet((16, 32, 48, 64), priors=(-2.0,))


def find_plant(network: UNet, image: np.ndarray, masks_seen: float) -> Box | None:
    """The box of the most prominent plant. One too small to show in the whole picture is sought nearer the middle."""
    height, width = image.shape[:2]
    final_threshold = _FINAL_THRESHOLD * masks_seen / (masks_seen + _MASKS_AT_HALF_THRESHOLD)
    for share in _SEARCHED_SHARES:
        window = Window.around((0, 0, width, height), share)
        if (share == 1 or window.side >= SIZE) and (found := _zoom_in(network, image, window)):
            box, highest = found
            if highest[-1] > final_threshold or (share == 1 and min(highest) > _EVERY_CROP_THRESHOLD):
                return box
    return None


def _zoom_in(network: UNet, image: np.ndarray, window: Window) -> tuple[Box, list[float]] | None:
    """The likeliest patch's box, tightened by closer crops, and each crop's highest probability of a plant."""
    height, width = image.shape[:2]
    device = next(network.parameters()).device
    highest = []
    for step, margin in enumerate(_CROP_MARGINS):
        logits = network(flipped_copies(torch.tensor(window.image(image, SIZE), device=device), ALL_FLIPS))
        probability = flipped_back(logits[:, 0].sigmoid(), ALL_FLIPS).mean(0).cpu()
        highest.append(probability.max().item())
        cells = _main_patch(probability, _PATCH_SHARE * highest[-1])
        if cells is None or highest[-1] < (_LATER_CROP_THRESHOLD if step else _FIRST_CROP_THRESHOLD):
            return None
        left, top, columns, rows = cells
        xs, ys = window.to_picture(np.array([left, left + columns]) / CELLS, np.array([top, top + rows]) / CELLS)
        xs, ys = xs.clip(0, width).round(), ys.clip(0, height).round()
        box = int(xs[0]), int(ys[0]), max(int(xs[1] - xs[0]), 1), max(int(ys[1] - ys[0]), 1)
        closer = Window.around(box, margin)
        window = closer if step else replace(closer, side=max(closer.side, window.side / _GREATEST_ZOOM))
    return box, highest


def _main_patch(probability: torch.Tensor, threshold: float) -> Box | None:
    """The cells of the largest and most central patch, bridging gaps of a few cells."""
    from scipy import ndimage  # only here, so that other models start without it

    plant = probability > threshold
    if not plant.any():
        return None
    near = functional.max_pool2d(plant[None].float(), 3, 1, 1)[0]
    patches = torch.from_numpy(ndimage.label(near.numpy(), structure=np.ones((3, 3)))[0])
    offset = (torch.arange(CELLS) + 0.5) / CELLS - 0.5
    central = torch.exp(-_CENTRE_PREFERENCE * (offset[:, None] ** 2 + offset**2))
    best = torch.bincount(patches[plant].long(), (probability * central)[plant]).argmax()
    return mask_box((plant & (patches == best)).numpy())
