"""Gives ill texels their colour and their label, both from the same onset.

Texels are as `Texture` has them, for vertex colours that were brought to a mean of 0.5: see `surfaces`.
"""

import numpy as np

from synthplants.core.records import as_one_row
from synthplants.plants.health import noise, states, tiles
from synthplants.plants.health.looks import Paint
from synthplants.runtime.jit import in_place_kernel, inlined, kernel, least, most

_USUAL_BRIGHTNESS = 0.45  # of a blade on which symptoms have just the colours of `looks`
# On a darker or paler blade, which may be one in shade, they follow it to this power.
_FOLLOWS_BRIGHTNESS = 0.55
# The share of its colour that a symptom has where its label ends. People leave the faint fringe out of their outlines.
_STRENGTH_AT_EDGE = 0.7
_RINGS = 4.5  # between a spot's edge and its centre
_SPECKLE_LEVEL = 1.1  # in standard deviations of the noise


@kernel
def colored(texels: np.ndarray, table: np.ndarray, areas: np.ndarray) -> np.ndarray:
    """Multiplies each tile's texels (n, 3) by its blade's colour, in place. Gives each blade's mean brightness."""
    brightness = np.empty(len(table))
    for number in range(len(table)):
        tile = table[number]
        red, green, blue = np.int32(512 * tile.color[0]), np.int32(512 * tile.color[1]), np.int32(512 * tile.color[2])
        first, end = np.uint64(tile.start), np.uint64(tile.start + tile.rows * tile.columns)
        flat, total, whole = texels.reshape(-1), np.float32(0), np.float32(1e-12)
        for texel in range(first, end):
            at = np.uint64(3) * texel
            r = least(np.int32(flat[at] * red + 128 >> 8), np.int32(255))
            g = least(np.int32(flat[at + np.uint64(1)] * green + 128 >> 8), np.int32(255))
            b = least(np.int32(flat[at + np.uint64(2)] * blue + 128 >> 8), np.int32(255))
            flat[at], flat[at + np.uint64(1)], flat[at + np.uint64(2)] = r, g, b
            total, whole = total + areas[texel] * np.float32(most(r, g)), whole + areas[texel]
        brightness[number] = total / whole / 256
    return brightness


def paint(
    look: Paint,
    state: int,
    onset: np.ndarray,
    limit: float,
    depth: float,
    grain_mm: float,
    blades: tiles.Tiles,
    brightness: np.ndarray,
    veins: np.ndarray,
    texels: np.ndarray,
    labels: np.ndarray,
    painted: np.ndarray,
) -> None:
    """Changes texels (N, 3) and labels (N,) where onset (N,) is below the limit, and marks those tiles in painted (n,).

    state: LESION; YELLOWED, which is DEAD inside the halo; or HEALTHY, which changes no label.
    depth: how far below the limit the onset of a symptom's very centre lies. grain_mm: the size of its mottling.
    """
    colors = np.array([look.halo_color, look.rim_color, look.body_color, look.eye_color, look.speckle_color])
    gains = (np.maximum(brightness, 0.02) / _USUAL_BRIGHTNESS) ** _FOLLOWS_BRIGHTNESS
    numbers, field = as_one_row(look), noise.noise_table()
    where = (onset, limit, depth, grain_mm, blades.table, blades.shades)
    _paint(numbers, colors, state, *where, gains, veins, field, texels, labels, painted)


@inlined
def _rise(value: float, edge: float, width: float) -> float:
    """0 below the edge and 1 above it, changing evenly over `width`."""
    return least(most((value - edge) / width + 0.5, 0.0), 1.0)


@inlined
def _color_at(colors: np.ndarray, speckle: float, k: int, shares: tuple) -> float:
    """One channel, from the shares of rim, body and eye that are laid over the halo in turn."""
    color = colors[0, k] + shares[0] * (colors[1, k] - colors[0, k])
    color += shares[1] * (colors[2, k] - color)
    color += shares[2] * (colors[3, k] - color)
    return color + speckle * (colors[4, k] - color)


@in_place_kernel
def _paint(
    looks: np.ndarray,
    colors: np.ndarray,
    state: int,
    onset: np.ndarray,
    limit: float,
    depth: float,
    grain_mm: float,
    table: np.ndarray,
    shades: np.ndarray,
    gains: np.ndarray,
    veins: np.ndarray,
    field: np.ndarray,
    texels: np.ndarray,
    labels: np.ndarray,
    painted: np.ndarray,
) -> None:
    look: Paint = looks[0]
    # The colour fades in across the label's edge, and there is none beyond this.
    faintest = limit + depth * look.softness * _STRENGTH_AT_EDGE
    for number in range(len(table)):
        tile = table[number]
        columns = np.int64(tile.columns)
        column_grains, row_grains = tile.width_mm / columns / grain_mm, tile.length_mm / tile.rows / grain_mm
        # Speckles that are finer than texels would only be noise.
        fineness = least(look.fineness, 0.6 / column_grains)
        for row in range(np.int64(tile.rows)):
            first = np.int64(tile.start) + row * columns
            along = least(most((row + 0.5) / tile.rows * tiles.SHADE_STEPS - 0.5, 0.0), tiles.SHADE_STEPS - 1.001)
            step = np.int64(along)
            before, after, past = shades[number, step], shades[number, step + 1], along - step
            # What makes up for the vertex colour here, and turns a colour into a texel.
            scales = (
                256 * gains[number] / (before[0] + past * (after[0] - before[0])),
                256 * gains[number] / (before[1] + past * (after[1] - before[1])),
                256 * gains[number] / (before[2] + past * (after[2] - before[2])),
            )
            for column in range(columns):
                texel = np.uint64(first + column)
                if onset[texel] >= faintest:
                    continue
                painted[number] = True
                x, y = 5.7 * number + column * column_grains, row * row_grains
                coarse, fine = noise.at(field, x, y), noise.at(field, 17 + x * fineness, y * fineness)
                from_edge = (limit - onset[texel]) / depth
                inward = from_edge * (1 + look.mottling * (0.22 * coarse + 0.08 * fine))
                rim = _rise(inward, look.halo, look.blending) if look.halo > 0 else 1.0
                shares = (
                    rim,
                    _rise(inward, look.halo + look.rim, look.blending),
                    _rise(inward, look.eye, 2 * look.blending),
                )
                speckle = look.speckles * _rise(fine, _SPECKLE_LEVEL, 1.2) * _rise(from_edge, look.speckles_from, 0.2)
                shade = 1 + look.mottling * (0.05 + 0.09 * rim) * (coarse + 0.6 * fine)
                shade += look.veins * (1 / 255) * veins[texel]
                if look.rings > 0:
                    shade += look.rings * rim * (abs(inward * _RINGS % 1 - 0.5) * 4 - 1)
                cover = look.halo_opacity + (look.opacity - look.halo_opacity) * rim
                cover *= least(_STRENGTH_AT_EDGE + from_edge / look.softness, 1.0)
                cover *= 1 - look.powder * _rise(-fine, inward - 0.3, 2.0)
                for k in range(3):
                    color = _color_at(colors, speckle, k, shares) * shade * scales[k]
                    texels[texel, k] = (
                        least(most(texels[texel, k] + cover * (color - texels[texel, k]), 0.0), 255.0) + 0.5
                    )
                if onset[texel] < limit and state != states.HEALTHY:
                    is_dead = state == states.YELLOWED and (rim > 0.5 or labels[texel] == states.DEAD)
                    labels[texel] = states.DEAD if is_dead else state
