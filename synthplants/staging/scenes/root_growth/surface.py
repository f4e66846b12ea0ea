"""A flat, textured surface, and marks that lie on it."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from synthplants.core.camera import Camera
from synthplants.core.material import Material
from synthplants.core.mesh import COLOR, NORMAL, UV, VERTEX_COLUMNS, Mesh
from synthplants.organs import tubes
from synthplants.organs.grid import grid_faces

# From points (n, 2) in mm to values (n,), with a mean of 0 and a standard deviation of 1.
Field = Callable[[np.ndarray], np.ndarray]

ENDLESS = np.array([[-1e5, -1e5], [1e5, 1e5]])
LAYER_MM = 0.02  # from one layer of marks to the next

_WAVES = 10
_PAINT = Material(casts_shadow=False)
_OUTER_LINES = (2.0, 5.0, 40.0)  # of the grid, in reaches from its centre


def smooth_field(shortest_mm: float, longest_mm: float, rng: np.random.Generator) -> Field:
    """A sum of waves that run in all directions, with lengths in this range."""
    wavelength = shortest_mm * (longest_mm / shortest_mm) ** rng.random(_WAVES)
    bearing, phase = rng.uniform(0, 2 * np.pi, (2, _WAVES))
    frequency = 2 * np.pi / wavelength * np.array([np.cos(bearing), np.sin(bearing)])
    weights = np.full(_WAVES, np.sqrt(2 / _WAVES), np.float32)
    return lambda points: np.sin((points @ frequency + phase).astype(np.float32)) @ weights


@dataclass(frozen=True)
class Area:
    """The square that a camera may see, however it is turned. centre: (2,). reach_mm: half its side."""

    centre: np.ndarray
    reach_mm: float

    @classmethod
    def seen_by(cls, camera: Camera) -> "Area":
        return cls(camera.target[:2], float(np.hypot(*camera.frame_mm)) / 2)

    def places(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """(count, 2), spread evenly."""
        return self.centre + rng.uniform(-self.reach_mm, self.reach_mm, (count, 2))


@dataclass(frozen=True, eq=False)
class Surface:
    """color: (3,), of its vertices. to_uv: (3, 2), from x, y and 1. shade: its slow change in brightness.

    edges: (2, 2), its lowest and highest x and y.
    """

    level: float
    color: np.ndarray
    material: Material
    to_uv: np.ndarray
    shade: Callable[[np.ndarray], np.ndarray]
    edges: np.ndarray

    def mesh(self, area: Area, cells: int = 12, rise: Field | None = None) -> Mesh:
        """A grid with so many cells across the area, and larger ones beyond. rise: its height above `level`, in mm."""
        lines = np.concatenate([-np.array(_OUTER_LINES[::-1]), np.linspace(-1, 1, cells + 1), _OUTER_LINES])
        vertices = np.zeros((len(lines) ** 2, VERTEX_COLUMNS), np.float32)
        vertices[:, :2] = area.centre + area.reach_mm * np.stack(np.meshgrid(lines, lines), axis=-1).reshape(-1, 2)
        vertices[:, COLOR] = 1
        mesh = self._textured(Mesh(vertices, grid_faces(1, len(lines), len(lines), 0, 0, 0), (self.material,)), 0)
        if rise:
            mesh.vertices[:, 2] += rise(mesh.vertices[:, :2])
        return mesh

    def film(self, paths: np.ndarray, width_mm: ArrayLike, gain: ArrayLike, layer: float) -> Mesh:
        """Strokes through which the surface shows, as it does through water or pencil.

        paths: (n, K, 2). width_mm: broadcasts to (n, K). gain: factors on its colour, which broadcast to (n, 3).
        """
        return self._textured(self.paint(paths, width_mm, gain, layer), layer)

    def paint(self, paths: np.ndarray, width_mm: ArrayLike, color: ArrayLike, layer: float) -> Mesh:
        """Strokes that hide the surface."""
        points = np.concatenate([paths, np.full((*paths.shape[:2], 1), self.level + layer * LAYER_MM)], axis=-1)
        colors = np.broadcast_to(color, (len(paths), 3))
        mesh = tubes(points, np.divide(width_mm, 2), color=colors, sides=2, material=_PAINT)
        mesh.vertices[:, NORMAL] = (0, 0, 1)
        return mesh

    def _textured(self, mesh: Mesh, layer: float) -> Mesh:
        """Changes the mesh's vertices: they are kept within the edges, and take the surface's own texture and shade."""
        vertices = mesh.vertices
        vertices[:, :2] = np.clip(vertices[:, :2], *self.edges)
        vertices[:, 2], vertices[:, NORMAL] = self.level + layer * LAYER_MM, (0, 0, 1)
        vertices[:, UV] = vertices[:, :2] @ self.to_uv[:2] + self.to_uv[2]
        vertices[:, COLOR] *= self.color * self.shade(vertices[:, :2])[:, None]
        return replace(mesh, materials=(self.material,))


def make_surface(
    level: float,
    color: np.ndarray,
    material: Material,
    tile_mm: float,
    unevenness: float,
    rng: np.random.Generator,
    edges: np.ndarray = ENDLESS,
) -> Surface:
    """Its texture spans tile_mm, and is turned and shifted at random. unevenness: of its brightness, as a share."""
    turn, shift, field = rng.uniform(0, 2 * np.pi), rng.random(2), smooth_field(50, 250, rng)
    cos, sin = np.cos(turn) / tile_mm, np.sin(turn) / tile_mm
    to_uv = np.array([[cos, sin], [-sin, cos], shift])
    material = replace(material, casts_shadow=False)
    return Surface(level, color, material, to_uv, lambda points: np.exp(unevenness * field(points)), edges)
