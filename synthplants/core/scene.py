"""What a renderer is given, and what it gives back."""

from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

import numpy as np

from synthplants.core.camera import Camera
from synthplants.core.mesh import Mesh

Color = tuple[float, float, float]


@dataclass(frozen=True)
class Light:
    """One distant lamp and the sky.

    direction: unit vector towards the lamp. direct, ambient: linear RGB; a level surface under a
    sum of 1 shows its own colour. softness: width of a shadow's edge, as a share of the frame.
    shadow_span_mm: shadows fall at least this far across, about the camera's target, though it frames less there.
    """

    direction: tuple[float, float, float]
    direct: Color
    ambient: Color
    softness: float
    shadow_span_mm: float = 0.0


@dataclass(frozen=True, eq=False)
class Scene:
    """mesh: plants and scenery together. background: the colour where no face is seen.
    plate: a photograph that the rendered scene is then put into, by `imaging.compositing`; renderers ignore it.

    A lit surface with colour c (vertex colour times texel / 128) and normal n, flipped to face the
    camera, shows sqrt(c^2 (ambient (3 + n.z) / 4 + direct s d) + direct s gloss h). s is the share
    of the lamp that it sees, d is n.l in front and -translucency n.l behind, and h is the highlight.
    A material's relief first takes from n its slope along u times the unit vector along which u grows, and so for v.
    Its back tint multiplies c wherever n had to be flipped.
    """

    mesh: Mesh
    light: Light
    camera: Camera
    background: Color = (0.0, 0.0, 0.0)
    plate: Path | None = None


@dataclass(frozen=True, eq=False)
class Frame:
    """color: uint8 (H, W, 3), anti-aliased; None if not asked for. The rest is of the nearest face at
    each pixel's centre. ids: int32 (H, W), below 2^24. classes: uint8 (H, W). depth: float32 (H, W),
    mm along the camera's axis. All three are 0 where there is no face.
    """

    color: np.ndarray | None
    ids: np.ndarray
    classes: np.ndarray
    depth: np.ndarray


class Renderer(Protocol):
    def render(self, scene: Scene, color: bool = True) -> Frame:
        """Draw the scene into new arrays. The result depends on nothing drawn before."""
