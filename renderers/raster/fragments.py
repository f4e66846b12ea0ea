"""Chooses where to shade: each pixel's centre, and one more sample for each other surface in the pixel.

A band's fragments are its centres, tile by tile, and then the others. spots: float32 (3, N): x, y and
share of the pixel. owners: int32 (2, N): face + 1, and for the others their centre's place in the list.
"""

import numpy as np

from synthplants.renderers.raster import covers, lanes, tiles
from synthplants.renderers.raster.lanes import COUNT
from synthplants.renderers.raster.tiles import MOST_SAMPLES
from synthplants.runtime.jit import in_place_kernel

_RED, _GREEN, _BLUE = (tiles.FRACTION_BITS + k * tiles.CHANNEL_BITS for k in range(3))  # where each byte starts
_ROUNDING = (1 << _RED | 1 << _GREEN | 1 << _BLUE) >> 1


@in_place_kernel
def list_fragments(
    tags: np.ndarray,
    cover_tags: np.ndarray,
    places: np.ndarray,
    face_bits: int,
    top: int,
    listed: np.ndarray,
    spots: np.ndarray,
    owners: np.ndarray,
    seen: np.ndarray,
) -> int:
    """Fill spots and owners, and count them. Of the listed faces, seen[face + 1] says which they lie on."""
    for n_listed in range(len(listed)):
        seen[np.uint64(listed[n_listed] + 1)] = 0
    samples, room, face_mask = len(places), spots.shape[1], (1 << face_bits) - 1
    centre, count, share = 0, tags.size // samples, 1 / samples
    surfaces, shares = lanes.scratch(np.int32, MOST_SAMPLES, COUNT), lanes.scratch(np.float32, COUNT)
    for row in range(len(tags)):
        for column in range(tags.shape[1]):
            at, x, y = tiles.start(tags, row, column), column * tiles.SIDE, top + row * tiles.SIDE
            tag = lanes.load(tags, at)
            lanes.store(owners, centre, tag & face_mask)
            lanes.store(spots, centre, lanes.load(places, 0) + x)
            lanes.store(spots, room + centre, lanes.load(places, COUNT) + y)
            first = tags[row, column, 0, 0]
            seen[np.uint64(first & face_mask)] = 1
            if cover_tags[row, column] != covers.MIXED:
                lanes.store(spots, 2 * room + centre, 1)
                centre += COUNT
                continue
            if lanes.bits(tag != first):
                for lane in range(1, COUNT):
                    seen[np.uint64(tags[row, column, 0, lane] & face_mask)] = 1
            differences, left = lanes.i32(0), lanes.f32(1)
            for sample in range(1, samples):
                differences |= lanes.load(tags, at + sample * COUNT) ^ tag
            if lanes.bits(differences >> face_bits != 0):
                for sample in range(samples):
                    lanes.store(surfaces, sample * COUNT, lanes.load(tags, at + sample * COUNT) >> face_bits)
                for sample in range(1, samples):
                    surface, alike, earliest = lanes.load(surfaces, sample * COUNT), lanes.f32(0), lanes.i32(0)
                    for other in range(samples - 1, -1, -1):
                        same = lanes.load(surfaces, other * COUNT) == surface
                        alike, earliest = lanes.where(same, alike + share, alike), lanes.where(same, other, earliest)
                    lanes.store(shares, 0, alike)
                    left = lanes.where(earliest == sample, left - alike, left)
                    new = lanes.bits(earliest == sample)
                    while new:
                        k, n = np.uint64(lanes.first_set(new)), np.uint64(count)
                        face = tags[row, column, sample, k] & face_mask
                        owners[0, n], owners[1, n], seen[np.uint64(face)] = face, centre + np.int64(k), 1
                        spots[0, n], spots[1, n] = places[sample, 0, k] + x, places[sample, 1, k] + y
                        spots[2, n] = shares[k]
                        new &= new - 1
                        count += 1
            lanes.store(spots, 2 * room + centre, left)
            centre += COUNT
    lanes.store(owners, count, 0)  # shading goes on to the end of its last 16
    seen[0] = 0
    return count


@in_place_kernel
def blend(colors: np.ndarray, owners: np.ndarray, count: int, strip: np.ndarray, out: np.ndarray) -> None:
    """Add up each pixel's colours from `shade`, into out (rows, width, 3) for the band's whole tiles.

    strip: int32 (4, width), scratch.
    """
    width = strip.shape[1]
    for n in range(np.uint64(len(out) * width), np.uint64(count)):
        colors[np.uint64(owners[1, n])] += colors[n]
    for y in range(0, len(out), tiles.SIDE):
        for x in range(0, width, tiles.SIDE):
            lanes.store_square(strip, x, width, lanes.load(colors, y * width + x * tiles.SIDE))
        source, target = strip.reshape(-1), out[y : y + tiles.SIDE].reshape(-1)
        for n in range(len(source)):
            color = source[n] + _ROUNDING
            target[3 * n], target[3 * n + 1], target[3 * n + 2] = color >> _RED, color >> _GREEN, color >> _BLUE
