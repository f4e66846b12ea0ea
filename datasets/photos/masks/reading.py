"""Leaf masks in any of the usual forms: palette, grey, 16-bit, or a colour for each leaf."""

import numpy as np
from PIL import Image

from synthplants.datasets.photos.masks.blends import is_blended
from synthplants.errors import SynthplantsError
from synthplants.imaging.deep import Deep
from synthplants.imaging.images import File, decode

_BLACK = 0
WHITE = 0xFFFFFF
# Pascal VOC's mark for pixels that are not to be scored, which it draws as a band round each object.
VOID, VOC_VOID_COLOUR = 255, 0xE0E0C0
VOID_VALUES = (VOID, 2**15 - 1, 2**16 - 1, 2**31 - 1, 2**32 - 1, -1)  # the same in deeper masks
_MOST_PALETTE_LEAVES = 60
_BAND_LENGTH = 10  # a band is at least this many times as long as it is wide


def read_leaf_mask(path: File) -> np.ndarray:
    """int32 (H, W): 0 for the background and 1 to n for the leaves, without gaps. A void border is background."""
    return read_mask_and_values(path)[0]


def read_mask_and_values(path: File) -> tuple[np.ndarray, np.ndarray]:
    """The mask of `read_leaf_mask`, and (n,): the number, palette index or packed colour of each leaf in the file."""
    picture = decode(path)
    if isinstance(picture, Deep):
        values, backgrounds = _deep_values(picture)
        in_colour = picture.values.shape[2] == 3
    elif picture.format in ("JPEG", "MPO"):
        raise SynthplantsError(f"{path}: JPEG blends a mask's labels. Save masks as PNG.")
    else:
        values, backgrounds = _values(picture)
        in_colour = picture.mode in ("RGB", "RGBA")
    if values.dtype.kind == "f" and not np.isfinite(values).all():
        raise SynthplantsError(f"{path}: it holds NaN or infinite values, which are no labels.")
    labels = _distinct(values)
    leaves = labels[labels != _background(values, labels, backgrounds)]
    mask = _numbered(values, labels, leaves)
    for void in _possible_voids(picture, in_colour):
        if void in leaves and (_is_always_void(picture, void) or _looks_void(mask, leaves, void)):
            leaves = leaves[leaves != void]
            mask = _numbered(values, labels, leaves)
    if is_blended(mask, in_colour or _has_many_palette_colours(picture, leaves)):
        raise SynthplantsError(
            f"{path}: its {len(labels)} {'colours' if in_colour else 'values'} are mostly blends, not leaves. Save "
            "masks without smoothing or loss, and scale them by the nearest pixel."
        )
    return mask, leaves


def boxes_of_mask(mask: np.ndarray) -> np.ndarray:
    """float (n, 4): left, top, width and height of each organ that a mask (H, W) shows, in the order of their ids."""
    from synthplants.labels.counts import measure_mask  # imported late, since it loads Numba

    measured = measure_mask(np.array(mask, np.int32, order="C"), int(mask.max()))[1:-1]
    shown = measured[measured[:, 0] > 0].astype(float)
    return np.hstack([shown[:, 1:3], shown[:, 3:] + 1 - shown[:, 1:3]])


def read_stored_ids(path: File) -> np.ndarray:
    """(H, W): the numbers in a grey or palette mask, as they are."""
    picture = decode(path)
    return picture.values[..., 0] if isinstance(picture, Deep) else np.asarray(picture)


def _deep_values(picture: Deep) -> tuple[np.ndarray, list[int]]:
    """As `_values`. Nothing is scaled, so labels that differ by 1 stay apart."""
    if picture.values.shape[2] == 1:
        return picture.values[..., 0], [0]
    channels = picture.values
    if channels.dtype.itemsize > 2 or channels.dtype.kind != "u":  # too wide to pack: number the values first
        channels = np.searchsorted(np.union1d(channels, [0]), channels)
    return channels @ np.array([2**32, 2**16, 1]), [0, 2**48 - 1]


