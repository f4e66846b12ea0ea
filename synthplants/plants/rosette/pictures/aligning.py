"""Takes the stalk off a pictured leaf, finds its midrib, and turns it so that the midrib runs down the rows.

Places in a picture are complex numbers here, column + 1j * row, so that a turn is a product.
"""

import numpy as np
from scipy import ndimage

from synthplants.core.material import Texture
from synthplants.plants.rosette.pictures.leaf import LeafPicture

_SIDE = 256
_WIDEST_STALK = 0.3  # of the widest circle that fits in the blade
_SHORTEST_STALK = 0.2  # in radii of that circle
_SHORTEST_PETIOLE = 0.5  # of a compound leaf, in the same radii; a shorter one could be a leaflet's point
_DEEPEST_SINUS = 0.15  # share of a leaf's length by which its lobes may reach back past the end of its stalk
_SMALLEST_LEAFLET = 0.1  # of the largest one's area
_FEWEST_LEAFLETS = 3
_LEAST_SLENDERNESS = 0.8  # a stalk's length over its width
_LEAST_EVENNESS = 0.65  # its width near its end over its width nearer the blade; a pointed tip has a third
_LONG_AXIS_BONUS = 0.1  # added to an axis's symmetry at most, since an oval is as symmetric across as along
_THINNEST_BLADE = 0.02  # the widest circle's diameter over the leaf's length


