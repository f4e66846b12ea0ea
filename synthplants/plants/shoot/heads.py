"""The ear or tassel at the top of each fertile axis, and the stalk that bears it."""

from dataclasses import dataclass
from math import pi, radians

import numpy as np

from synthplants.config.drawing import between, draw_each, scatter
from synthplants.core.mesh import COLOR, ORGAN, Mesh, rotation_z
from synthplants.core.parts import Part
from synthplants.core.plant import Organs
from synthplants.organs import tubes
from synthplants.plants.ears.on_stalk import EarModel
from synthplants.plants.shoot import colors
from synthplants.plants.shoot.axes import Axes, unit_vectors
from synthplants.plants.shoot.development import EAR_OUT, Phytomers, smoothstep
from synthplants.plants.shoot.foliage import sides_for
from synthplants.plants.shoot.settings import ShootSettings
from synthplants.plants.shoot.topology import Topology

_EAR_SHOWS = 0.08  # the stage of heading at which the ear's tip leaves the last sheath
_GREEN_NOD = 0.3  # share of its nod that a stalk has before it ripens
_STALK_WIDTH = 0.65  # over that of the sheath below it
_BENT_BY = np.array([0.0, 0.2, 0.6, 1.0])  # share of its nod at each step of a stalk; it bends most at its top


@dataclass(frozen=True)
class _Head:
    """How one axis's ear differs from the plant's. Those that scatter are for an irregularity of 1."""

    stalk: np.ndarray = scatter(0.25, "Log of a factor on its stalk's length")
    size: np.ndarray = scatter(0.06, "Log of a factor on its size")
    nod: np.ndarray = scatter(0.4, "Log of a factor on its nod")
    nod_turn: np.ndarray = scatter(0.8, "Radians between the way that it nods and the way that its axis leans")
    brightness: np.ndarray = scatter(0.05, "Log of a factor on its colour")
    spin: np.ndarray = between(0, 2 * pi, "Radians about its own length")


_HEAD = _Head()


@dataclass(frozen=True, eq=False)
class Heads:
    """stalks: organs of the kind `internode`. ears: of the ear model's kind. top_mm: the height of them all."""

    meshes: list[Mesh]
    stalks: Organs
    ears: Organs
    top_mm: float


def build_heads(
    topology: Topology,
    phytomers: Phytomers,
    axes: Axes,
    bearers: np.ndarray,
    first_id: int,
    palette: colors.Palette,
    drawn: ShootSettings,
    pixels_per_mm: float,
    rng: np.random.Generator,
) -> Heads | None:
    """None if no ear shows yet.

    bearers: (m,), the id of the internode at or below each node. Each axis takes two ids.
    """
    out = float(smoothstep((phytomers.stage - _EAR_SHOWS) / (EAR_OUT - _EAR_SHOWS)))
    if out <= 0:
        return None
    own, uneven = draw_each(_HEAD, rng, len(topology.axes)), drawn.irregularity
    tops = np.array([*(axis.first_node for axis in topology.axes[1:]), len(topology.node_axis)]) - 1
    fertile = np.array([axis.fertile for axis in topology.axes]) & (topology.node_birth[tops] <= phytomers.age)
    at = np.flatnonzero(fertile)
    top, size = tops[at], np.array([axis.size for axis in topology.axes])[at]

    # The ear comes out first, and then its stalk lifts it clear of the last leaf.
    stalk_mm = drawn.heading.peduncle_mm * drawn.vigour * size * np.exp(uneven * own.stalk[at]) * max(2 * out - 1, 0.01)
    nod = radians(drawn.heading.nod) * out * (_GREEN_NOD + (1 - _GREEN_NOD) * phytomers.ripeness)
    nod = np.minimum(nod * np.exp(uneven * own.nod[at]), 0.9 * pi - abs(axes.lean[top]))
    nod_azimuth = np.angle(axes.lean[top]) + uneven * own.nod_turn[at]
    lean = axes.lean[top, None] + (nod * np.exp(1j * nod_azimuth))[:, None] * _BENT_BY
    steps = unit_vectors(lean) * (stalk_mm / len(_BENT_BY))[:, None, None]
    paths = np.concatenate([axes.paths[top, -1:], steps], axis=1).cumsum(axis=1)
    paths[..., 2] = np.maximum(paths[..., 2], axes.radii[top, -1:])
    stalk_ids, radius = first_id + 2 * at, _STALK_WIDTH * axes.radii[top, -1:]
    meshes = [
        tubes(
            paths,
            radius,
            color=colors.stem_colors(np.array(np.inf), phytomers.ripeness + 0.1, palette, drawn),
            organ=stalk_ids,
            part=Part.STEM,
            up=(0, 1, 0),
            sides=sides_for(2 * radius.max() * pixels_per_mm),
            material=colors.stem_material(drawn),
        )
    ]

    model: EarModel = drawn.ear
    scale = np.sqrt(drawn.vigour * size) * np.exp(uneven * own.size[at]) * min(0.3 + 1.4 * out, 1)
    ear = model.on_stalk(rng, phytomers.ripeness, pixels_per_mm)
    tips, top_mm = np.empty((len(at), 3)), paths[..., 2].max()
    for k, axis in enumerate(at.tolist()):
        matrix = scale[k] * _leaning(lean[k, -1]) @ rotation_z(own.spin[axis])
        placed, faces = ear.mesh.transformed(matrix, paths[k, -1]), ear.mesh.faces.copy()
        placed.vertices[:, COLOR] *= np.exp(uneven * own.brightness[axis])
        faces[:, ORGAN] = stalk_ids[k] + 1
        meshes.append(Mesh(placed.vertices, faces, ear.mesh.materials))
        tips[k] = paths[k, -1] + matrix @ ear.tip
        top_mm = max(top_mm, paths[k, -1, 2] + (ear.extremities @ matrix[2]).max())

    def codes(suffix: str) -> list[str]:
        return [f"{topology.node_code(node)}-{suffix}" for node in top.tolist()]

    metamer = topology.metamers(top)
    stalk_fields = {"metamer": metamer, "length_mm": stalk_mm}
    ear_fields = {"metamer": metamer, "length_mm": scale * np.linalg.norm(ear.tip)}
    return Heads(
        meshes,
        Organs("internode", stalk_ids, bearers[top], paths[:, 0], paths[:, -1], lambda: codes("P"), stalk_fields),
        Organs(model.KIND_ON_STALK, stalk_ids + 1, stalk_ids, paths[:, -1], tips, lambda: codes("E"), ear_fields),
        float(top_mm),
    )


def _leaning(lean: complex) -> np.ndarray:
    """(3, 3): the least rotation that takes the vertical to this lean."""
    cos, sin, about = np.cos(abs(lean)), np.sin(abs(lean)), rotation_z(float(np.angle(lean)))
    return about @ np.array([[cos, 0, sin], [0, 1, 0], [-sin, 0, cos]]) @ about.T