def _values(image: Image.Image) -> tuple[np.ndarray, list[int]]:
    """A number for each pixel's label, and the numbers that may stand for the background."""
    if image.mode == "P":  # by index: a palette may give two leaves one colour
        palette = np.reshape(image.getpalette() or [], (-1, 3))
        plain = (palette == 0).all(axis=1) | (palette == 255).all(axis=1)
        return np.asarray(image), [0, *np.flatnonzero(plain).tolist()]
    if len(image.getbands()) == 1:
        return np.asarray(image.convert("L") if image.mode == "1" else image), [0]
    red, green, blue, alpha = np.moveaxis(np.asarray(image.convert("RGBA")), 2, 0)
    packed = red.astype(np.int32) << 16 | green.astype(np.int32) << 8 | blue
    if alpha.any() and not alpha.all():
        return np.where(alpha > 0, packed, -1), [-1]
    return packed, [_BLACK, WHITE]


def _has_many_palette_colours(picture: Image.Image | Deep, leaves: np.ndarray) -> bool:
    """Colours that an editor fitted into a palette fill it, where a tool that numbers organs uses only its start."""
    return isinstance(picture, Image.Image) and picture.mode == "P" and len(leaves) > _MOST_PALETTE_LEAVES


def _distinct(values: np.ndarray) -> np.ndarray:
    """Sorted. Only the first pixel of each run is looked at, which is far quicker than sorting them all."""
    flat = values.ravel()
    return np.union1d(flat[:1], flat[1:][flat[1:] != flat[:-1]])


def _numbered(values: np.ndarray, labels: np.ndarray, leaves: np.ndarray) -> np.ndarray:
    is_leaf = np.isin(labels, leaves)
    return (np.cumsum(is_leaf, dtype=np.int32) * is_leaf)[np.searchsorted(labels, values)]


def _background(values: np.ndarray, labels: np.ndarray, usual: list[int]) -> int:
    """Of the usual values, or of all if it has none of those, the one that most of the picture's rim has."""
    rim = np.concatenate([values[0], values[-1], values[:, 0], values[:, -1]])
    on_rim, lengths = np.unique(rim, return_counts=True)
    length = dict(zip(on_rim.tolist(), lengths.tolist(), strict=True))
    candidates = [value for value in usual if value in labels] or list(length)
    background = max(candidates, key=lambda value: length.get(value, 0))
    # A black plant on white: the usual value is nowhere on the rim, and one value has the rim and most of the picture.
    if background not in length and len(length) == 1 and np.count_nonzero(values == on_rim[0]) > values.size / 2:
        return on_rim[0].item()
    return background


def _possible_voids(picture: Image.Image | Deep, in_colour: bool) -> tuple[int, ...]:
    if not in_colour:
        return VOID_VALUES
    # A grey mask that was saved in colour has its 255 as white.
    return (VOC_VOID_COLOUR, WHITE) if isinstance(picture, Image.Image) else ()


def _is_always_void(picture: Image.Image | Deep, value: int) -> bool:
    if isinstance(picture, Image.Image) and picture.mode == "P":
        return bytes((picture.getpalette() or [])[3 * VOID :]) == VOC_VOID_COLOUR.to_bytes(3)
    return value in (VOC_VOID_COLOUR, -1)


def _looks_void(mask: np.ndarray, leaves: np.ndarray, value: int) -> bool:
    """A leaf may have the same value, so a void must look like one: a thin band that runs along the other leaves."""
    if len(leaves) == 1 or value - 1 in leaves:
        return False
    number = int(np.searchsorted(leaves, value)) + 1
    first, second = _edges(mask)
    beside = np.concatenate([second[first == number], first[second == number]])  # what each of its edges faces
    along_leaves = np.count_nonzero(beside)
    on_background = np.count_nonzero((first == 0) | (second == 0)) - np.count_nonzero(beside == 0)
    length = len(beside) / 2
    is_band = length**2 >= _BAND_LENGTH * np.count_nonzero(mask == number)
    # It wraps the leaves; or it only parts those that touch, and its value stands far from their 1, 2, 3.
    wraps = along_leaves > on_background and len(beside) / 5 < along_leaves < len(beside)
    parts = along_leaves > len(beside) / 3 and leaves[leaves != value].max() < 2 * len(leaves) + 8
    return bool((is_band and wraps) or (parts and (is_band or along_leaves > 0.8 * len(beside))))


def _edges(mask: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The values on the two sides of each edge between unlike pixels."""
    across, down = mask[:, :-1] != mask[:, 1:], mask[:-1] != mask[1:]
    first = np.concatenate([mask[:, :-1][across], mask[:-1][down]])
    return first, np.concatenate([mask[:, 1:][across], mask[1:][down]])
