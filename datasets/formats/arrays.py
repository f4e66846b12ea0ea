"""A sample's arrays as files, without loss: PNG for images and masks, NumPy's .npy for the rest."""

import io
import math
from collections.abc import Iterator
from contextlib import contextmanager
from tokenize import TokenError

import numpy as np
from PIL import Image

from synthplants.core.limits import MAX_SIDE
from synthplants.datasets.formats.png import PALETTE, encode_png
from synthplants.errors import SynthplantsError
from synthplants.labels.sample import Sample


def encode_arrays(sample: Sample) -> Iterator[tuple[str, str, bytes]]:
    """Each array's name, file suffix and bytes."""
    yield "image", "png", encode_png(sample.image)
    yield "instances", "png", encode_png(sample.instances)
    yield "classes", "png", encode_png(sample.classes, PALETTE)
    for name, layer in sample.layers.items():
        array = np.asarray(getattr(layer, "runs", layer))
        if array.dtype == np.uint16 and array.shape == sample.instances.shape:
            yield name, "png", encode_png(array)
        elif array.dtype == np.uint8 and array.shape == sample.instances.shape:
            yield name, "png", encode_png(array, PALETTE)
        else:
            buffer = io.BytesIO()
            np.save(buffer, np.ascontiguousarray(array), allow_pickle=False)
            yield name, "npy", buffer.getvalue()


def decode_array(data: bytes, name: str) -> np.ndarray:
    """name: the file's, for its suffix and for messages. Sizes are checked before memory is allocated."""
    with _naming_damage(name):
        return _decode_npy(data) if name.endswith(".npy") else np.array(_open_png(data))


def check_png(data: bytes, name: str) -> None:
    """By its own checksums, without decoding it."""
    with _naming_damage(name):
        _open_png(data).verify()


@contextmanager
def _naming_damage(name: str) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError, SyntaxError, EOFError, TokenError, Image.DecompressionBombError) as error:
        reason = "it is not a PNG image" if isinstance(error, Image.UnidentifiedImageError) else error
        raise SynthplantsError(f"{name} is damaged: {reason}.") from None


def _open_png(data: bytes) -> Image.Image:
    image = Image.open(io.BytesIO(data), formats=["PNG"])
    if max(image.size) > MAX_SIDE:
        raise ValueError(f"it is {image.width}x{image.height} pixels and the limit is {MAX_SIDE} a side")
    return image


def _decode_npy(data: bytes) -> np.ndarray:
    file = io.BytesIO(data)
    np.lib.format.read_magic(file)
    shape, _, dtype = np.lib.format.read_array_header_1_0(file)
    if dtype.kind not in "biuf" or math.prod(shape) * dtype.itemsize != len(data) - file.tell():
        raise ValueError("it does not hold the plain numbers that its header announces")
    file.seek(0)
    return np.load(file, allow_pickle=False)
