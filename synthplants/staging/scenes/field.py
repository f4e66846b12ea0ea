"""An upright plant before a crop that is out of focus."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from synthplants.config.drawing import between, draw
from synthplants.config.settings import choice, number, option, section
from synthplants.core.camera import Camera
from synthplants.core.material import Material
from synthplants.core.mesh import COLOR, CORNERS, MATERIAL, ORGAN, POSITION, UV, VERTEX_COLUMNS, Mesh, merge, rotation_z
from synthplants.core.parts import Part
from synthplants.core.plant import Plant
from synthplants.errors import SynthplantsError
from synthplants.imaging.colors import hsv
from synthplants.organs import tubes
from synthplants.organs.grid import grid_faces
from synthplants.staging.lighting import Lighting, make_light
from synthplants.staging.props.grounds import surface
from synthplants.staging.props.shapes import floor, opened
from synthplants.staging.props.understorey import DEEPEST_SHADE, darken_downwards, understorey
from synthplants.staging.stage import VIEWS, Aim, Grow, Staged
from synthplants.textures.crop import CROPS, HORIZON, crop_textures, nearest_crop

_PANELS = 12
_REACH = 1.6  # from the plant to the crop, in distances from the camera to the plant
_LOOKING_DOWN = 35  # degrees of elevation from which a camera sees into the crop
_CROP_HEIGHT_MM = 650.0  # from the ground to the foot of an ear
_SKY = (0.62, 0.68, 0.75)


@dataclass(frozen=True)
class _Day:
    lean_towards: float = between(0, 2 * math.pi, "Radians round the vertical that a cut stalk leans to")
    sky: float = between(0, 1, "Which of the crop's pictures")
    warmth: float = between(-0.04, 0.04, "How much more orange the crop is than its picture")
    shift: float = between(0, 1, "Widths that the picture is moved round the horizon")


_DAY = _Day()


@dataclass(frozen=True)
class Field:
    DEFAULTS = "scene/field"

    view: str = option(VIEWS, "The preset that camera=suited takes here")
    lean: float = number(0, 80, "Degrees that a cut stalk, such as an ear's, leans from the vertical")
    crop: str = choice(("matching", *CROPS), "The crop's colour; matching takes the nearest to the plant's")
    crop_scale: float = number(0.3, 10, "Size of the crop's pattern, in widths of the view; larger is more blurred")
    crop_brightness: float = number(0.1, 2, "Factor on the colour of the crop and the sky")
    light: Lighting = section(Lighting, "The sun and the sky")

    def stage(self, grow: Grow, aim: Aim, rng: np.random.Generator) -> Staged:
        drawn = draw(self, rng)
        day = draw(_DAY, rng)
        grown = grow(0, 1.0).planted()
        cut = grown.cut_stalk is not None
        tilt = _tilt(math.radians(drawn.lean), day.lean_towards)
        subject = grown.moved(tilt) if cut else grown
        camera = aim(subject)
        name = nearest_crop(subject.mesh.vertices[::16, COLOR]) if drawn.crop == "matching" else drawn.crop
        skyline, crop = (Material(t, casts_shadow=False, lit=False) for t in crop_textures(name, day.sky))
        color = 0.5 * drawn.crop_brightness * np.array([1 + day.warmth, 1, 1 - day.warmth])
        x, y, height = camera.target.tolist()
        half_view = max(_span(camera) / 2, camera.distance / 8)
        if cut:
            level = height - _REACH * camera.distance
            ground = floor((x, y, level), half_view, drawn.crop_scale * _far_span(camera), color, crop, rng)
        else:
            level = min(subject.mesh.bounds()[0, 2], 0) - 0.002 * _span(camera)
            soil, soil_color = surface("soil", 0.8, rng)
            ground = floor((x, y, level), half_view, 2 * _span(camera), soil_color, soil, rng)
        surround = partial(_surround, level, drawn.crop_scale, day.shift, color, (skyline, crop))
        staged = Staged(subject, (ground,), make_light(drawn.light), _SKY, in_view=surround)
        if not cut:
            return staged
        rooted = partial(_rooted, down=-tilt[:, 2], level=level)
        leaf_color = drawn.crop_brightness * hsv(*CROPS[name][1])
        return replace(
            staged,
            plant=rooted(subject),
            pose=lambda plant: rooted(plant.moved(tilt)),
            subject=subject,
            for_view=partial(_seen_from_above, level, leaf_color, int(rng.integers(2**32))),
        )


def _seen_from_above(
    level: float, leaf_color: np.ndarray, key: int, staged: Staged, camera: Camera, _: np.random.Generator
) -> Staged:
    """A picture of a crop passes for one only from the side. From above, the stalk must go down among real leaves."""
    if -camera.world_to_camera[2, 2] < math.sin(math.radians(_LOOKING_DOWN)):
        return staged
    assert staged.subject is not None and staged.in_view is not None
    top = float(staged.subject.mesh.bounds()[0, 2])
    foot = max(level, top - _CROP_HEIGHT_MM)
    # A slanting view meets the crop beyond the ear.
    forward = camera.world_to_camera[2, :3]
    beyond = forward[:2] * (camera.target[2] - (top + foot) / 2) / -forward[2]
    radius = 0.75 * _span(camera) * (1 + (camera.target[2] - foot) / camera.distance) + 0.7 * math.hypot(*beyond)
    crop = understorey(camera.target[:2] + beyond, radius, foot, top, leaf_color, np.random.default_rng(key))
    plant, *backdrop = (
        replace(mesh, vertices=mesh.vertices.copy())
        for mesh in (staged.plant.mesh, *staged.scenery, *staged.in_view(camera))
    )
    darken_downwards(plant, foot, top)
    for mesh in backdrop:
        mesh.vertices[:, COLOR] *= DEEPEST_SHADE
    return replace(staged, plant=replace(staged.plant, mesh=plant), scenery=(*backdrop, crop), in_view=None)


def _span(camera: Camera) -> float:
    """mm across the frame's longer side, at the plant."""
    return max(camera.width, camera.height) / camera.pixels_per_mm


