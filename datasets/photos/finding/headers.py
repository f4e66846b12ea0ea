"""A picture's size and EXIF orientation, without decoding it."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from PIL import ExifTags, Image

from synthplants.errors import SynthplantsError
from synthplants.imaging.images import opened

UPRIGHT = 1
# What the PNG files of `segment` and `track` say wrote them: the masks of both, and the plot of `track`.
SEGMENT_SOFTWARE = "synthplants segment"
TRACK_SOFTWARE = "synthplants track"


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
    with suppress(SynthplantsError), opened(path) as image:
        # PNG's own `getexif` decodes the whole picture, in case the EXIF data stands after it.
        stated = Image.Image.getexif(image).get(ExifTags.Base.Orientation, UPRIGHT)
        orientation = int(stated) if stated in range(1, 9) else UPRIGHT
        is_swapped = orientation >= 5 and image.format != "TIFF"  # Pillow gives a TIFF's size upright
        size = (image.height, image.width) if is_swapped else image.size
        return Header(size, orientation, image.info.get("Software"))
    return None


def written_by(path: Path) -> str | None:
    header = read_header(path)
    return None if header is None else header.software
