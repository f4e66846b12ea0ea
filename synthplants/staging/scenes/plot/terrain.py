"""The ground of a plot: humps, ridges and a wheel track as a mesh, with finer relief in its texture."""

import math
from dataclasses import dataclass

import numpy as np

from synthplants.config.drawing import between, draw, scatter, varies
from synthplants.core.camera import Camera
from synthplants.core.material import Material
from synthplants.core.mesh import COLOR, NORMAL, UV, VERTEX_COLUMNS, Mesh
from synthplants.imaging.colors import hsv
from synthplants.organs.grid import grid_faces
from synthplants.staging.scenes.plot.places import Area, interpolated, patches
from synthplants.staging.scenes.plot.settings import SOIL_COLORS, FieldLighting, Ground
from synthplants.textures import field_soil
from synthplants.textures.noise import step

_PIXELS_IN_A_CELL = 9
_FEWEST_CELLS = 16  # along a side of the ground in view
_MOST_CELLS = 256
_OUTER_LINES = np.array([0.1, 0.3, 1, 4, 60])  # beyond the ground in view, in its own widths
_SMALLEST_TEXEL_PX = 0.45  # smaller texels would repeat the texture too often
_LARGEST_TEXEL_PX = 1.3  # larger ones would look blurred
_WET_GAIN = np.array([0.62, 0.59, 0.56])
_ALGAE_GAIN = np.array([0.72, 0.98, 0.58])
_WIDEST_TYRE_MM = 420.0
_HIGHEST_RIDGE_MM = 200.0


@dataclass(frozen=True)
class _Soil:
    hue: float = scatter(5, "Degrees added to the named colour's")
    saturation: float = between(0.6, 1.3, "Factor on its saturation")
    value: float = between(0.8, 1.2, "Factor on its value")
    mottling: float = between(0.02, 0.12, "Scatter of its brightness from patch to patch")
    texture: float = between(0, 1, "Which of the surface's textures")
    texture_u: float = between(0, 1, "How far that is shifted")
    texture_v: float = between(0, 1, "How far it is shifted the other way")
    mirror: float = varies("oneof(-1, 1)", "Factor on v")
    patch_mm: float = varies("loguniform(60, 400)", "Width of its humps, and of wet and green patches")
    patch_start: float = between(0, 1, "Which pattern of patches")
    wet_edge: float = varies("loguniform(0.3, 3)", "How gradually wet soil gives way to dry")
    to_track: float = between(0, 1, "It has a wheel track if this is below the chance of one")
    track_side: float = varies("oneof(-0.5, 0.5)", "Row spacings from the nearest row to the track")
    track_depth: float = between(0.03, 0.1, "Over the tyre's width")
    lug_spacing: float = between(0.35, 0.6, "Between the prints of the tyre's lugs, over its width")


_SOIL = _Soil()


@dataclass(frozen=True, eq=False)
class Terrain:
    """The ground as one view is given it. xs, ys: the lines of its grid, in mm. grid: (ys, xs, 11), its vertices."""

    xs: np.ndarray
    ys: np.ndarray
    grid: np.ndarray
    material: Material

    def under(self, places: np.ndarray) -> np.ndarray:
        """(n, 11): the ground's position, normal, uv and colour at places (n, 2)."""
        rows = np.interp(places[:, 1], self.ys, np.arange(len(self.ys)))
        columns = np.interp(places[:, 0], self.xs, np.arange(len(self.xs)))
        return interpolated(self.grid, rows, columns)

    def mesh(self) -> Mesh:
        faces = grid_faces(1, len(self.ys), len(self.xs), 0, 0, 0)
        return Mesh(self.grid.reshape(-1, VERTEX_COLUMNS).copy(), faces, (self.material,))