def _far_span(camera: Camera) -> float:
    """The same at the crop."""
    return _span(camera) * (1 if camera.orthographic else 1 + _REACH)


def _tilt(angle: float, towards: float) -> np.ndarray:
    cos, sin = math.cos(angle), math.sin(angle)
    return rotation_z(towards) @ np.array([[cos, 0, sin], [0, 1, 0], [-sin, 0, cos]]) @ rotation_z(-towards)


def _rooted(plant: Plant, down: np.ndarray, level: float) -> Plant:
    """The plant with its cut stalk carried on, under the same organ id, from direction `down` to the ground."""
    stalk = plant.cut_stalk or 0
    bases = [base for group in plant.organs for base in group.base[group.ids == stalk]]
    faces = plant.mesh.faces[plant.mesh.faces[:, ORGAN] == stalk]
    if not bases or not len(faces):
        raise SynthplantsError(f"The plant's cut_stalk is {plant.cut_stalk}, but it has no such organ with faces.")
    cut = bases[0]
    vertices = plant.mesh.vertices[faces[:, CORNERS].ravel()]
    distance = np.linalg.norm(vertices[:, POSITION] - cut, axis=1)
    along = np.array([0, 0.03, 0.08, 0.2, 0.5, 1])[:, None]
    drop = cut[2] - level
    path = cut + drop * (down * along * (1 - along / 2) + np.array([0, 0, -1 - down[2] / 2]) * along**2)
    stem = tubes(
        path[None],
        distance.min(),
        color=vertices[distance.argmin(), COLOR],
        organ=stalk,
        part=Part.STEM,
        up=(0, 1, 0),
        sides=6,
        material=plant.mesh.materials[faces[0, MATERIAL]],
    )
    return replace(plant, mesh=merge([plant.mesh, stem]))


def _surround(
    level: float, scale: float, shift: float, color: np.ndarray, materials: tuple[Material, Material], camera: Camera
) -> list[Mesh]:
    """A ring of panels round plant and camera, from the ground at `level` to the sky, with its horizon at the plant.

    materials: of the skyline and of the crop below it, whose pictures each span `scale` frames.
    """
    centre, radius, tile = camera.target, _REACH * camera.distance, scale * _far_span(camera)
    top = centre[2] + HORIZON * tile
    seam = top - tile
    bottom = min(level, seam) - 0.01 * tile
    # Each ring's height and v. The skyline's v stops short of its ends, which would wrap.
    rings = np.array(
        [
            (top + 4 * radius, 0.01),
            (top, 0.01),
            (seam, 0.995),
            (seam, 0),
            ((seam + bottom) / 2, (seam - bottom) / (2 * tile)),
            (bottom, (seam - bottom) / tile),
        ]
    )
    turn = np.arange(_PANELS + 1) / _PANELS
    angle = 2 * np.pi * (turn % 1)
    vertices = np.zeros((len(rings), _PANELS + 1, VERTEX_COLUMNS), np.float32)
    vertices[..., 0] = centre[0] + radius * np.cos(angle)
    vertices[..., 1] = centre[1] + radius * np.sin(angle)
    vertices[..., 2], vertices[..., 5], vertices[..., COLOR] = rings[:, :1], 1, color
    vertices[..., UV.start] = shift + turn * max(round(2 * np.pi * radius / tile), 1)
    vertices[..., UV.start + 1] = rings[:, 1:]
    faces = grid_faces(2, 3, _PANELS + 1, 0, 0, 0)
    faces[len(faces) // 2 :, MATERIAL] = 1
    return [opened(Mesh(vertices.reshape(-1, VERTEX_COLUMNS), faces, materials), camera)]
