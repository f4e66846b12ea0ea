"""Converts a stored dataset for other tools. An exporter is a function of a `Source` and an empty folder."""

import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from pkgutil import resolve_name

from synthplants.datasets.exporters.source import Picture, Source
from synthplants.datasets.storage.locks import fresh_folder
from synthplants.datasets.storage.reader import Reader
from synthplants.errors import ConfigError, suggest
from synthplants.labels.choosing import read_choice

__all__ = ["Picture", "Source", "export"]

_BUILT_IN = {
    "coco": "coco:write",
    "cvat": "coco:write_by_split",
    "cvppp": "cvppp:write",
    "huggingface": "huggingface:write",
    "yolo": "yolo:write",
    "yolo_boxes": "yolo:write_boxes",
    "youtube_vis": "youtube_vis:write",
}
# The options that only some formats have: those formats, and the values allowed.
_OPTIONS = {
    "masks": (("coco", "cvat"), ("rle", "polygon")),
    "keypoint_origin": (("coco", "cvat"), ("corner", "center")),
    "pieces": (("yolo",), ("near", "all")),
}


def export(
    dataset: str | os.PathLike[str],
    to: str,
    out: str | os.PathLike[str],
    *,
    split: str | None = None,
    kinds: Sequence[str] = (),
    min_area: int | None = None,
    min_visible: float = 0.0,
    plants: int | Sequence[int] | None = None,
    without_parts: Sequence[str] = (),
    masks: str | None = None,
    keypoint_origin: str | None = None,
    pieces: str | None = None,
) -> int:
    """Write the export whole or not at all, and give its number of images. Notes on it go to stderr.

    to: coco, cvat, yolo, yolo_boxes, cvppp, huggingface, youtube_vis, or the dotted name of your own exporter.
    kinds: what to label, in class order: kinds of organ, plant, crop, weed or lesion; by default the config's `kinds`.
    min_area, min_visible, plants, without_parts: as for `SyntheticDataset`.
    The rest are the flags of `synthplants export`.
    """
    write = _exporter(to)
    options = _options(to, masks=masks, keypoint_origin=keypoint_origin, pieces=pieces)
    choice = read_choice(min_area, min_visible, plants, without_parts)
    source = Source(Reader(dataset, split), [kinds] if isinstance(kinds, str) else kinds, choice)
    with fresh_folder(Path(out).expanduser()) as draft:
        write(source, draft, **options)
    for note in source.notes:
        print(note, file=sys.stderr)
    return len(source)


def _exporter(to: str) -> Callable[..., object]:
    if to not in _BUILT_IN and "." not in to:
        raise ConfigError(f"--to {to} is unknown. {suggest(to, _BUILT_IN)}")
    try:
        write = resolve_name(f"{__name__}.{_BUILT_IN[to]}" if to in _BUILT_IN else to)
    except (ImportError, AttributeError, ValueError) as error:
        raise ConfigError(f"--to {to} cannot be imported: {error}") from None
    if not callable(write):
        raise ConfigError(f"--to {to} is not a function.")
    return write


def _options(to: str, **options: str | None) -> dict[str, str]:
    given = {name: value for name, value in options.items() if value is not None}
    for name, value in given.items():
        flag, (formats, allowed) = f"--{name.replace('_', '-')}", _OPTIONS[name]
        if to not in formats:
            raise ConfigError(f"{flag} is for --to {' and '.join(formats)}, not for {to}.")
        if value not in allowed:
            raise ConfigError(f"{flag} {value} is unknown. {suggest(str(value), allowed)}")
    return given
