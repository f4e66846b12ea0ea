"""The losses of the segmenter and the finder."""

import torch
from torch.nn import functional

from synthplants.inference.models.instances import InstancesNetwork, layers
from synthplants.train.tasks.base import Batch
from synthplants.train.tasks.density import density_loss
from synthplants.train.tasks.instances.codes import code_loss

_CENTRE_WEIGHT, _EDGE_WEIGHT, _MASK_WEIGHT, _MATCH_WEIGHT = 60, 15, 20, 5
_EXTENT_WEIGHT, _CODE_WEIGHT = 15, 1
_HEAT_WEIGHT, _SHAPE_WEIGHT = 100, 1
_PADDING_LOGIT = -1e4  # of a key that is only padding, so that no pixel matches it


def loss(network: InstancesNetwork, batch: Batch) -> tuple[torch.Tensor, torch.Tensor]:
    maps, has_mask = network.segmenter(batch["image"], batch["level"]), batch["has_mask"]
    losses, counts = density_loss(maps.density, batch["density"], batch["count"], has_mask)
    shapes = (
        _CENTRE_WEIGHT * _map_loss(maps.centre, batch["centres"])
        + _EDGE_WEIGHT * _map_loss(maps.edge, batch["edges"])
        + _MASK_WEIGHT * _map_loss(maps.mask, batch["mask"])
        + _MATCH_WEIGHT * _match_loss(maps, batch)
    )
    if "extents" in batch:
        shapes = shapes + _EXTENT_WEIGHT * _extent_loss(maps, batch)
    if network.segmenter.code_reader is not None:
        features = _sample(maps.features, batch["points"] / (2 * layers.CELL))
        shapes = shapes + _CODE_WEIGHT * code_loss(network.segmenter.code_reader, features, batch)
    total = (losses + has_mask * shapes).mean()
    rows = has_mask.nonzero()[:, 0]
    if network.finder is not None and len(rows):
        found = network.finder(batch["finder_image"][rows], batch["finder_level"][rows])
        total = total + _finder_loss(found, *(batch[name][rows] for name in ("heat", "loss_mask", "shapes")))
        network.masks_seen += len(rows)
    return total, counts


def _map_loss(logits: torch.Tensor, targets: torch.Tensor) -> torch.Tensor:
    return functional.binary_cross_entropy_with_logits(logits, targets.float(), reduction="none").mean((1, 2))


def _match_loss(maps: layers.Maps, batch: Batch) -> torch.Tensor:
    """(B,): the cross-entropy of matching each sampled pixel to its organ's key, or to none."""
    points, keys = batch["points"] / layers.CELL, batch["keys"] / layers.CELL
    embeddings = layers.vectors(_sample(maps.embedding, points), points)
    key_vectors = layers.vectors(_sample(maps.key, keys), keys)
    strictness = _sample(maps.strictness[:, None], keys)[..., 0]
    logits = layers.match_logits(embeddings, key_vectors, strictness)
    logits = logits.masked_fill(~batch["has_key"][:, None], _PADDING_LOGIT)
    with_none = functional.pad(logits, (0, 1)).flatten(0, 1)
    errors = functional.cross_entropy(with_none, batch["owners"].flatten(), ignore_index=-1, reduction="none")
    return errors.view(len(keys), -1).mean(1)


def _extent_loss(maps: layers.Maps, batch: Batch) -> torch.Tensor:
    """(B,): how far the edges of the boxes that are predicted at the keys miss, as a share of their organ's size."""
    keys, targets = batch["keys"] / layers.CELL, batch["extents"] / layers.CELL
    sizes = (targets[..., 2:] - targets[..., :2]).mean(2).clamp(min=1)
    distances = (layers.whole_boxes(_sample(maps.extent, keys), keys) - targets).abs().mean(2) / sizes
    return (distances * batch["has_key"]).sum(1) / (batch["has_key"].sum(1) + 1)


def _sample(maps: torch.Tensor, positions: torch.Tensor) -> torch.Tensor:
    """(B, P, C): maps (B, C, H, W), interpolated at positions (B, P, 2): x and y in cells.

    This is `grid_sample` with border padding, which torch lacks on Apple's GPUs up to version 2.10.
    """
    channels, rows, columns = maps.shape[1:]
    x, y = (positions[..., 0] - 0.5).clamp(0, columns - 1), (positions[..., 1] - 0.5).clamp(0, rows - 1)
    left, top = x.floor().clamp(max=columns - 2), y.floor().clamp(max=rows - 2)
    across, down = x - left, y - top
    corners = (top * columns + left).long()[..., None] + torch.tensor([0, 1, columns, columns + 1], device=maps.device)
    weights = torch.stack([(1 - across) * (1 - down), across * (1 - down), (1 - across) * down, across * down], dim=2)
    values = maps.flatten(2).gather(2, corners.flatten(1)[:, None].expand(-1, channels, -1))
    return (values.unflatten(2, (-1, 4)) * weights[:, None]).sum(3).mT


def _finder_loss(maps: torch.Tensor, heat: torch.Tensor, loss_mask: torch.Tensor, shapes: torch.Tensor) -> torch.Tensor:
    errors = functional.binary_cross_entropy_with_logits(maps[:, layers.HEAT], heat, reduction="none")
    # A shift is in cells, and the span's logarithm and the axis must be much finer than that.
    map_weights = maps.new_tensor([0.5, 0.5, 3, 1.5, 1.5])[:, None, None]
    distances = (functional.smooth_l1_loss(maps[:, 1:], shapes, reduction="none", beta=0.1) * map_weights).sum(1)
    weights = heat.square()
    return _HEAT_WEIGHT * (errors * loss_mask).mean() + _SHAPE_WEIGHT * (distances * weights).sum() / (
        weights.sum() + 1
    )
