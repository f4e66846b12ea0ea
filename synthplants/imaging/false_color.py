"""The false colour of a camera that records red and near infrared, approximated from the visible scene.

Green holds the near infrared, and red and blue both hold the red band, so plants are vivid green and soil is grey.
"""

from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np

from synthplants.config.drawing import between, draw, varies
from synthplants.core.material import NO_TINT, Texture
from synthplants.core.mesh import MATERIAL, ORGAN, PART, Mesh
from synthplants.core.scene import Frame, Renderer, Scene
from synthplants.runtime.jit import in_place_kernel

_RED, _INFRARED = 8, 9  # columns of a vertex
_USUAL_LEAF_GREEN = 0.45  # the display value of a leaf's visible green


@dataclass(frozen=True)
class _Bands:
    """Brightnesses are display values."""

    leaf_infrared: float = between(0.5, 0.8, "Of a leaf of the usual green")
    pigment: float = between(0.25, 0.7, "Power of a leaf's visible green in its infrared")
    leaf_red: float = between(0.55, 1, "Factor on a leaf's red: a narrow band lies where chlorophyll absorbs most")
    soil_red: float = varies("triangular(0.5, 0.62, 1)", "Factor on the red of all else")
    soil_infrared: float = varies("triangular(0.94, 1.04, 1.16)", "Its infrared over its red")
    green_things: float = between(0, 1, "Infrared added for each level of green over red, as in moss and algae")
    infrared_sky: float = between(0, 0.3, "Share of the lamp's infrared that leaves scatter into the shadows")


_BANDS = _Bands()
_mean_gains: WeakKeyDictionary[Texture, tuple[float, float]] = WeakKeyDictionary()


def render_red_nir(renderer: Renderer, scene: Scene, rng: np.random.Generator) -> Frame:
    """Ids, classes and depth are those of the visible scene."""
    bands, mesh, light = draw(_BANDS, rng), scene.mesh, scene.light
    mesh.check()
    table = np.array([(*_mean_gain(own.texture), own.is_tissue) for own in mesh.materials], float).reshape(-1, 3)
    vertices = mesh.vertices.copy()
    leaves = bands.leaf_red, bands.leaf_infrared, bands.pigment
    things = bands.soil_red, bands.soil_infrared, bands.green_things
    _repaint(mesh.faces, table, leaves, things, np.zeros(len(vertices), np.bool_), vertices)
    materials = tuple(own if own.back_tint == NO_TINT else replace(own, back_tint=NO_TINT) for own in mesh.materials)

    direct, ambient = light.direct[1], light.ambient[1]
    scattered = direct * bands.infrared_sky
    infrared_ambient = ambient + scattered * max(light.direction[2], 0)
    light = replace(light, direct=(direct, direct - scattered, direct), ambient=(ambient, infrared_ambient, ambient))
    sky = scene.background[0]
    frame = renderer.render(Scene(Mesh(vertices, mesh.faces, materials), light, scene.camera, (sky, sky, sky)))
    assert frame.color is not None
    frame.color[..., 2] = frame.color[..., 0]
    return frame


def _mean_gain(texture: Texture | None) -> tuple[float, float]:
    """A texture's mean factors on red and green. Some textures hold their surface's colour."""
    if texture is None:
        return 1.0, 1.0
    if texture not in _mean_gains:
        red, green, _ = np.maximum(texture.pixels[::4, ::4].mean(axis=(0, 1)) / 128, 0.01).tolist()
        _mean_gains[texture] = red, green
    return _mean_gains[texture]


@in_place_kernel
def _repaint(
    faces: np.ndarray, materials: np.ndarray, leaves: tuple, things: tuple, done: np.ndarray, vertices: np.ndarray
) -> None:
    """materials: (M, 3), the two of `_mean_gain` and whether it is a plant's. done: (V,), all False."""
    leaf_red, leaf_infrared, pigment = leaves
    soil_red, soil_infrared, green_things = things
    for f in range(len(faces)):
        material = faces[f, MATERIAL]
        red_gain, green_gain = materials[material, 0], materials[material, 1]
        is_plant = materials[material, 2] > 0 or faces[f, ORGAN] > 0 or faces[f, PART] > 0
        for corner in range(3):
            v = faces[f, corner]
            if done[v]:
                continue
            done[v] = True
            red, green = vertices[v, _RED] * red_gain, vertices[v, _INFRARED] * green_gain
            if is_plant:
                red, infrared = leaf_red * red, leaf_infrared * (abs(green) / _USUAL_LEAF_GREEN) ** pigment
            else:
                red, infrared = soil_red * red, soil_red * (soil_infrared * red + green_things * max(green - red, 0.0))
            vertices[v, _RED], vertices[v, _INFRARED] = red / red_gain, infrared / green_gain
