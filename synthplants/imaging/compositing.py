"""Puts a rendered plant and its shadow into a photograph, the plate, and leaves the rest of that as it is."""

import copy
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from PIL import Image

from synthplants.core.camera import stretch_factors
from synthplants.core.material import Material
from synthplants.core.mesh import COLOR, CORNERS, MATERIAL
from synthplants.core.scene import Renderer, Scene
from synthplants.errors import SynthplantsError
from synthplants.imaging.blur import blur
from synthplants.imaging.effects import Effects
from synthplants.imaging.kept_pictures import kept_picture, read_reduced

_OVEREXPOSURE = 1.02  # of the matte, so that rounding cannot darken ground that is in full light

# Applies a sample's camera effects to a picture, with this random stream.
Develop = Callable[[np.ndarray, np.random.Generator], np.ndarray]


@dataclass(frozen=True)
class _ShadowCatcher(Material):
    """Marks the ground that stands for the plate. Its vertices are black, and so is the scene's background."""


SHADOW_CATCHER = _ShadowCatcher()


def on_plate(
    color: np.ndarray, scene: Scene, renderer: Renderer, drawn: Effects, develop: Develop, rng: np.random.Generator
) -> np.ndarray:
    """uint8 (H, W, 3): the finished picture. color: the scene as rendered, which is the plant on black.

    The plate has been through a real camera already, so the effects are for the plant alone.
    """
    assert scene.plate is not None
    height, width = color.shape[:2]
    plate = read_plate(scene.plate, width, height, drawn.stretch)
    matte = renderer.render(_matte_scene(scene)).color
    assert matte is not None
    shown = matte * np.float32(1 / 255)  # the share of the plate that neither the plant nor its shadow takes
    untouched = color[matte[..., 1] == 255]
    black = np.float32(untouched[0, 0] if len(untouched) and drawn.sensor == "near_infrared" else 0)  # it lifts blacks
    together = _in_bytes(color + shown * (plate - black))
    # The plate is developed alone as well, with the same noise, and what that changed is taken back where it shows.
    change = develop(plate, copy.deepcopy(rng)).astype(np.float32) - plate
    blur_px = drawn.blur * max(width, height) / 100
    return _in_bytes(develop(together, rng) - change * (blur(shown, blur_px) if blur_px else shown))


def read_plate(file: Path, width: int, height: int, stretch: float = 1.0) -> np.ndarray:
    """uint8 (height, width, 3): the largest part of the picture, about its middle, that has the frame's shape."""

    def reduced() -> Image.Image:
        return read_reduced(file, width, height)

    try:
        if stretch == 1:
            return kept_picture(file, ("plate", width, height), lambda: _fitted(reduced(), width, height, 1), np.size)
        # The stretch may be drawn anew for each sample, so it is the picture before stretching that is kept.
        picture = kept_picture(file, ("reduced", width, height), reduced, lambda kept: 4 * kept.width * kept.height)
        return _fitted(picture, width, height, stretch)
    except SynthplantsError as error:
        raise SynthplantsError(f"scene.backgrounds: {error}") from None


def _fitted(picture: Image.Image, width: int, height: int, stretch: float) -> np.ndarray:
    across, down = stretch_factors(stretch)
    scale = min(picture.width * across / width, picture.height * down / height)
    left = max(picture.width - scale * width / across, 0) / 2
    top = max(picture.height - scale * height / down, 0) / 2
    return np.array(picture.resize((width, height), box=(left, top, picture.width - left, picture.height - top)))


def _matte_scene(scene: Scene) -> Scene:
    """The scene with a black plant on ground that is just white in full light, before a white background."""
    mesh, light = scene.mesh, scene.light
    catches = np.array([isinstance(material, _ShadowCatcher) for material in mesh.materials], bool)
    vertices = mesh.vertices.copy()
    vertices[:, COLOR] = 0
    vertices[mesh.faces[catches[mesh.faces[:, MATERIAL]], CORNERS].ravel(), COLOR] = 1
    materials = tuple(Material(casts_shadow=own.casts_shadow, cutout=own.cutout) for own in mesh.materials)
    direct, ambient = np.array(light.direct), np.array(light.ambient)
    to_white = _OVEREXPOSURE / (direct * light.direction[2] + ambient)
    light = replace(light, direct=tuple((direct * to_white).tolist()), ambient=tuple((ambient * to_white).tolist()))
    return Scene(replace(mesh, vertices=vertices, materials=materials), light, scene.camera, (1.0, 1.0, 1.0))


def _in_bytes(image: np.ndarray) -> np.ndarray:
    return np.clip(image + np.float32(0.5), 0, 255).astype(np.uint8)
