"""How large a shadow map is, and how much it is blurred: the same for both renderers."""

import math

from synthplants.core.scene import Scene

# Heights that a map keeps, above and below the camera's target, in its own widths.
HIGHEST, LOWEST = 32.0, -2.0
_MARGIN = 1.1  # the map's width over the frame's diagonal
_TEXELS_IN_EDGE = 3  # a soft shadow needs no more texels than its edge can show
_SHARPEST = 1e-3  # softness
_FEWEST_TEXELS, _MOST_TEXELS, _MOST_PIXELS_IN_TEXEL = 48, 1024, 4
_LEAST_BLUR = 0.6  # texels; less shows their steps


def map_width_mm(scene: Scene) -> float:
    """It covers what the camera frames, or more if the light asks for more."""
    return max(_framed_mm(scene), scene.light.shadow_span_mm)


def _framed_mm(scene: Scene) -> float:
    return _MARGIN * math.hypot(*scene.camera.frame_mm)


def map_texels(scene: Scene) -> int:
    """Along a side."""
    side = max(scene.camera.width, scene.camera.height)
    for_edge = _TEXELS_IN_EDGE / max(scene.light.softness, _SHARPEST)
    for_frame = min(max(for_edge, _FEWEST_TEXELS, side / _MOST_PIXELS_IN_TEXEL), side)
    widening = map_width_mm(scene) / _framed_mm(scene) if scene.light.shadow_span_mm else 1
    return int(min(for_frame * widening, _MOST_TEXELS))


def map_blur(scene: Scene, texels: int) -> float:
    """The Gaussian's sigma in texels: half the width of a shadow's edge."""
    edge_mm = scene.light.softness * max(scene.camera.frame_mm)
    return max(edge_mm / 2 * texels / map_width_mm(scene), _LEAST_BLUR)
