"""Finds the photographs to adapt to, and whatever labels they have."""

import logging
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import numpy as np

from synthplants.datasets.photos.labelled import LabelledPhoto, labelled_among
from synthplants.datasets.photos.sources import NoLabels, OnlyOtherTables
from synthplants.errors import SynthplantsError
from synthplants.inference.photo_files import all_photos

Item = TypeVar("Item")
FEWEST_PHOTOS = 10
# More would add time and memory, and little else.
_MOST_UNLABELLED = 150
_MOST_LABELLED = 200
_LEFT_OUT_SHARE = 0.25  # of the labelled photographs, which are left out of the first round to score on
_MOST_LEFT_OUT = 30
_log = logging.getLogger("synthplants")


@dataclass(frozen=True)
class Inputs:
    """total: all that were named. The lists hold those that are used, and no photograph is in two."""

    total: int
    unlabelled: list[Path]
    labelled: list[LabelledPhoto]
    left_out: list[LabelledPhoto]

    @property
    def paths(self) -> list[Path]:
        return [*self.unlabelled, *(photo.path for photo in (*self.labelled, *self.left_out))]


def find_inputs(
    paths: Sequence[Path], out: Path, labels: Path | None, column: str | None, kind: str, rng: np.random.Generator
) -> Inputs:
    photos = list(all_photos(paths))
    _check_apart(out, paths, photos)
    if len(photos) < FEWEST_PHOTOS:
        raise SynthplantsError(f"adapt needs at least {FEWEST_PHOTOS} photographs, and found {len(photos)}.")
    labelled = _labelled(paths, photos, labels, column, kind)
    have_labels = {os.path.abspath(photo.path) for photo in labelled}
    unlabelled = [photo for photo in photos if os.path.abspath(photo) not in have_labels]
    labelled = _shuffled(labelled, rng)[:_MOST_LABELLED]
    left_out = min(max(round(_LEFT_OUT_SHARE * len(labelled)), len(labelled) > 1), _MOST_LEFT_OUT)
    return Inputs(len(photos), _shuffled(unlabelled, rng)[:_MOST_UNLABELLED], labelled[left_out:], labelled[:left_out])


def _shuffled(items: Sequence[Item], rng: np.random.Generator) -> list[Item]:
    return [items[place] for place in rng.permutation(len(items)).tolist()]


def _check_apart(out: Path, paths: Sequence[Path], photos: Sequence[Path]) -> None:
    """What adapt writes would be taken for photographs by later commands."""
    place = out.resolve()
    is_within = any(place.is_relative_to(path.resolve()) for path in paths if path.is_dir())
    if is_within or any(folder.resolve().is_relative_to(place) for folder in {photo.parent for photo in photos}):
        raise SynthplantsError(f"--out {out} is among the photographs. Choose a folder outside theirs.")


def _labelled(
    paths: Sequence[Path], photos: Sequence[Path], labels: Path | None, column: str | None, kind: str
) -> list[LabelledPhoto]:
    """Labels are sought in each folder that was named, and in the folder that holds the files that were."""
    roots = [path for path in paths if path.is_dir()]
    if files := [os.path.abspath(path.parent) for path in paths if not path.is_dir()]:
        roots += [Path(os.path.commonpath(files))] if len(set(files)) == 1 or labels else map(Path, sorted(set(files)))
    if labels is not None and len(roots) > 1:
        roots = [Path(os.path.commonpath([os.path.abspath(root) for root in roots]))]
    wanted, found = {os.path.abspath(photo) for photo in photos}, dict[str, LabelledPhoto]()
    for root in roots:
        try:
            own = labelled_among(root, labels, kind, column)
        except (NoLabels, OnlyOtherTables) as error:
            if labels is not None:
                raise
            if isinstance(error, OnlyOtherTables):
                _log.warning("No label is used. %s", error)
            continue
        found |= {os.path.abspath(photo.path): photo for photo in own if os.path.abspath(photo.path) in wanted}
    if labels is not None and not found:
        raise SynthplantsError(f"--labels {labels} labels none of the photographs.")
    return list(found.values())
