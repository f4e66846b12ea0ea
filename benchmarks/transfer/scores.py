"""Scores of a trained network on photographs, each given as (picture, truth)."""

import math

import numpy as np
import torch
from networks import UNLABELLED, Counter, UNet
from PIL import Image
from scipy import ndimage
from scipy.optimize import linear_sum_assignment

SIZE = 160  # of a training image, and of a photograph that is counted
WINDOW_STEP, ROOT_TOLERANCE, DISC_RADIUS = 112, 3, 4  # pixels
PEAK_BLUR, PEAK_WINDOW, LEAST_PEAK = 3, 15, 0.2


def count_error(network: Counter, photos: list[tuple[Image.Image, int]]) -> dict[str, float]:
    squares = torch.tensor(np.stack([photo.resize((SIZE, SIZE), Image.BICUBIC) for photo, _ in photos]))
    errors = torch.cat([network(part) for part in squares.split(32)]).round() - torch.tensor([n for _, n in photos])
    return {"error": errors.abs().mean().item(), "bias": errors.mean().item()}


def probabilities(network: UNet, photo: Image.Image) -> np.ndarray:
    """(classes, H, W), from overlapping windows of the training size. The photograph is at least that large."""
    pixels = torch.tensor(np.array(photo))
    rows, columns = (
        np.linspace(0, side - SIZE, 1 + math.ceil((side - SIZE) / WINDOW_STEP), dtype=int) for side in pixels.shape[:2]
    )
    windows = [(slice(y, y + SIZE), slice(x, x + SIZE)) for y in rows for x in columns]
    answers = network(torch.stack([pixels[window] for window in windows])).softmax(1).numpy()
    total, weight = np.zeros((answers.shape[1], *pixels.shape[:2])), np.outer(*[np.hanning(SIZE + 2)[1:-1]] * 2)
    for (down, across), answer in zip(windows, answers, strict=True):
        total[:, down, across] += weight * answer
    return total / total.sum(0)


def classes_of(network: UNet, photo: Image.Image) -> np.ndarray:
    return probabilities(network, photo).argmax(0)


def iou(network: UNet, photos: list[tuple[Image.Image, np.ndarray]], names: dict[str, list[int]]) -> dict[str, float]:
    """Over all the photographs' pixels together. names: the classes that each score takes as one."""
    found = np.concatenate([classes_of(network, photo)[truth != UNLABELLED] for photo, truth in photos])
    true = np.concatenate([truth[truth != UNLABELLED] for _, truth in photos])
    masks = {name: (np.isin(found, classes), np.isin(true, classes)) for name, classes in names.items()}
    return {name: float((a & b).sum() / (a | b).sum()) for name, (a, b) in masks.items()}


def root_f1(network: UNet, photos: list[tuple[Image.Image, np.ndarray]]) -> dict[str, float]:
    """People trace roots roughly, so a pixel is right if the other mask has one near it."""
    right, total = np.zeros(2), np.zeros(2)
    for photo, truth in photos:
        masks = classes_of(network, photo) == 1, truth == 1
        for k, (one, other) in enumerate((masks, masks[::-1])):
            near = ndimage.distance_transform_edt(~other) <= ROOT_TOLERANCE if other.any() else other
            right[k], total[k] = right[k] + (one & near).sum(), total[k] + one.sum()
    precision, recall = right / np.maximum(total, 1)
    return {
        "F1": float(2 * precision * recall / max(precision + recall, 1e-9)),
        "precision": float(precision),
        "recall": float(recall),
    }


def discs(boxes: list[list[float]], shape: tuple[int, ...]) -> np.ndarray:
    """uint8 (H, W): 1 round the centre of each box, which is x, y, width and height."""
    y, x = np.ogrid[: shape[0], : shape[1]]
    marked = np.zeros(shape[:2], np.uint8)
    for left, top, width, height in boxes:
        marked[np.hypot(x + 0.5 - left - width / 2, y + 0.5 - top - height / 2) <= DISC_RADIUS] = 1
    return marked


def point_f1(network: UNet, photos: list[tuple[Image.Image, list[list[float]]]]) -> dict[str, float]:
    """A peak is right if it lies in a true box that no other has taken."""
    right = found = true = 0
    for photo, boxes in photos:
        heat = ndimage.gaussian_filter(probabilities(network, photo)[1], PEAK_BLUR)
        y, x = (
            np.array(np.nonzero((heat == ndimage.maximum_filter(heat, PEAK_WINDOW)) & (heat > LEAST_PEAK)))[:, :, None]
            + 0.5
        )
        left, top, width, height = np.reshape(boxes, (-1, 4)).T
        inside = (x >= left) & (x <= left + width) & (y >= top) & (y <= top + height)
        right += inside[linear_sum_assignment(inside, maximize=True)].sum()
        found, true = found + len(x), true + len(boxes)
    return {
        "F1": float(2 * right / (found + true)),
        "precision": float(right / max(found, 1)),
        "recall": float(right / true),
    }


def scaled(
    photo: Image.Image, truth: int | np.ndarray | list, width: int | None
) -> tuple[Image.Image, int | np.ndarray | list]:
    """At that width, or as much more as a window needs, with its count, mask or boxes."""
    factor = max((width or photo.width) / photo.width, SIZE / min(photo.size))
    size = round(factor * photo.width), round(factor * photo.height)
    if isinstance(truth, np.ndarray):
        truth = np.array(Image.fromarray(truth).resize(size, Image.NEAREST))
    elif isinstance(truth, list):
        truth = (factor * np.array(truth)).tolist()
    return photo.convert("RGB").resize(size, Image.LANCZOS), truth
