"""Writes PNG about three times as fast as Pillow's quickest setting.

Pillow tries every filter on every row and searches for repeats. Camera noise leaves no repeats,
and masks are all runs, so one filter and one zlib strategy for each serve nearly as well.
"""

import struct
import zlib

import numpy as np

from synthplants.imaging.colors import id_colors

_GREY, _RGB, _PALETTE = 0, 2, 3
_UP = 2  # the filter that subtracts the row above


def encode_png(pixels: np.ndarray, palette: np.ndarray | None = None) -> bytes:
    """pixels: uint8 (H, W, 3), or uint8 or uint16 (H, W). palette: uint8 (colours, 3), for uint8 (H, W)."""
    height, width = pixels.shape[:2]
    rows = np.ascontiguousarray(pixels, pixels.dtype.newbyteorder(">")).view(np.uint8).reshape(height, -1)
    filtered = np.empty((height, rows.shape[1] + 1), np.uint8)
    filtered[:, 0], filtered[0, 1:] = _UP, rows[0]
    np.subtract(rows[1:], rows[:-1], out=filtered[1:, 1:])
    noisy = pixels.ndim == 3 and 2 * np.count_nonzero(filtered) > filtered.size
    deflate = zlib.compressobj(1, memLevel=9, strategy=zlib.Z_HUFFMAN_ONLY if noisy else zlib.Z_RLE)
    kind = _RGB if pixels.ndim == 3 else _GREY if palette is None else _PALETTE
    return b"".join(
        (
            b"\x89PNG\r\n\x1a\n",
            _chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, 8 * pixels.itemsize, kind, 0, 0, 0)),
            b"" if palette is None else _chunk(b"PLTE", palette.tobytes()),
            _chunk(b"IDAT", deflate.compress(filtered.data) + deflate.flush()),
            _chunk(b"IEND", b""),
        )
    )


PALETTE = id_colors(np.arange(256))


def _chunk(name: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(data, zlib.crc32(name)))
