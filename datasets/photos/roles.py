"""What a picture's path says: what it is a picture of, and whether it is the photograph or a label."""

import re
import unicodedata
from collections.abc import Sequence
from pathlib import PurePath

from synthplants.imaging.images import RAW_SUFFIXES, SUFFIXES

# Pictures that cannot be decoded, and must be named rather than passed over.
UNREADABLE_SUFFIXES = (
    *RAW_SUFFIXES,
    *(".jp2", ".j2k", ".jxl", ".psd", ".xcf", ".exr", ".tga", ".pcx", ".pam", ".pfm", ".fits", ".fit", ".dcm"),
    *(".czi", ".nd2", ".lif", ".lsm", ".fimg", ".pim", ".xpim", ".avi", ".mov", ".mp4"),
)
PICTURE_SUFFIXES = (*SUFFIXES, *UNREADABLE_SUFFIXES)
OVERLAY_END = "_overlay.jpg"

# Words that give a file's role: as its folder, or at either end of its name. Leaf masks, best first.
LEAF_MASK_WORDS = (
    *("label", "labels", "instances", "instance", "mask", "masks"),
    *("gt", "seg", "segmentation", "annotation", "annotations"),
)
_LABEL_WORDS = (*LEAF_MASK_WORDS, "fg", "centers", "centres", "boundaries", "classes", "depth", "overlay", "overlays")
# The other words occur in photographs' names too (gt for genotype), so they count only beside a photograph.
SURE_WORDS = ("label", "labels", "mask", "masks", "fg", "centers", "boundaries")
_PHOTO_FOLDERS = ("rgb", "image", "images", "img", "imgs", "photo", "photos")
_WORDS = "|".join((*_LABEL_WORDS, "rgb"))
_NAME = re.compile(rf"(?:({_WORDS})[-_. ])?(.+?)(?:[-_. ]rgb)?(?:[-_. ]({_WORDS}))?", re.DOTALL)
LAST_WORD = re.compile(rf"[-_. ](?:{_WORDS})$")

Subject = tuple[str, ...]


def describe(path: PurePath) -> tuple[Subject, str | None]:
    """What a picture is of, the same for a photograph and its masks; and its role, None for a photograph."""
    folders = [fold(part) for part in path.parts[:-1]]
    name, word = split_role(fold(path.stem))
    roles = [word] if word else [part for part in reversed(folders) if part in _LABEL_WORDS]
    return (*plain_folders(folders), name), roles[0] if roles else None


def split_role(stem: str) -> tuple[str, str | None]:
    """A folded stem without `rgb` and label words, and the label word."""
    match = _NAME.fullmatch(stem)
    if match is None:
        return stem, None
    return match[2], next((word for word in (match[3], match[1]) if word not in (None, "rgb")), None)


def plain_folders(folders: Sequence[str]) -> list[str]:
    """Folded folder names, without those that only give a role."""
    return [part for part in folders if part not in (*_LABEL_WORDS, *_PHOTO_FOLDERS, "", ".", "..")]


def fold(name: str) -> str:
    """One spelling for all letter cases, and for accents as macOS and others store them."""
    return unicodedata.normalize("NFKC", name).casefold()
