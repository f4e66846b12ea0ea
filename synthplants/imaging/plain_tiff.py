"""TIFF files of up to 8 bits a channel that Pillow cannot open, and tifffile can.

tifffile gives only the stored numbers. They are written as a plain TIFF in memory, so that Pillow applies palettes,
inks, profiles and rotation to these files just as it does to the others. Each `page` here is tifffile's.
"""

import io
from typing import Any

import numpy as np
from PIL import ExifTags, Image

_PILLOW_COMPRESSIONS = {
    *("NONE", "PACKBITS", "LZW", "DEFLATE", "ADOBE_DEFLATE", "JPEG", "OJPEG"),
    *("CCITTRLE", "CCITTFAX3", "CCITTFAX4", "CCIRLEW", "THUNDERSCAN", "SGILOG", "SGILOG24"),
}


def pillow_reads(page: Any) -> bool:
    big_endian_bigtiff = page.parent.is_bigtiff and page.parent.byteorder == ">"
    return _compression(page) in _PILLOW_COMPRESSIONS and not big_endian_bigtiff


def repacked(page: Any) -> io.BytesIO:
    """The same picture as an uncompressed little-endian TIFF."""
    import tifffile
    from tifffile import PHOTOMETRIC

    array, photometric, colormap = page.asarray(), page.photometric, None
    if page.axes.startswith("S"):  # a plane for each channel
        array = np.moveaxis(array, 0, -1)
    if photometric == PHOTOMETRIC.PALETTE:
        colormap = np.pad(page.colormap, [(0, 0), (0, 256 - page.colormap.shape[1])])
        array = array.astype(np.uint8)
    elif photometric == PHOTOMETRIC.YCBCR:
        photometric = PHOTOMETRIC.RGB
        if _compression(page) != "JPEG":  # whose decoder has converted it already
            array = np.asarray(Image.frombytes("YCbCr", array.shape[1::-1], array.tobytes()).convert("RGB"))
    elif 1 < page.bitspersample < 8:
        array = np.rint(array * (255 / (2**page.bitspersample - 1))).astype(np.uint8)
    orientation = int(page.tags.valueof("Orientation", 1))
    plain = io.BytesIO()
    tifffile.imwrite(
        plain,
        array,
        byteorder="<",
        photometric=photometric,
        planarconfig="contig" if array.ndim == 3 else None,
        colormap=colormap,
        extrasamples=page.extrasamples or None,
        iccprofile=page.iccprofile,
        extratags=[(ExifTags.Base.Orientation, "H", 1, orientation, True)],
    )
    return plain


def _compression(page: Any) -> str:
    return str(getattr(page.compression, "name", page.compression))  # tifffile gives an unknown one as a number
