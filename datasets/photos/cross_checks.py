"""Holds each kind of label against the photographs and against the others, and says where they do not fit."""

import logging
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from synthplants.datasets.photos.finding.headers import UPRIGHT, Header, read_header
from synthplants.datasets.photos.masks.reading import read_leaf_mask
from synthplants.datasets.photos.masks.truth import has_shape_of, holds_classes, lies_across
from synthplants.datasets.photos.messages import HOW_TO_CHOOSE, warn_of_files
from synthplants.datasets.photos.shapes.record import SHARES, Marks
from synthplants.datasets.photos.tables.counts import Entry
from synthplants.datasets.photos.titles import Fit, LabelRequest, fit_of, kinds_counted
from synthplants.errors import SynthplantsError

_MASKS_COMPARED = 8  # with a table's counts; reading them all would slow those who want only the counts
_WIDE_GAP = 0.25  # of the count, and at least 1: two people who count one plant differ by less
_log = logging.getLogger("synthplants")


def warn_of_misplaced_labels(root: Path, marks: Mapping[Path, Marks], masks: Mapping[Path, Path]) -> None:
    """Of labels that may not lie on their photographs. Only the pictures' headers are read."""
    turned, stretched, outside = [], [], []
    for photo in sorted({*marks, *masks}):
        if (header := read_header(photo)) is None:
            continue
        sizes = []
        if photo in marks and marks[photo].count:
            sizes.append(None if marks[photo].canvas == SHARES else marks[photo].canvas)
            if marks[photo].canvas is None and _lies_outside(marks[photo], header):
                outside.append(photo)
        if photo in masks and (own := read_header(masks[photo])) is not None:
            if own.orientation == UPRIGHT:
                sizes.append(own.size)
            if not has_shape_of(own.size, header.size) and not lies_across(own.size, header.size):
                stretched.append(masks[photo])
        if header.orientation != UPRIGHT and not all(_shows_the_turn(size, header) for size in sizes):
            turned.append(photo)
    warn_of_files(
        root, "turned by their EXIF data, which their labels are taken to follow but may have ignored", turned
    )
    warn_of_files(root, "not of their photograph's shape, so stretched to it; were they cropped or padded?", stretched)
    warn_of_files(root, "organs are marked outside the picture; was it scaled, cropped or turned by EXIF?", outside)


def _shows_the_turn(size: tuple[int, int] | None, photo: Header) -> bool:
    """A quarter turn changes an oblong's shape, so the labels' own size says whether they follow it."""
    if size is None or not photo.is_on_its_side:
        return False
    return lies_across(size, photo.size) or lies_across(size[::-1], photo.size)


def _lies_outside(marks: Marks, photo: Header) -> bool:
    least = marks.points if marks.corners is None else marks.corners.min(axis=1)
    return least is not None and bool((least > photo.size).any())


def compare_counts(
    entries: Mapping[Path, Entry], marks: Mapping[Path, Marks], masks: Mapping[Path, Path], wanted: LabelRequest
) -> None:
    """Warns if a table's counts mostly differ from the boxes or masks. If its column was a guess, asks instead."""
    marked = {photo: marks[photo].count for photo in entries if photo in marks}
    if not marked:
        masked = [photo for photo in entries if photo in masks]
        for photo in masked[:: -(-len(masked) // _MASKS_COMPARED) or 1]:
            if (count := _organs_in(masks[photo], entries[photo].count)) is not None:
                marked[photo] = count
    differing = [photo for photo, count in marked.items() if count != entries[photo].count]
    if len(differing) <= len(marked) / 2:
        return
    photo = differing[0]
    entry, others = entries[photo], "boxes or points" if photo in marks else "masks"
    message = (
        f"{entry.source}: the counts in column {entry.column} mostly disagree with the {others}. For {photo.name} "
        f"it has {entry.count}, and they have {marked[photo]}."
    )
    title = entry.column or ""
    is_unknown = fit_of(title, wanted.kind or "leaf") <= Fit.UNKNOWN and not kinds_counted([title])
    is_a_guess = wanted.column is None and is_unknown and not title.isdecimal()
    gaps = [abs(marked[own] - entries[own].count) / max(marked[own], 1 / _WIDE_GAP) for own in differing]
    if is_a_guess and np.median(gaps) > _WIDE_GAP:
        raise SynthplantsError(
            f"{message} If it holds the counts, name it with {HOW_TO_CHOOSE}. If not, name the {others}' file or "
            "folder with --labels (labels=)."
        )
    _log.warning("%s The table's counts are used.", message)


def _organs_in(file: Path, count: int) -> int | None:
    """None for a mask that does not tell them apart, or is not readable: that is said where it is used."""
    try:
        mask = read_leaf_mask(file)
    except SynthplantsError:
        return None
    return None if mask.max() <= 1 or holds_classes(mask, file, count) else int(mask.max())
