"""Light that a renderer's one lamp does not give: the sky's sheen, its shade under leaves, and a rig's shadow."""

import math
from dataclasses import dataclass

import numpy as np

from synthplants.config.drawing import between, draw, varies
from synthplants.core.camera import Camera
from synthplants.core.material import MATTE
from synthplants.core.mesh import COLOR, NORMAL, POSITION, VERTEX_COLUMNS, Mesh
from synthplants.organs.grid import grid_faces
from synthplants.runtime.jit import in_place_kernel, least, most
from synthplants.staging.culling import view_planes
from synthplants.staging.scenes.plot.places import Area
from synthplants.staging.scenes.plot.planting import Canopy

_FEWEST_CELLS = 24  # along a side of the map of leaves
_MOST_CELLS = 256
_BELL_END = 3.5  # standard deviations
_DEEPEST_SHADE = 0.12  # the least factor on a colour
_MIRRORED_SKY = np.array([0.76, 0.84, 0.92], np.float32)
_SHEEN_POWER = 6  # of the cosine of a surface's slope
_RIG_DISTANCES = (1.5, 4, 10, 25)  # in widths of the frame: the first at which the rig is out of view is taken
_PERSON = ((0, 0.02), (0.04, 0.1), (0.15, 0.15), (0.3, 0.1), (0.36, 0.1), (0.45, 0.33), (0.9, 0.38), (2.5, 0.25))


def mirror_the_sky(mesh: Mesh, sheen: float) -> None:
    """Turns the mesh's colours, in place, towards the sky's where it lies level, as a camera above it sees them."""
    if sheen:
        share = sheen * mesh.vertices[:, NORMAL][:, 2:] ** _SHEEN_POWER
        mesh.vertices[:, COLOR] += share * (_MIRRORED_SKY - mesh.vertices[:, COLOR])


def shade_under_leaves(meshes: list[Mesh], area: Area, plants: Canopy, extinction: float) -> None:
    """Darken the meshes' colours, in place, by Beer's law on the layers of leaves that lie above each vertex."""
    feet, radius, height, leaf_area = plants.feet, plants.radius, plants.height, plants.leaf_area
    if not len(feet) or not extinction:
        return
    area = area.grown_by(float(radius.max()))
    spread = 0.45 * radius + 0.15 * height
    cells = int(min(max(math.sqrt(area.mm2) / spread.mean(), _FEWEST_CELLS), _MOST_CELLS))
    step_x, step_y = (area.right - area.left) / cells, (area.far - area.near) / cells
    spread = np.maximum(spread, 0.6 * max(step_x, step_y))
    columns, rows = (feet[:, 0] - area.left) / step_x, (feet[:, 1] - area.near) / step_y
    bells = np.column_stack([columns, rows, spread / step_x, spread / step_y])
    peaks = leaf_area / (2 * math.pi * spread**2) * np.array([np.ones(len(feet)), feet[:, 2] + height, height])
    sums = np.zeros((3, cells + 1, cells + 1))
    _add_bells(bells, peaks, np.empty(cells + 1), sums)
    layers = sums[0] + 1e-9
    top, tallness = sums[1:] / layers
    # Display values are about the square root of light.
    canopy = np.stack([layers * extinction / 2, top, tallness + 1e-3], axis=-1).astype(np.float32)
    for mesh in meshes:
        _darken(mesh.vertices, canopy, area.left, area.near, 1 / step_x, 1 / step_y)


