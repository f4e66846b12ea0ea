"""Tells photographs from the masks and other label files that lie beside them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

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
from synthplants.datasets.photos.finding.headers import TRACK_SOFTWARE, written_by
from synthplants.datasets.photos.finding.unnamed_masks import unnamed_masks
from synthplants.datasets.photos.finding.walking import walk
from synthplants.datasets.photos.messages import warn_of_files
from synthplants.datasets.photos.text import fold
from synthplants.errors import SynthplantsError
from synthplants.imaging.images import SUFFIXES, File, decode

_LABEL_FILE_SUFFIXES = (
    ".csv",
    ".tsv",
    ".txt",
    ".json",
    ".xlsx",
    ".yaml",
    ".xml",
    ".zip",
    ".roi",
    ".npy",
    ".h5",
    ".ilp",
)
_MOST_MASK_COLOURS = 256  # a photograph has more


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
    pictures = without_unnamed_masks(sort_pictures(list(walk(root)), root), root)
    warn_of_files(root, "taken for labels by their names, so left out; rename any photograph", pictures.uncertain)
    warn_of_unreadable(root, pictures)
    return pictures.photos


def without_unnamed_masks(pictures: Pictures, root: Path) -> Pictures:
    """Less the masks that their pixels give away, where their names do not. A warning names them."""
    in_mask_folder = fold(root.absolute().name) in LABEL_WORDS
    masks = unnamed_masks(pictures.photos, in_mask_folder)
    warn_of_files(root, "taken for masks by their few flat colours, so left out", sorted(masks))
    return replace(pictures, photos=[photo for photo in pictures.photos if photo not in masks])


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
    masks |= unnamed_masks([file for file in described if file not in masks])
    return masks | {file for file in files if described and file.suffix.lower() in _LABEL_FILE_SUFFIXES}


def _describe_pictures(files: Sequence[Path], root: Path | None) -> dict[Path, tuple[Subject, str | None]]:
    described = {}
    for file in files:
        is_plot_of_track = file.name == "growth.png" and written_by(file) == TRACK_SOFTWARE
        if file.suffix.lower() in SUFFIXES and not is_plot_of_track:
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
    return (*subject[:-1], re.sub(f"{PHOTO_ENDING}$", "", stem)) if split_role(stem)[1] else subject


def _has_a_photographs_colours(file: Path) -> bool:
    try:
        picture = decode(file)
    except SynthplantsError:
        return False
    if not isinstance(picture, Image.Image) or picture.mode not in ("RGB", "RGBA"):
        return False
    return picture.getcolors(_MOST_MASK_COLOURS) is None
