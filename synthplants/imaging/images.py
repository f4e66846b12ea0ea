"""Decodes picture files as people have them: any common format, colour mode, bit depth and rotation."""

import io
import logging
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import PurePath
from types import ModuleType
from typing import Any, BinaryIO

import numpy as np
from PIL import ExifTags, Image, ImageOps, UnidentifiedImageError

from synthplants.core.limits import MAX_PHOTO_PIXELS
from synthplants.errors import SynthplantsError
from synthplants.imaging import deep, plain_tiff
from synthplants.imaging.deep import Deep

File = str | os.PathLike[str]
SUFFIXES = (
    *(".png", ".jpg", ".jpeg", ".jpe", ".jfif", ".tif", ".tiff", ".webp", ".bmp", ".gif"),
    *(".heic", ".heif", ".hif", ".avif", ".pgm", ".ppm", ".pnm", ".pbm"),
)
RAW_SUFFIXES = (
    *(".3fr", ".arw", ".cr2", ".cr3", ".crw", ".dng", ".erf", ".iiq", ".kdc", ".mrw", ".nef", ".nrw"),
    *(".orf", ".pef", ".raf", ".raw", ".rw2", ".rwl", ".sr2", ".srf", ".srw", ".x3f"),
)
_FORMATS = ("PNG", "JPEG", "TIFF", "WEBP", "BMP", "GIF", "PPM", "AVIF")  # Pillow hands some others to outside programs
_FORMAT_NAMES = "JPEG, PNG, TIFF, HEIC, AVIF, WebP, BMP, GIF, PGM or PPM"
_TIFF_STARTS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_HEADER_BYTES = 1024
_TOO_LARGE = f"is past the limit of {MAX_PHOTO_PIXELS // 10**6} megapixels. Scale it down."
# EXIF orientation: whether to mirror left and right, then how many quarter turns to make anticlockwise.
_TO_UPRIGHT = {2: (True, 0), 3: (False, 2), 4: (True, 2), 5: (True, 1), 6: (False, 3), 7: (True, 3), 8: (False, 1)}
_log = logging.getLogger("synthplants")


def read_photo(path: File) -> np.ndarray:
    """uint8 (H, W, 3): sRGB, upright, with transparent parts black."""
    picture = decode(path)
    with _errors_named(path):
        return _displayed(picture)


def as_photo(picture: np.ndarray | Image.Image | File) -> np.ndarray:
    """The same from a path, a PIL image, or an array (H, W) or (H, W, C) of grey, RGB or RGBA."""
    if isinstance(picture, str | os.PathLike):
        return read_photo(picture)
    if isinstance(picture, Image.Image):
        with _errors_named(getattr(picture, "filename", None) or "The PIL image"):
            return _displayed(_upright(picture))
    array = np.asarray(picture)
    shaped = array.ndim == 2 or (array.ndim == 3 and array.shape[2] in (1, 3, 4))
    if not shaped or not array.size or array.dtype.kind not in "buif":
        raise SynthplantsError(
            "A photograph is a path, a PIL image, or an array of shape (H, W), (H, W, 3) or (H, W, 4), "
            f"not {type(picture).__name__} of {array.dtype} with the shape {array.shape}."
        )
    if array.dtype == np.uint8 and array.shape[2:] == (3,):
        return np.ascontiguousarray(array)
    return _displayed(deep.from_channels(array))


@contextmanager
def opened(path: File) -> Iterator[Image.Image]:
    """The picture, not yet decoded, for its size and metadata. What goes wrong in the block is raised by its name."""
    with _errors_named(path), open(path, "rb") as stream:
        yield _open(stream, path)


def photo_size(path: File) -> tuple[int, int]:
    """The upright width and height. A JPEG is not decoded for it."""
    with _errors_named(path), open(path, "rb") as stream:
        if stream.read(2) == b"\xff\xd8":
            image = _open(stream, path)
            _, quarter_turns = _TO_UPRIGHT.get(_orientation(image), (False, 0))
            return (image.height, image.width) if quarter_turns % 2 else image.size
    picture = decode(path)
    return (picture.values.shape[1], picture.values.shape[0]) if isinstance(picture, Deep) else picture.size


def decode(path: File) -> Image.Image | Deep:
    """The file's first picture, upright, with its values as stored. Further pictures get a warning."""
    if PurePath(path).suffix.lower() in RAW_SUFFIXES:  # many open as a TIFF, whose first page is a thumbnail
        raise SynthplantsError(f"{path}: a camera's RAW file cannot be read. Develop it into TIFF or JPEG.")
    with _errors_named(path), open(path, "rb") as stream:
        start = stream.read(_HEADER_BYTES)
        if start.startswith(_TIFF_STARTS):
            picture, pages = _decode_tiff(stream, path)
        else:
            picture, pages = _decode_other(stream, start, path)
    if pages > 1:
        _log.warning("%s: only the first of its %d pages or frames is read. Save each as its own file.", path, pages)
    return picture


def heic_decoder(path: File | None = None) -> ModuleType:
    """pillow-heif if the user has it, else pi-heif, its discontinued twin without an encoder. path: for the error."""
    for name in ("pillow_heif", "pi_heif"):
        with suppress(ImportError):
            return import_module(name)
    advice = "No HEIC decoder is installed: pip install pillow-heif, or save the photographs as JPEG."
    raise SynthplantsError(advice if path is None else f"{path}: {advice}")