def align_leaf(colors: np.ndarray, mask: np.ndarray, to_stalk: complex | None = None) -> LeafPicture:
    """From one leaf's colours (H, W, 3) and mask (H, W). Raises ValueError if it has no blade.

    to_stalk: roughly the way from the blade to its stalk, if the user has said.
    """
    inner_radius = ndimage.distance_transform_edt(mask).max()
    if 2 * inner_radius < _THINNEST_BLADE * max(mask.shape):
        raise ValueError("it shows a thin line, not a blade")
    radius = _WIDEST_STALK * inner_radius
    # The body is all that a disc of that radius can reach without leaving the leaf.
    from_body = ndimage.distance_transform_edt(ndimage.distance_transform_edt(mask) < radius) - radius
    is_compound = _has_leaflets(mask, from_body)
    if to_stalk is None and is_compound:
        to_stalk = _way_to_petiole(mask, from_body, inner_radius)
    if to_stalk is None:
        stalk = _find_stalk(mask, from_body, inner_radius)
    else:
        # A petiole reaches about as far back as the lowest leaflets. What ends before them is their joint, which stays.
        stalk = _stalk_towards(to_stalk, mask, from_body, inner_radius, _DEEPEST_SINUS / (4 if is_compound else 1))
    if stalk is None:
        blade, stalk_color = mask, None
        origin, direction = _places(mask).mean(), _axis_of_symmetry(mask, to_stalk)
    else:
        blade, stalk_color = mask & ~stalk, colors[stalk].mean(axis=0) / 255
        origin = _places(blade & ndimage.binary_dilation(stalk, np.ones((3, 3)))).mean()
        direction = np.exp(1j * np.angle(_places(blade).mean() - origin))

    # Seen from above with its tip ahead, the real part runs along the leaf and the imaginary part to its right.
    own = (_places(blade) - origin) / direction
    back, front, half_width = own.real.min() - 1, own.real.max() + 1, np.abs(own.imag).max() + 1

    def sampled(values: np.ndarray, shares: np.ndarray) -> np.ndarray:
        along, across = back + (front - back) * shares, half_width * (2 * shares - 1)
        at = origin + direction * (along[:, None] + 1j * across)
        return ndimage.map_coordinates(values.astype(np.float32), [at.imag, at.real], order=1, mode="nearest")

    texel_centres, nodes = (np.arange(_SIDE) + 0.5) / _SIDE, np.linspace(0, 1, LeafPicture.CELLS + 1)
    pixels = np.dstack([sampled(colors[..., channel], texel_centres) for channel in range(3)])
    inside = sampled(ndimage.distance_transform_edt(blade) - ndimage.distance_transform_edt(~blade), nodes)
    on_midrib = nodes[inside[:, LeafPicture.CELLS // 2] > 0]
    if is_compound:  # its rachis may be too thin or too bent to lie on that line
        start = 0 if stalk is None else -back / (front - back)
        on_midrib = nodes[(nodes >= start) & (inside > 0).any(axis=1)]
    if len(on_midrib) < LeafPicture.CELLS // 4:
        raise ValueError("its midrib cannot be found. Give flat, whole leaves that do not touch")
    return LeafPicture(
        texture=Texture(np.rint(pixels).astype(np.uint8)),
        inside=inside,
        base=on_midrib[0],
        tip=on_midrib[-1],
        widest=nodes[(inside > 0).sum(axis=1).argmax()],
        aspect=(front - back) / (2 * half_width),
        width_share=(np.ptp(own.imag) + 1) / (2 * half_width),
        color=colors[blade].mean(axis=0) / 255,
        stalk_color=stalk_color,
    )


def _places(mask: np.ndarray) -> np.ndarray:
    rows, columns = np.nonzero(mask)
    return columns + 1j * rows


def _has_leaflets(mask: np.ndarray, from_body: np.ndarray) -> bool:
    """Whether the leaf has several broad parts, which only narrow ones join."""
    parts, _ = ndimage.label(mask & (from_body <= 0))
    areas = np.bincount(parts.ravel())[1:]
    return bool(np.count_nonzero(areas > _SMALLEST_LEAFLET * areas.max()) >= _FEWEST_LEAFLETS)


def _way_to_petiole(mask: np.ndarray, from_body: np.ndarray, inner_radius: float) -> complex:
    """In a compound leaf, the petiole's end lies farther from any leaflet than the rachis does, and sticks out."""
    places = _places(mask)
    end = places[from_body[mask].argmax()] - places.mean()
    way = np.exp(1j * np.angle(end))
    farthest = ((places - places.mean()) / way).real.max()
    if from_body[mask].max() < inner_radius * _SHORTEST_PETIOLE or abs(end) < farthest - _WIDEST_STALK * inner_radius:
        raise ValueError(
            "it shows a compound leaf, and it is not clear which end is the base. Lay all leaves the same way, "
            "and say where their stalks point, as with plant.leaf_pictures_stalk=bottom"
        )
    return complex(way)


def _stalk_towards(
    way: complex, mask: np.ndarray, from_body: np.ndarray, inner_radius: float, deepest_sinus: float
) -> np.ndarray | None:
    """The narrow part that reaches farthest that way, up to where the blade or its first leaflets start."""
    narrow = mask & (from_body > max(_SHORTEST_STALK * inner_radius, 4))
    if not narrow.any():
        return None
    ends, reach = _places(narrow), (_places(mask) / way).real
    end = ends[(ends / way).real.argmax()]
    if (end / way).real < reach.max() - deepest_sinus * np.ptp(reach):
        return None
    rows, columns = np.indices(mask.shape)
    from_end = np.abs(columns + 1j * rows - end)
    length = from_end[from_body <= 0].min()
    return mask & (from_end < length - min(0.4 * _WIDEST_STALK * inner_radius, length / 2))


def _find_stalk(mask: np.ndarray, from_body: np.ndarray, inner_radius: float) -> np.ndarray | None:
    """The most slender narrow part that keeps its width to its end, as tips and teeth do not.

    A stub of it is left on the blade, to meet the modelled petiole.
    """
    radius = _WIDEST_STALK * inner_radius
    parts, count = ndimage.label(mask & (from_body > 1), np.ones((3, 3)))
    stalk, most_slender = None, _LEAST_SLENDERNESS
    for part in (parts == number for number in range(1, count + 1)):
        length = from_body[part].max()
        if length < max(_SHORTEST_STALK * inner_radius, 4):
            continue
        # Pixels in two bands across the part, each a quarter of its length.
        (nearer_area, _, outer_area), _ = np.histogram(from_body[part] / length, [0.25, 0.5, 0.67, 0.92])
        slenderness = 0.25 * length**2 / max(outer_area, 1)
        if outer_area > _LEAST_EVENNESS * nearer_area and slenderness > most_slender:
            stalk, most_slender = part & (from_body > min(0.4 * radius, length / 2)), slenderness
    return stalk


def _axis_of_symmetry(mask: np.ndarray, to_base: complex | None) -> complex:
    """The direction from base to tip of a blade with no stalk. Without `to_base`, its heavier half is its base."""
    places = _places(mask)
    centre = places.mean()
    some = places[:: max(len(places) // 3000, 1)] - centre
    directions = np.exp(1j * np.radians(np.arange(180)))[:, None]
    if to_base is not None:
        directions = -to_base * np.exp(1j * np.radians(np.arange(-45, 46)))[:, None]
    own = some / directions
    mirrored = centre + own.conj() * directions
    symmetry = ndimage.map_coordinates(mask.astype(np.uint8), [mirrored.imag, mirrored.real], order=0).mean(axis=1)
    spread = own.real.std(axis=1)
    best = (symmetry + _LONG_AXIS_BONUS * spread / spread.max()).argmax()
    along = own[best].real
    return complex(directions[best, 0] if to_base is not None or along.max() >= -along.min() else -directions[best, 0])
