"""Tells photographs from the masks and other label files that lie beside them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from PIL import Image

from synthplants.datasets.photos.problems import warn_of_files
from synthplants.datasets.photos.roles import (
    LAST_WORD,
    LEAF_MASK_WORDS,
    OVERLAY_END,
    SURE_WORDS,
    UNREADABLE_SUFFIXES,
    Subject,
    describe,
    fold,
    split_role,
)
from synthplants.datasets.photos.walking import walk
from synthplants.errors import SynthplantsError
from synthplants.imaging.images import SUFFIXES, File, decode

_LABEL_FILE_SUFFIXES = (".csv", ".tsv", ".txt", ".json", ".xlsx", ".yaml")
_MOST_MASK_COLOURS = 256  # a photograph has more


@dataclass(frozen=True)
class Pictures:
    """masks: each photograph's leaf mask. lone_masks: leaf masks whose photograph is missing.

    doubtful: pictures that only their names made into labels, and that may be photographs after all.
    """

    photos: list[Path]
    masks: dict[Path, Path]
    lone_masks: list[Path]
    doubtful: list[Path]
    unreadable: list[Path]


def find_photos(folder: File) -> list[Path]:
    """The photographs in a folder and below it, sorted, without the label and mask files.

    A warning names what is left out and may be a photograph.
    """
    root = Path(folder)
    pictures = sort_pictures(list(walk(root)), root)
    warn_of_files(root, "taken for labels by their names, so left out; rename any photograph", pictures.doubtful)
    warn_of_unreadable(root, pictures)
    return pictures.photos


def warn_of_unreadable(root: Path, pictures: Pictures) -> None:
    warn_of_files(
        root, "left out, in RAW or other formats that are not read; save as TIFF or JPEG", pictures.unreadable
    )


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
    doubtful = []
    for file, (subject, role) in described.items():
        if file in photos or file.name.endswith(OVERLAY_END):
            continue
        if (whole := (*subject[:-1], LAST_WORD.sub("", fold(file.stem)))) in subjects:  # GT_01_label is of GT_01
            subject = whole
        if not (subject in subjects and _is_surely_a_label(file, role)):
            doubtful.append(file)
        if role in LEAF_MASK_WORDS:
            rival = (LEAF_MASK_WORDS.index(role), file)
            masks[subject] = min(masks.get(subject, rival), rival)
    return Pictures(
        photos=list(photos),
        masks={photo: masks[subject][1] for photo, subject in photos.items() if subject in masks},
        lone_masks=[file for subject, (_, file) in masks.items() if subject not in subjects],
        doubtful=doubtful,
        unreadable=[file for file in files if file.suffix.lower() in UNREADABLE_SUFFIXES],
    )


def companions(files: Sequence[Path]) -> set[Path]:
    """The label files among files that were named one by one, as by `A1/*`. A file on its own is never one."""
    described = _describe_pictures(files, None)
    pictured = {subject for subject, role in described.values() if role is None}
    masks = {file for file, (subject, role) in described.items() if role is not None and subject in pictured}
    return masks | {file for file in files if described and file.suffix.lower() in _LABEL_FILE_SUFFIXES}


def _describe_pictures(files: Sequence[Path], root: Path | None) -> dict[Path, tuple[Subject, str | None]]:
    described = {}
    for file in files:
        if file.suffix.lower() in SUFFIXES:
            subject, role = describe(file.relative_to(root) if root else file)
            if split_role(fold(file.stem))[1] == "gt" and _has_a_photographs_colours(file):  # genotype, not truth
                subject, role = _subject_of_photo(file, subject), None
            described[file] = subject, role
    return described


def _is_surely_a_label(file: Path, role: str | None) -> bool:
    from_camera = file.suffix.lower().startswith((".j", ".h"))
    return file.name.endswith(OVERLAY_END) or (role in SURE_WORDS and not from_camera)


def _subject_of_photo(file: Path, subject: Subject) -> Subject:
    """A label word in a photograph's name is part of that name: GT_01 is not 01."""
    stem = fold(file.stem)
    return (*subject[:-1], re.sub(r"[-_. ]rgb$", "", stem)) if split_role(stem)[1] else subject


def _has_a_photographs_colours(file: Path) -> bool:
    try:
        picture = decode(file)
    except SynthplantsError:
        return False
    if not isinstance(picture, Image.Image) or picture.mode not in ("RGB", "RGBA"):
        return False
    return picture.getcolors(_MOST_MASK_COLOURS) is None