@in_place_kernel
def _add_bells(bells: np.ndarray, peaks: np.ndarray, along_x: np.ndarray, sums: np.ndarray) -> None:
    """Adds n Gaussians to each of the maps sums (3, N, N), with these peaks (3, n). along_x: (N,), room to work in.

    bells: (n, 4), each one's column and row, and its standard deviations in columns and in rows.
    """
    for n in range(len(bells)):
        x, y, x_sd, y_sd = bells[n, 0], bells[n, 1], bells[n, 2], bells[n, 3]
        first, end = most(int(x - _BELL_END * x_sd), 0), least(int(x + _BELL_END * x_sd) + 1, len(along_x))
        for column in range(first, end):
            along_x[column] = math.exp(-0.5 * ((column - x) / x_sd) ** 2)
        for row in range(most(int(y - _BELL_END * y_sd), 0), least(int(y + _BELL_END * y_sd) + 1, len(along_x))):
            along_y = math.exp(-0.5 * ((row - y) / y_sd) ** 2)
            for layer in range(3):
                for column in range(first, end):
                    sums[layer, row, np.uint64(column)] += peaks[layer, n] * along_y * along_x[np.uint64(column)]


@in_place_kernel
def _darken(vertices: np.ndarray, canopy: np.ndarray, left: float, near: float, per_x: float, per_y: float) -> None:
    """canopy: (N, N, 3), the optical depth of all its leaves, the z of its top, and its height."""
    last = len(canopy) - 1.001
    for v in range(len(vertices)):
        x, y = (
            least(most((vertices[v, 0] - left) * per_x, 0.0), last),
            least(most((vertices[v, 1] - near) * per_y, 0.0), last),
        )
        column, row = int(x), int(y)
        across, down = x - column, y - row
        depth = top = height = 0.0
        for corner in range(4):
            right, below = corner & 1, corner >> 1
            weight = (across if right else 1 - across) * (down if below else 1 - down)
            depth += weight * canopy[row + below, column + right, 0]
            top += weight * canopy[row + below, column + right, 1]
            height += weight * canopy[row + below, column + right, 2]
        below_top = least(most((top - vertices[v, 2]) / height, 0.0), 1.0)
        # Most leaves are halfway up, so the light fades fastest there.
        above = depth * below_top * below_top * (3 - 2 * below_top)
        gain = most(1 / (1 + above + 0.5 * above * above), _DEEPEST_SHADE)  # close to exp(-above), and quicker
        for channel in range(8, 11):
            vertices[v, channel] *= gain


@dataclass(frozen=True)
class _Rig:
    shape: float = between(0, 3, "Below 1 a pole or cable, below 2 the corner of a frame or roof, else a person")
    bearing: float = between(0, 2 * math.pi, "Radians: the side of the picture from which the shadow comes")
    reach: float = between(-0.15, 0.45, "From the picture's middle to the shadow's tip, in widths of the frame")
    aside: float = between(-0.4, 0.4, "How far it misses the middle, likewise")
    width: float = varies("loguniform(0.02, 0.2)", "Half that of a pole, likewise")


_RIG = _Rig()


def rig(camera: Camera, sun: np.ndarray, rng: np.random.Generator) -> list[Mesh]:
    """A flat shape between the sun and what the camera frames, for its shadow alone. None if it cannot be hidden."""
    drawn, frame_mm = draw(_RIG, rng), max(camera.frame_mm)
    # Outlines are rows of a distance from the tip and a half width.
    pole, corner = ((-1.5, drawn.width), (2, drawn.width)), ((0, 0), (2, 2))
    along, half_width = np.array((pole, corner, _PERSON)[int(drawn.shape)], float).T[..., None]
    outline = (along + drawn.reach + 1j * (drawn.aside + half_width * (-1, 1))).ravel() * np.exp(1j * drawn.bearing)
    shadow = camera.target + frame_mm * np.column_stack([outline.real, outline.imag, np.zeros(len(outline))])
    planes = view_planes(camera)
    for distance in _RIG_DISTANCES:
        points = shadow + sun * (distance * frame_mm + camera.target[2] / sun[2])
        if ((points @ planes[:, :3].T + planes[:, 3]).max(axis=0) < 0).any():
            vertices = np.zeros((len(points), VERTEX_COLUMNS), np.float32)
            vertices[:, POSITION], vertices[:, 5] = points, 1
            return [Mesh(vertices, grid_faces(1, len(along), 2, 0, 0, 0), (MATTE,))]
    return []
