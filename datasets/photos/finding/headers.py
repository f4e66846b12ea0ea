"""A picture's size and EXIF orientation, without decoding it."""

import warnings
from dataclasses import dataclass
from pathlib import Path

from PIL import ExifTags, Image

_FORMATS = ("PNG", "JPEG", "TIFF", "WEBP", "BMP", "GIF", "PPM")
UPRIGHT = 1


@dataclass(frozen=True)
class Header:
    """size: the upright width and height. orientation: EXIF's, from 1 to 8. software: what a PNG file says wrote it."""

    size: tuple[int, int]
    orientation: int
    software: str | None

    @property
    def is_on_its_side(self) -> bool:
        return self.orientation >= 5


def read_header(path: Path) -> Header | None:
    """None if it cannot be read so. Decoding it then says why, or succeeds."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about odd metadata and large sizes
            with Image.open(path, formats=_FORMATS) as image:
                # PNG's own `getexif` decodes the whole picture, in case the EXIF data stands after it.
                stated = Image.Image.getexif(image).get(ExifTags.Base.Orientation, UPRIGHT)
                orientation = int(stated) if stated in range(1, 9) else UPRIGHT
                is_swapped = orientation >= 5 and image.format != "TIFF"  # Pillow gives a TIFF's size upright
                size = (image.height, image.width) if is_swapped else image.size
                return Header(size, orientation, image.info.get("Software"))
    except Exception:  # a damaged file can make a decoder raise nearly anything
        return None