def _decode_tiff(stream: BinaryIO, path: File) -> tuple[Image.Image | Deep, int]:
    import tifffile

    stream.seek(0)
    with tifffile.TiffFile(stream) as tiff:
        if not tiff.pages:
            raise UnidentifiedImageError
        first = tiff.pages.first
        _check_size(first.imagewidth, first.imagelength, path)
        pages = sum(not getattr(page, "is_reduced", False) for page in tiff.pages)  # thumbnails are no pages
        pages = max(pages, (tiff.imagej_metadata or {}).get("images", 1))
        if deep.is_deep_tiff(first):
            return _turned(deep.decode_tiff(first), first.tags.valueof("Orientation")), pages
        if not plain_tiff.pillow_reads(first):
            stream = plain_tiff.repacked(first)
    return _upright(_open(stream, path)), pages


def _decode_other(stream: BinaryIO, start: bytes, path: File) -> tuple[Image.Image | Deep, int]:
    image = _open(stream, path)
    pages = 1 if image.format == "MPO" else getattr(image, "n_frames", 1)  # MPO: a JPEG with its previews
    if deep.is_deep_png(start):
        decoder = deep.decode_png
    elif deep.is_deep_ppm(start):
        decoder = deep.decode_ppm
    else:
        return _upright(image), pages
    stream.seek(0)
    stored = deep.from_channels(decoder(stream.read()), profile=image.info.get("icc_profile"))
    return _turned(stored, _orientation(image)), pages


def _open(stream: BinaryIO, path: File) -> Image.Image:
    """Not yet decoded."""
    stream.seek(0)
    start = stream.read(32)
    stream.seek(0)
    image: Image.Image
    if start[4:8] == b"ftyp" and b"avif" not in start and b"avis" not in start:
        # Used directly: registering it would change Pillow for the whole program.
        image = heic_decoder(path).HeifImageFile(stream)
    else:
        image = Image.open(stream, formats=_FORMATS)
    _check_size(image.width, image.height, path)
    return image


def _check_size(width: int, height: int, path: File) -> None:
    if width * height > MAX_PHOTO_PIXELS:
        raise SynthplantsError(f"{path}: {width}x{height} {_TOO_LARGE}")


@contextmanager
def _errors_named(path: File) -> Iterator[None]:
    """Whatever goes wrong inside the block is raised by the picture's name."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about odd metadata, and about sizes that are checked here
            yield
    except (SynthplantsError, MemoryError):
        raise
    except Image.DecompressionBombError:
        raise SynthplantsError(f"{path}: it {_TOO_LARGE}") from None
    except UnidentifiedImageError:
        raise SynthplantsError(f"{path}: not a readable {_FORMAT_NAMES} picture.") from None
    except Exception as error:  # a damaged file can make a decoder raise nearly anything
        raise SynthplantsError(f"{path}: cannot be read: {getattr(error, 'strerror', None) or error}") from None


def _orientation(image: Image.Image) -> Any:
    with suppress(Exception):  # damaged metadata must not cost a sound picture
        return image.getexif().get(ExifTags.Base.Orientation)
    return None


def _upright(image: Image.Image) -> Image.Image:
    """Decodes the picture. If its EXIF data says to turn it, gives a turned copy."""
    image.load()
    if _orientation(image) in _TO_UPRIGHT:
        with suppress(Exception):
            turned = ImageOps.exif_transpose(image)
            turned.format = image.format
            return turned
    return image


def _turned(picture: Deep, orientation: Any) -> Deep:
    mirrored, quarter_turns = _TO_UPRIGHT.get(orientation, (False, 0))

    def turn(array: np.ndarray) -> np.ndarray:
        return np.rot90(array[:, ::-1] if mirrored else array, quarter_turns)

    return Deep(turn(picture.values), None if picture.alpha is None else turn(picture.alpha), picture.profile)


def _displayed(picture: Image.Image | Deep) -> np.ndarray:
    if isinstance(picture, Image.Image) and (picture.mode == "F" or picture.mode.startswith("I")):
        picture = deep.from_channels(np.asarray(picture))
    image = _in_bytes(picture) if isinstance(picture, Deep) else picture
    alpha = None
    if image.has_transparency_data:
        image = image.convert("RGBA")
        alpha = image.getchannel("A")
    colour = _to_srgb(image)
    if alpha is not None and len(set(alpha.getextrema())) > 1:  # an even alpha cuts nothing out
        colour = Image.composite(colour, Image.new("RGB", colour.size), alpha)
    return np.array(colour)


def _in_bytes(picture: Deep) -> Image.Image:
    values = picture.values if picture.values.dtype == np.uint8 else deep.to_bytes(picture.values)
    image = Image.fromarray(np.repeat(values, 3 // values.shape[2], axis=2))
    if picture.alpha is not None and (opaque := float(picture.alpha.max())) > 0:
        image.putalpha(Image.fromarray(np.rint(picture.alpha * (255 / opaque)).astype(np.uint8)))
    image.info["icc_profile"] = picture.profile
    return image


def _to_srgb(image: Image.Image) -> Image.Image:
    if image.info.get("icc_profile") and image.mode in ("RGB", "RGBA", "CMYK"):
        from PIL import ImageCms

        with suppress(ImageCms.PyCMSError, OSError):  # a damaged profile, or one for another mode
            profile = ImageCms.ImageCmsProfile(io.BytesIO(image.info["icc_profile"]))
            if "sRGB" not in ImageCms.getProfileDescription(profile):
                image = (
                    ImageCms.profileToProfile(image, profile, ImageCms.createProfile("sRGB"), outputMode="RGB") or image
                )
    return image if image.mode == "RGB" else image.convert("RGB")
