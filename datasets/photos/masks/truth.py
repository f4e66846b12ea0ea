"""Judges masks as the truth: whether they hold organs or only classes, and whether they lie as their photograph."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from PIL import ExifTags, Image, ImageOps

from synthplants.datasets.photos.finding.file_names import is_named_a_class_mask
from synthplants.datasets.photos.finding.headers import UPRIGHT, Header, read_header
from synthplants.datasets.photos.masks.reading import VOID_VALUES, WHITE, read_leaf_mask, read_mask_and_values
from synthplants.datasets.photos.messages import warn_of_files
from synthplants.errors import SynthplantsError
from synthplants.imaging.images import photo_size

_SAME_SHAPE = 0.02  # by which a photograph's width and height may have been scaled unequally since it was labelled
_MOST_CLASSES = 6
_LARGE_PIECE = 0.15  # of the area of its value's largest piece
_LEAST_PIECE_PX = 12
# The share of its ellipse of equal moments that a region fills. Rosettes measure 0.4 to 0.75, and most leaves over 0.7.
_OVAL, _RAGGED = 0.85, 0.6
_OPPOSITE_TURN = {6: 8, 8: 6}
_ADD_COUNTS = "Export a value for each organ, or add a table of file,count."


def counts_in_masks(masks: Mapping[Path, Path], root: Path) -> dict[Path, int]:
    """Each photograph's count, from its mask. Masks of classes are refused if most are so, and else warned of."""
    of_classes = {mask for mask in masks.values() if is_named_a_class_mask(mask)}
    if len(of_classes) == len(masks):
        raise SynthplantsError(f"{min(of_classes)} has a value for each class, not for each organ. {_ADD_COUNTS}")
    counts, in_pieces, ragged, whole_plants, with_void = {}, [], [], [], []
    for photo, file in masks.items():
        if file in of_classes:
            continue
        mask, values = read_mask_and_values(file)
        counts[photo] = len(values)
        if _may_have_a_void(values):
            with_void.append(file)
        if has_values_in_pieces(mask):
            in_pieces.append(file)
        elif 1 <= len(values) <= 3:
            fill = min(_ovalness(mask == number) for number in range(1, len(values) + 1))
            if len(values) == 1 and fill < _OVAL:
                whole_plants.append(file)
            elif fill < _RAGGED:
                ragged.append(file)
    shown = [count for count in counts.values() if count]
    if len(counts) > 1 and max(counts.values()) == 1:
        raise SynthplantsError(f"The masks in {root} mark whole plants, not each leaf. Add a table of file,count.")
    if len(in_pieces) > len(shown) / 2 and max(shown) <= 3:
        raise SynthplantsError(
            f"The masks in {root} hold classes, not each organ: in {in_pieces[0].name}, one value covers several "
            f"separate ones. {_ADD_COUNTS}"
        )
    if len(set(shown)) == 1:  # plants differ in their leaves, but not in their classes
        in_pieces += ragged
    warn_of_files(root, "one value covers several organs, as in a mask of classes, so counts may be too low", in_pieces)
    warn_of_files(root, "one value seems to mark the whole plant, which then counts as 1", whole_plants)
    warn_of_files(root, "255, 65535 or another extreme value counts as an organ; if it is void, make it 0", with_void)
    return counts


def _may_have_a_void(values: np.ndarray) -> bool:
    """values: those of a mask's organs, in order. A void is negative, or the largest possible and far from the rest."""
    if len(values) < 2:
        return False
    is_apart = values[-2] < min(max(values[-1] / 4, len(values)), values[-1] - 1)
    return bool(values[0] < 0 or (values[-1] in (*VOID_VALUES, WHITE) and is_apart))


def has_values_in_pieces(mask: np.ndarray) -> bool:
    """Whether its few values each cover several separate things. A leaf may be cut in two, but few are."""
    if not 1 <= mask.max() <= _MOST_CLASSES:
        return False
    from scipy import ndimage

    pieces = []
    for number, window in enumerate(ndimage.find_objects(mask), 1):
        parts, _ = ndimage.label(mask[window] == number, np.ones((3, 3)))
        areas = np.bincount(parts.ravel())[1:]
        pieces.append(max(int((areas >= max(_LARGE_PIECE * areas.max(), _LEAST_PIECE_PX)).sum()), 1))
    return sum(pieces) >= 2 * len(pieces) or (max(pieces) >= 3 and len(pieces) <= 3)


def holds_classes(mask: np.ndarray, file: Path, count: int) -> bool:
    """Whether a mask does not tell apart the `count` organs that a table or boxes give."""
    values = int(mask.max())
    if values <= 1 or is_named_a_class_mask(file):
        return values < count or values > 1
    if values >= count:
        return False
    is_ragged = values <= 3 and count >= 2 * values and any(_ovalness(mask == k + 1) < _RAGGED for k in range(values))
    return is_ragged or has_values_in_pieces(mask)


def _ovalness(region: np.ndarray) -> float:
    """1 for a filled ellipse, and less for a shape with arms or holes."""
    places = np.argwhere(region)
    spread = np.cov(places.T, bias=True) + np.eye(2) / 12  # a pixel has a spread of its own
    return float(len(places) / (4 * np.pi * np.sqrt(np.linalg.det(spread))))


def read_upright_mask(file: Path, photo: Path) -> np.ndarray:
    """As `read_leaf_mask`. One that lies on its side, since its tool ignored EXIF, is turned as the photograph is."""
    mask = read_leaf_mask(file)
    header = read_header(photo) or Header(photo_size(photo), UPRIGHT, None)
    if not lies_across(mask.shape[::-1], header.size):
        return mask
    own = read_header(file)
    if own is not None and own.is_on_its_side:  # painted upright, and then given its photograph's EXIF data
        return _turned(mask, _OPPOSITE_TURN.get(own.orientation, own.orientation))
    if header.is_on_its_side:
        return _turned(mask, header.orientation)
    raise SynthplantsError(
        f"{file} is {mask.shape[1]}x{mask.shape[0]}, but its photograph is {header.size[0]}x{header.size[1]}. "
        "Was one of them turned, or did the photograph lose its EXIF rotation? Turn them alike."
    )


def has_shape_of(size: tuple[int, ...], other: tuple[int, ...]) -> bool:
    """Whether one width and height are the other's, scaled and rounded."""
    scale = max(size) / max(other)
    return all(abs(side - scale * like) <= max(_SAME_SHAPE * side, 1) for side, like in zip(size, other, strict=True))


def lies_across(size: tuple[int, ...], upright: tuple[int, ...]) -> bool:
    return size != upright and (
        size[::-1] == upright or has_shape_of(size[::-1], upright) > has_shape_of(size, upright)
    )


def _turned(mask: np.ndarray, orientation: int) -> np.ndarray:
    picture = Image.fromarray(mask)
    picture.getexif()[ExifTags.Base.Orientation] = orientation
    return np.array(ImageOps.exif_transpose(picture))
