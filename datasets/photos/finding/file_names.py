"""What a picture's path says: what it is a picture of, and whether it is the photograph or a label."""

import re
from collections.abc import Sequence
from pathlib import PurePath

from synthplants.datasets.photos.text import fold
from synthplants.imaging.images import RAW_SUFFIXES, SUFFIXES

# Pictures that cannot be decoded, and must be named rather than passed over.
UNREADABLE_SUFFIXES = (
    *RAW_SUFFIXES,
    *(".jp2", ".j2k", ".jxl", ".psd", ".xcf", ".exr", ".tga", ".pcx", ".pam", ".pfm", ".fits", ".fit", ".dcm"),
    *(".czi", ".nd2", ".lif", ".lsm", ".fimg", ".pim", ".xpim", ".avi", ".mov", ".mp4"),
)
PICTURE_SUFFIXES = (*SUFFIXES, *UNREADABLE_SUFFIXES)
OVERLAY_END = "_overlay.jpg"


def _either_spelling(*names: str) -> tuple[str, ...]:
    """ilastik puts spaces in its files' names, which scripts often replace."""
    return tuple(dict.fromkeys(name.replace(" ", space) for name in names for space in (" ", "_", "-")))


# Words that give a file's role: as its folder, or at either end of its name.
_TOOLS_LEAF_MASKS = ("segmentationobject", "segmentationobjectpng", "cp_masks", *_either_spelling("object identities"))
# Masks with a value for each class, which do not tell organs apart: Pascal VOC's and ilastik's.
CLASS_MASK_WORDS = (
    *("segmentationclass", "segmentationclasspng", "segmentationclassraw", "segmentationclassaug"),
    *_either_spelling("simple segmentation", "simple segmentation stage 2", "simple segmentation stage 1"),
    *_either_spelling("object predictions"),
)
# A photograph's mask is the one whose word comes first here.
MASK_WORDS = (
    *("label", "labels", "instances", "instance", "mask", "masks", *_TOOLS_LEAF_MASKS),
    *("gt", "seg", "segmentation", "annotation", "annotations", *CLASS_MASK_WORDS),
)
# What else Cellpose, ilastik and Labelme write for a photograph.
_TOOLS_OTHERS = (
    *("cp_output", "cp_outlines", "cp_flows", "cellprob", "probabilities", "uncertainty"),
    *_either_spelling("object probabilities", "probabilities stage 1", "probabilities stage 2"),
    *("segmentationclassvisualization", "segmentationobjectvisualization", "annotationsvisualization", "label_viz"),
)
LABEL_WORDS = (
    *(*MASK_WORDS, *_TOOLS_OTHERS, "fg", "centers", "centres", "boundaries", "classes", "depth"),
    *("overlay", "overlays", "flows", "outlines", "features", "visualization"),
)
# The other words occur in photographs' names too (gt for genotype), so they count only beside a photograph.
SURE_WORDS = (
    *("label", "labels", "mask", "masks", "fg", "centers", "boundaries"),
    *(*_TOOLS_LEAF_MASKS, *CLASS_MASK_WORDS, *_TOOLS_OTHERS),
)
_PHOTO_FOLDERS = ("rgb", "image", "images", "img", "imgs", "photo", "photos", "jpegimages", "pngimages")
_PLAIN_FOLDERS = frozenset((*LABEL_WORDS, *_PHOTO_FOLDERS, "", ".", ".."))
_WORDS = "|".join((*LABEL_WORDS, "rgb"))
PHOTO_ENDING = r"[-_. ](?:rgb|img|image)"  # NAME_img is the photograph of NAME_masks
_NAME = re.compile(rf"(?:({_WORDS})[-_. ])?(.+?)(?:{PHOTO_ENDING})?(?:[-_. ]({_WORDS}))?", re.DOTALL)
LAST_WORD = re.compile(rf"[-_. ](?:{_WORDS})$")
# In a folder for each photograph, as Labelme exports it, these are whole names.
_BARE_ROLES = {"img": None, "image": None, "label": "label", "mask": "mask", "label_viz": "label_viz"}

Subject = tuple[str, ...]


def describe(path: PurePath) -> tuple[Subject, str | None]:
    """What a picture is of, the same for a photograph and its masks; and its role, None for a photograph."""
    folders = [fold(part) for part in path.parts[:-1]]
    stem = fold(path.stem)
    name, word = ("img", _BARE_ROLES[stem]) if stem in _BARE_ROLES else split_role(stem)
    roles = [word] if word else [part for part in reversed(folders) if part in LABEL_WORDS]
    return (*plain_folders(folders), name), roles[0] if roles else None


def is_named_a_class_mask(file: PurePath) -> bool:
    return describe(PurePath(*file.parts[-2:]))[1] in CLASS_MASK_WORDS


def split_role(stem: str) -> tuple[str, str | None]:
    """A folded stem without `rgb` and label words, and the label word."""
    match = _NAME.fullmatch(stem)
    if match is None:
        return stem, None
    return match[2], next((word for word in (match[3], match[1]) if word not in (None, "rgb")), None)


def plain_folders(folders: Sequence[str]) -> list[str]:
    """Folded folder names, without those that only give a role."""
    return [part for part in folders if part not in _PLAIN_FOLDERS]
