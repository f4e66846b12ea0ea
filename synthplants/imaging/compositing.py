"""Puts a rendered plant and its shadow into a photograph, the plate, and leaves the rest of that as it is."""

import copy
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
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
from synthplants.imaging.images import read_photo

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
    try:
        status = file.stat()
        return _fitted(file, (status.st_mtime_ns, status.st_size), width, height, stretch)
    except OSError as error:
        raise SynthplantsError(f"scene.backgrounds: {file} cannot be read: {error.strerror}.") from None
    except SynthplantsError as error:
        raise SynthplantsError(f"scene.backgrounds: {error}") from None


@lru_cache(maxsize=32)
def _fitted(file: Path, version: tuple[int, int], width: int, height: int, stretch: float) -> np.ndarray:
    """version: keeps a file that has changed from being taken out of the cache."""
    picture = Image.fromarray(read_photo(file))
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
