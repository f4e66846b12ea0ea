"""Boxes after a transform: their format, and drawing them tight round their masks again."""

import numpy as np
import torch

FORMATS = ("XYXY", "XYWH", "CXCYWH")  # by torchvision's names
_SLACK_PX = 2.0  # how far a resampled mask may reach out of its moved box


def as_corners(boxes: torch.Tensor, box_format: str) -> torch.Tensor:
    """(n, 4) in one of `FORMATS` to x1, y1, x2, y2."""
    if box_format == "XYXY":
        return boxes
    first, sides = boxes[:, :2], boxes[:, 2:]
    low = first if box_format == "XYWH" else first - sides / 2
    return torch.cat([low, low + sides], dim=1)


def in_format(corners: torch.Tensor, box_format: str) -> torch.Tensor:
    """The reverse of `as_corners`."""
    if box_format == "XYXY":
        return corners
    low, high = corners[:, :2], corners[:, 2:]
    return torch.cat([low if box_format == "XYWH" else (low + high) / 2, high - low], dim=1)


def boxes_of_masks(masks: torch.Tensor) -> torch.Tensor:
    """float32 (n, 4) of masks (n, H, W): x1, y1, x2, y2, and zeros for an empty mask."""
    boxes = torch.zeros(len(masks), 4)
    if not masks.numel():
        return boxes
    for axis, along in enumerate((masks.amax(dim=1) > 0, masks.amax(dim=2) > 0)):
        used = along.to(torch.uint8)
        boxes[:, axis], boxes[:, axis + 2] = used.argmax(dim=1), used.shape[1] - used.flip(1).argmax(dim=1)
    return boxes * along.any(dim=1, keepdim=True)


def boxes_of_rows(row_maps: list[torch.Tensor], rows: int) -> torch.Tensor:
    """As `boxes_of_masks`, from maps (H, W) that hold each pixel's row plus 1."""
    from scipy import ndimage

    boxes = np.zeros((rows, 4), np.float32)
    for row_map in row_maps if rows else ():
        for row, box in enumerate(ndimage.find_objects(row_map.numpy(), rows)):
            if box is not None:
                boxes[row] = box[1].start, box[0].start, box[1].stop, box[0].stop
    return torch.from_numpy(boxes)


def each_holds_its_mask(corners: torch.Tensor, tight: torch.Tensor) -> bool:
    """Whether each box holds the box of its mask, if that is not empty. Boxes in another format or unit do not."""
    inside = (tight[:, :2] >= corners[:, :2] - _SLACK_PX) & (tight[:, 2:] <= corners[:, 2:] + _SLACK_PX)
    return bool((inside.all(dim=1) | (tight[:, 2] == 0) | (corners[:, 2:] == corners[:, :2]).any(dim=1)).all())


def tightened(corners: torch.Tensor, tight: torch.Tensor) -> torch.Tensor:
    """The boxes of the masks, except that an empty box stays empty: that is how RandomIoUCrop drops an object."""
    is_kept = (corners[:, 2:] > corners[:, :2]).all(dim=1, keepdim=True)
    return torch.where(is_kept, tight.to(corners.dtype), corners)
