"""Tells photographs from the masks and other label files that lie beside them, by their names or their pixels."""

import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Literal

import numpy as np
from PIL import Image

from synthplants.datasets.photos.finding.file_names import (
    LABEL_WORDS,
    LAST_WORD,
    MASK_WORDS,
    OVERLAY_END,
    PHOTO_ENDING,
    SURE_WORDS,
    UNREADABLE_SUFFIXES,
    Subject,
    describe,
    split_role,
)
from synthplants.datasets.photos.finding.headers import TRACK_SOFTWARE, read_header, written_by
from synthplants.datasets.photos.finding.walking import walk
from synthplants.datasets.photos.messages import warn_of_files
from synthplants.datasets.photos.text import fold
from synthplants.errors import SynthplantsError
from synthplants.imaging.images import SUFFIXES, File, decode

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")
_TOOLS_SUFFIXES = (".json", ".yaml", ".xml", ".zip", ".roi", ".npy", ".h5", ".ilp")
_LOSSLESS = (".png", ".tif", ".tiff", ".bmp", ".gif", ".pgm", ".pbm")
_MOST_PNG_BYTES_PER_PIXEL = 0.5  # a mask packs into far fewer, so most photographs need not be decoded
_PNG_HEADER_BYTES = 4096
_FLAT_SHARE = 0.8  # of a mask's foreground pixels, at least this many equal their right neighbour
_MOST_VALUES = 1024
_ROWS_LOOKED_AT = 256


@dataclass(frozen=True)
class Pictures:
    """masks: each photograph's leaf mask. lone_masks: leaf masks whose photograph is missing.

    uncertain: pictures that only their names made into labels, and that may be photographs after all.
    """

    photos: list[Path]
    masks: dict[Path, Path]
    lone_masks: list[Path]
    uncertain: list[Path]
    unreadable: list[Path]


def find_photos(folder: File) -> list[Path]:
    """The photographs in a folder and below it, sorted, without the label and mask files.

    A warning names what is left out and may be a photograph.
    """
    root = Path(folder)
    pictures = with_certain_photos(sort_pictures(list(walk(root)), root), root)
    warn_of_files(root, "taken for labels by their names, so left out; rename any photograph", pictures.uncertain)
    return pictures.photos


def with_certain_photos(pictures: Pictures, root: Path) -> Pictures:
    """Less the masks that only their pixels give away. Warnings name those, and the pictures that cannot be read."""
    masks = _unnamed_masks(pictures.photos, in_mask_folder=fold(root.absolute().name) in LABEL_WORDS)
    warn_of_files(root, "taken for masks by their few flat colours, so left out", sorted(masks))
    warn_of_files(root, "left out, in RAW or other formats that are not read; save as TIFF", pictures.unreadable)
    return replace(pictures, photos=[photo for photo in pictures.photos if photo not in masks])


def sort_pictures(files: Sequence[Path], root: Path) -> Pictures:
    """files: paths under root. Only the part below root says what a file is."""
    described = _describe_pictures(files, root)
    pictured = {subject for subject, role in described.values() if role is None}
    photos = {
        file: _subject_of_photo(file, subject)
        for file, (subject, role) in described.items()
        if role is None or not (subject in pictured or _is_surely_a_label(file, role))
    }
    subjects = set(photos.values())
    masks: dict[Subject, tuple[int, Path]] = {}
    uncertain = []
    for file, (subject, role) in described.items():
        if file in photos or file.name.endswith(OVERLAY_END):
            continue
        # A label word may be part of the photograph's name: GT_01_label is of GT_01, and A_cp_masks may be of A_cp.
        wholes = [
            (*subject[:-1], LAST_WORD.sub("", fold(file.stem))),
            (*subject[:-1], fold(file.stem).rpartition("_")[0]),
        ]
        if subject not in subjects or wholes[0] in subjects:
            subject = next((whole for whole in wholes if whole in subjects), subject)
        if not (subject in subjects and _is_surely_a_label(file, role)):
            uncertain.append(file)
        if role in MASK_WORDS:
            rival = (MASK_WORDS.index(role), file)
            masks[subject] = min(masks.get(subject, rival), rival)
    return Pictures(
        photos=list(photos),
        masks={photo: masks[subject][1] for photo, subject in photos.items() if subject in masks},
        lone_masks=[file for subject, (_, file) in masks.items() if subject not in subjects],
        uncertain=uncertain,
        unreadable=[file for file in files if file.suffix.lower() in UNREADABLE_SUFFIXES],
    )