class Land:
    """One plot's ground, for any view of it."""

    def __init__(
        self,
        ground: Ground,
        light: FieldLighting,
        first_row_mm: float,
        row_spacing_mm: float,
        pixels_per_mm: float,
        rng: np.random.Generator,
    ) -> None:
        """ground, light: draws. first_row_mm: the x of one row."""
        self.ground, self._first_row_mm, self._row_spacing_mm = ground, first_row_mm, row_spacing_mm
        self._soil = soil = draw(_SOIL, rng)
        hue, saturation, value = SOIL_COLORS[ground.color]
        self.color = hsv(hue + soil.hue, saturation * soil.saturation, value * soil.value)
        texture = field_soil.soil_texture(ground.surface, soil.texture, light.elevation, light.direct)
        self._material = Material(texture, gloss=0.012 * ground.wetness, shininess=12)
        texel_px = min(max(ground.grain_mm * pixels_per_mm, _SMALLEST_TEXEL_PX), _LARGEST_TEXEL_PX)
        # The texture's shadows are painted for a sun towards +u.
        cos, sin = math.cos(math.radians(light.azimuth)), math.sin(math.radians(light.azimuth))
        to_sun = np.array([[cos, -sin * soil.mirror], [sin, cos * soil.mirror]])
        self._to_uv = to_sun * pixels_per_mm / (texel_px * field_soil.SIDE)

    def uv(self, places: np.ndarray) -> np.ndarray:
        """Where places (..., 2) lie in the soil's texture."""
        return places @ self._to_uv + (self._soil.texture_u, self._soil.texture_v)

    def terrain(self, in_view: Area, camera: Camera) -> Terrain:
        """With a fine grid where it is in view, and ever wider cells from there to the horizon."""
        ground, soil = self.ground, self._soil
        cells = min(max(max(camera.width, camera.height) // _PIXELS_IN_A_CELL, _FEWEST_CELLS), _MOST_CELLS)
        in_view = in_view.grown_by(0.02 * max(camera.frame_mm))
        xs, ys = _lines(in_view.left, in_view.right, cells), _lines(in_view.near, in_view.far, cells)
        humps, wet, green, mottle = np.moveaxis(patches(xs, ys[:, None], soil.patch_mm, soil.patch_start), -1, 0)
        rut = self._rut(xs, ys[:, None])
        ridge = (np.cos(2 * np.pi * (xs - self._first_row_mm) / self._row_spacing_mm) - 1) / 2
        heights = ground.unevenness * soil.patch_mm / 4 * humps + rut
        heights += min(ground.ridges * self._row_spacing_mm, _HIGHEST_RIDGE_MM) * ridge

        grid = np.empty((len(ys), len(xs), VERTEX_COLUMNS), np.float32)
        grid[..., 0], grid[..., 1], grid[..., 2] = xs, ys[:, None], heights
        normal = np.stack([-_slopes(heights.T, xs).T, -_slopes(heights, ys), np.ones_like(heights)], axis=-1)
        grid[..., NORMAL] = normal / np.sqrt((normal**2).sum(axis=-1, keepdims=True))
        grid[..., UV] = self.uv(grid[..., :2])
        # Water stays longest in the hollows and the furrows.
        dampness = 0.7 * wet - 0.5 * humps - 6 * ground.ridges * (ridge + 0.5) + 0.5 * (rut < 0)
        is_wet = step(dampness, (0.5 - ground.wetness) * (6 + soil.wet_edge), soil.wet_edge)[..., None]
        is_green = ground.algae * step(green, 0.4, 1.5)[..., None]
        gain = (
            np.exp(soil.mottling * mottle)[..., None]
            * (1 + is_wet * (_WET_GAIN - 1))
            * (1 + is_green * (_ALGAE_GAIN - 1))
        )
        grid[..., COLOR] = gain * (self.color / field_soil.MEAN_GAIN)
        return Terrain(xs, ys, grid, self._material)

    def _rut(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        """The heights, 0 or less, of a tyre's track with the V-shaped prints of its lugs."""
        soil = self._soil
        if soil.to_track >= self.ground.wheel_track:
            return np.zeros(())
        width = min(0.7 * self._row_spacing_mm, _WIDEST_TYRE_MM)
        across = (x - self._first_row_mm - soil.track_side * self._row_spacing_mm) / width
        lugs = np.sin(2 * np.pi * (y / width + 0.7 * np.abs(across)) / soil.lug_spacing + np.pi * (across > 0))
        return -soil.track_depth * width * step(np.abs(across), 0.45, -0.15) * (0.6 + 0.4 * step(lugs, 0, 1))


def _lines(low: float, high: float, cells: int) -> np.ndarray:
    outer = (high - low) * _OUTER_LINES
    return np.concatenate([low - outer[::-1], low + (high - low) / cells * np.arange(cells + 1), high + outer])


def _slopes(heights: np.ndarray, lines: np.ndarray) -> np.ndarray:
    """Along the first axis; 0 at its ends."""
    slopes = np.zeros_like(heights)
    slopes[1:-1] = (heights[2:] - heights[:-2]) / (lines[2:] - lines[:-2])[:, None]
    return slopes
