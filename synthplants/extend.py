"""The public names for writing a species, a scene or a renderer outside this package."""

import inspect
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import numpy as np

from synthplants.config import drawing
from synthplants.config.distributions import Value
from synthplants.config.settings import choice, flag, number, rules_of
from synthplants.core.camera import Camera
from synthplants.core.material import Material, Texture
from synthplants.core.mesh import Mesh, merge
from synthplants.core.parts import Part
from synthplants.core.plant import Organs, Plant, Species, SpeciesFacts
from synthplants.core.scene import Frame, Light, Renderer, Scene
from synthplants.organs import arcs, blade_tips, blades, ellipsoids, heading, tubes
from synthplants.staging.stage import Stage, Staged
from synthplants.textures.leaf_surface import leaf_material

__all__ = [
    "Camera",
    "Frame",
    "Light",
    "Material",
    "Mesh",
    "Organs",
    "Part",
    "Plant",
    "Renderer",
    "Scene",
    "Species",
    "SpeciesFacts",
    "Stage",
    "Staged",
    "Texture",
    "Value",
    "arcs",
    "blade_tips",
    "blades",
    "choice",
    "draw",
    "ellipsoids",
    "flag",
    "heading",
    "leaf_material",
    "merge",
    "number",
    "tubes",
]


def _shorten_signature(function: Callable[..., Any]) -> None:
    """Leave the annotations out of `help`, which spells out NumPy's ArrayLike in 250 characters for each argument."""
    signature = inspect.signature(function)
    bare = [parameter.replace(annotation=parameter.empty) for parameter in signature.parameters.values()]
    vars(function)["__signature__"] = signature.replace(parameters=bare)


for _builder in (arcs, blade_tips, blades, ellipsoids, heading, tubes):
    _shorten_signature(_builder)


def draw(settings: Any, rng: np.random.Generator) -> SimpleNamespace:
    """One sample's values of a settings dataclass, under the same names, in a namespace that you may change."""
    return _as_namespace(drawing.draw(settings, rng))


def _as_namespace(drawn: Any) -> SimpleNamespace:
    values = dict(vars(drawn))
    for name, rule in rules_of(type(drawn)).items():
        if rule.section is not None and rules_of(type(values[name])):
            values[name] = _as_namespace(values[name])
    return SimpleNamespace(**values)
