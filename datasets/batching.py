"""Batches of items that hold different numbers of organs, different kinds or different traits."""

import math
import re
from collections import OrderedDict
from collections.abc import Callable, Mapping, Sequence
from numbers import Real
from typing import Any

import torch
from torch.utils.data import default_collate
from torch.utils.data._utils.collate import default_collate_fn_map

from synthplants.errors import SynthplantsError

# An organ's measures are named with their units, such as length_mm, azimuth_deg and lesion_share.
MEASURE = re.compile(r"\w+_(mm|mm2|deg|g|days|share)")
_ROW_KEYS = {
    "labels",
    "organ_ids",
    "boxes",
    "corners",
    "masks",
    "keypoints",
    "blade_base",
    "amodal",
    "visible_fraction",
    "code",
    "stage",
}
# The targets that are dicts whose names may differ from item to item, and what stands for a name that an item lacks.
_MISSING_BY_KEY = {"counts": 0, "visible_counts": 0, "traits": None, "draws": None, "camera": None}


def is_uneven(item: Mapping[str, Any]) -> bool:
    """Whether the default collate function needs help to batch it."""
    return any(key in item for key in ("labels", "individuals", *_MISSING_BY_KEY))


def has_rows(key: str) -> bool:
    """Whether an item's value under this key has a row for each organ."""
    return key in _ROW_KEYS or MEASURE.fullmatch(key) is not None


class UnevenItem(dict[str, Any]):
    """An item whose shapes may differ from the next one's. PyTorch's default collate function pads such a batch."""

    def __copy__(self) -> "UnevenItem":
        return UnevenItem(self)

    def __reduce__(self) -> tuple[Any, ...]:
        # Saved as a standard mapping, since `torch.load` refuses classes that it does not know.
        return OrderedDict, (), None, None, iter(self.items())


def collate(items: Sequence[Any]) -> Any:
    """A DataLoader's `collate_fn` that pads nothing.

    Of dict items it gives a dict. Targets with a row for each organ become lists with one entry for each item, as do
    images of unequal size, and the rest are stacked. Of the pairs of `for_torchvision` it gives a list of images and
    a list of targets. Of clips it gives a list with a batch for each frame.
    """
    if isinstance(items[0], list):
        if len(set(map(len, items))) > 1:
            raise SynthplantsError("The clips of a batch differ in length. Give all of a mix the same clip.frames.")
        return [collate(frames) for frames in zip(*items, strict=True)]
    if isinstance(items[0], tuple):
        return tuple(list(column) for column in zip(*items, strict=True))
    return _batch(items, list, _stacked_if_alike)


def _padded_batch(items: Sequence[Mapping[str, Any]], **_: Any) -> dict[str, Any]:
    return _batch(items, _padded_to_longest, default_collate)


# PyTorch documents this table as the way to extend `default_collate`. The entry affects only our own class.
default_collate_fn_map[UnevenItem] = _padded_batch


def _batch(
    items: Sequence[Mapping[str, Any]], batch_rows: Callable[[list[Any]], Any], batch_others: Callable[[list[Any]], Any]
) -> dict[str, Any]:
    for item in items:
        if odd := item.keys() ^ items[0].keys():
            raise SynthplantsError(f"Only some items of a batch have {min(odd)}. Give all datasets the same targets.")
    batch: dict[str, Any] = {}
    for key in items[0]:
        values = [item[key] for item in items]
        if key in _MISSING_BY_KEY and isinstance(values[0], Mapping):
            batch[key] = _by_name(values, _MISSING_BY_KEY[key])
        elif key == "individuals":
            batch[key] = values
        else:
            batch[key] = batch_rows(values) if has_rows(str(key)) else batch_others(values)
    return batch


def _by_name(mappings: Sequence[Mapping[str, Any]], missing: int | None) -> dict[str, Any]:
    """Numbers become a tensor, with NaN for None, and tensors of one shape are stacked. The rest stay lists."""
    batch: dict[str, Any] = {}
    for name in dict.fromkeys(name for mapping in mappings for name in mapping):
        values = [mapping.get(name, missing) for mapping in mappings]
        if all(value is None or isinstance(value, Real) for value in values):
            batch[name] = torch.tensor([math.nan if value is None else value for value in values])
        elif all(isinstance(value, torch.Tensor) for value in values):
            batch[name] = _stacked_if_alike(values)
        else:
            batch[name] = values
    return batch


def _stacked_if_alike(values: list[Any]) -> Any:
    if isinstance(values[0], torch.Tensor) and len({value.shape for value in values}) > 1:
        return values
    return default_collate(values)


def _padded_to_longest(values: list[Any]) -> Any:
    if all(isinstance(rows, list) and all(isinstance(code, str) for code in rows) for rows in values):
        longest = max(map(len, values))
        return [codes + [""] * (longest - len(codes)) for codes in values]
    if isinstance(values[0], torch.Tensor) and values[0].ndim:
        longest = max(map(len, values))
        values = [_padded(rows, longest) for rows in values]
    return default_collate(values)


def _padded(rows: torch.Tensor, length: int) -> torch.Tensor:
    if len(rows) == length:
        return rows
    return torch.cat([rows, rows.new_zeros(length - len(rows), *rows.shape[1:])])