def companions(files: Sequence[Path]) -> set[Path]:
    """The label files among files that were named one by one, as by `A1/*`. A file on its own is never one."""
    described = _describe_pictures(files, None)
    pictured = {subject for subject, role in described.values() if role is None}
    masks = {file for file, (subject, role) in described.items() if role is not None and subject in pictured}
    masks |= _unnamed_masks([file for file in described if file not in masks])
    return masks | {file for file in files if described and file.suffix.lower() in _TABLE_SUFFIXES + _TOOLS_SUFFIXES}


def _describe_pictures(files: Sequence[Path], root: Path | None) -> dict[Path, tuple[Subject, str | None]]:
    described = {}
    for file in files:
        is_plot_of_track = file.name == "growth.png" and written_by(file) == TRACK_SOFTWARE
        if file.suffix.lower() in SUFFIXES and not is_plot_of_track:
            subject, role = describe(file.relative_to(root) if root else file)
            if split_role(fold(file.stem))[1] == "gt" and _is_a_colour_photo(file):  # genotype, not truth
                subject, role = _subject_of_photo(file, subject), None
            described[file] = subject, role
    return described


def _is_surely_a_label(file: Path, role: str | None) -> bool:
    from_camera = file.suffix.lower().startswith((".j", ".h"))
    return file.name.endswith(OVERLAY_END) or (role in SURE_WORDS and not from_camera)


def _subject_of_photo(file: Path, subject: Subject) -> Subject:
    """A label word in a photograph's name is part of that name: GT_01 is not 01."""
    stem = fold(file.stem)
    return (*subject[:-1], re.sub(f"{PHOTO_ENDING}$", "", stem)) if split_role(stem)[1] else subject


def _unnamed_masks(pictures: Sequence[Path], in_mask_folder: bool = False) -> set[Path]:
    """Pictures of a few flat colours whose name holds that of a photograph; in a mask folder, whatever their name."""
    by_name = defaultdict(list)
    for picture in pictures:
        by_name[split_role(fold(picture.stem))[0]].append(picture)
    look = cache(_look)

    def is_mask(picture: Path) -> bool:
        if in_mask_folder:
            return look(picture) == "mask"
        # Thousands may share a name, in a folder each, so only the first and last two are asked.
        namesakes = (by_name.get(name, []) for name in _names_within(fold(picture.stem)))
        others = [other for own in namesakes for other in (*own[:2], *own[-2:]) if other != picture]
        return bool(others) and look(picture) == "mask" and any(look(other) == "photograph" for other in others)

    return {picture for picture in pictures if picture.suffix.lower() in _LOSSLESS and is_mask(picture)}


def _names_within(stem: str) -> list[str]:
    """Itself, and each run of its first or last words."""
    gaps = [gap.start() for gap in re.finditer(r"[-_. ]", stem)]
    return [stem, *(stem[:gap] for gap in gaps), *(stem[gap + 1 :] for gap in gaps)]


def _look(file: Path) -> Literal["mask", "photograph"] | None:
    """None for a picture of one colour, or one that cannot be read."""
    header = read_header(file)
    if header is not None and file.suffix.lower() == ".png":
        pixels = header.size[0] * header.size[1]
        if file.stat().st_size > _PNG_HEADER_BYTES + _MOST_PNG_BYTES_PER_PIXEL * pixels:
            return "photograph"
    try:
        picture = decode(file)
    except SynthplantsError:
        return None
    channels = np.atleast_3d(np.asarray(picture) if isinstance(picture, Image.Image) else picture.values)
    channels = channels[:: max(len(channels) // _ROWS_LOOKED_AT, 1)]
    values = channels @ 256.0 ** np.arange(channels.shape[2])
    distinct, areas = np.unique(values, return_counts=True)
    foreground = values[:, 1:] != distinct[areas.argmax()]
    if not foreground.any():
        return None
    is_flat = (values[:, 1:] == values[:, :-1])[foreground].mean() >= _FLAT_SHARE
    return "mask" if is_flat and len(distinct) <= _MOST_VALUES else "photograph"


def _is_a_colour_photo(file: Path) -> bool:
    with suppress(SynthplantsError):
        picture = decode(file)
        return isinstance(picture, Image.Image) and picture.mode in ("RGB", "RGBA") and picture.getcolors() is None
    return False
