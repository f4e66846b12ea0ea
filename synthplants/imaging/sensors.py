"""Near-infrared and chlorophyll fluorescence pictures, approximated from the visible scene.

In these bands a plant's brightness has little to do with its colour, so no filter on a colour
picture will do. The scene is repainted instead, and any renderer draws it once. Its three channels
then carry three things, which are mixed into one grey:

    _OTHER   scenery's red or blue, whichever is more
    _GREEN   scenery's green; what it has over _OTHER is taken for algae or moss
    _TISSUE  plants, labelled or not
"""

from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np

from synthplants.config.drawing import between, draw, varies
from synthplants.core.material import NO_TINT, Material, Texture
from synthplants.core.mesh import COLOR, CORNERS, MATERIAL, ORGAN, PART, Mesh
from synthplants.core.parts import Part
from synthplants.core.scene import Frame, Light, Renderer, Scene
from synthplants.imaging.colors import LUMA
from synthplants.imaging.false_color import render_red_nir

SENSORS = ("colour", "grey", "near_infrared", "fluorescence", "red_nir")

_OTHER, _GREEN, _TISSUE = range(3)
_WITHOUT_CHLOROPHYLL = (Part.PRIMARY_ROOT, Part.LATERAL_ROOT, Part.NODULE, Part.FLOWER)
_VEIN_CONTRAST = 0.7  # what is left of the pattern in a plant's textures
_BLACK = 0.02  # a floor under visible brightness, so that ratios stay finite
_MOST_PIGMENT_CONTRAST = 2.0  # how much paler or darker than its plant a part may count as
_GREENEST = 25  # levels of green over red and blue at which scenery is all algae


@dataclass(frozen=True)
class _Band:
    """How things look in a band. Brightnesses are display values. These ranges are near infrared's."""

    tissue: float = between(0.52, 0.82, "Brightness of a level leaf")
    pigment: float = varies("triangular(0, 0.15, 0.6)", "Power of a part's visible brightness in its own")
    diffusion: float = between(0.1, 0.9, "Share of the lamp's light that leaves scatter evenly, flattening them")
    gloss: float = between(0, 1, "Factor on the leaves' highlights")
    without_chlorophyll: float = between(0.8, 1, "Factor on roots, nodules and flowers")
    scenery: float = varies("triangular(0.1, 0.33, 0.75)", "Factor on the visible brightness of scenery")
    scenery_spread: float = between(0, 0.35, "Scatter of that factor's logarithm between materials")
    scenery_lift: float = varies("triangular(0, 0, 0.2)", "Lift of the blacks: many dyes reflect infrared")
    algae: float = varies("triangular(0, 0.05, 0.25)", "Added where scenery is green")


@dataclass(frozen=True)
class _Fluorescence(_Band):
    tissue: float = between(0.45, 0.85, "Brightness of a level leaf")
    pigment: float = between(-0.3, 1, "Power of a part's visible brightness in its own")
    diffusion: float = between(0, 0.8, "Share of the exciting light that comes evenly from all round")
    gloss: float = between(0, 0, "The filter passes no reflection")
    without_chlorophyll: float = between(
        0.2, 0.4, "Factor on roots, nodules and flowers, kept visible for their labels"
    )
    scenery: float = varies("weighted(0=5, 0.02=2, 0.05=2, 0.1=1)", "Reflected light that leaks through the filter")
    scenery_lift: float = between(0, 0, "Things do not glow")
    algae: float = varies("triangular(0, 0.05, 0.35)", "Glow where scenery is green")


_BANDS = {"near_infrared": _Band(), "fluorescence": _Fluorescence()}
# Renderers keep a copy of each Texture object, so each is repainted once.
_repainted_textures: WeakKeyDictionary[Texture, Texture] = WeakKeyDictionary()


def render_for(sensor: str, renderer: Renderer, scene: Scene, rng: np.random.Generator) -> Frame:
    """The frame in the band that one of `SENSORS` records. Ids, classes and depth are the same for all."""
    if sensor == "red_nir":
        return render_red_nir(renderer, scene, rng)
    if sensor not in _BANDS:
        return renderer.render(scene)
    band = draw(_BANDS[sensor], rng)
    red, green, blue = scene.background
    mesh, light = _repainted(scene.mesh, band, rng), _band_light(scene.light, band)
    frame = renderer.render(Scene(mesh, light, scene.camera, (max(red, blue), green, 0.0)))
    assert frame.color is not None
    return replace(frame, color=_mixed(frame.color, band))


def _repainted(mesh: Mesh, band: _Band, rng: np.random.Generator) -> Mesh:
    mesh.check()
    faces, visible = mesh.faces, mesh.vertices[:, COLOR]
    face_of = np.full(len(visible), -1)  # of each vertex; -1 if no face uses it
    face_of[faces[:, CORNERS]] = np.arange(len(faces))[:, None]
    used = np.flatnonzero(face_of >= 0)
    organ, part, material = (faces[face_of[used], column] for column in (ORGAN, PART, MATERIAL))

    is_tissue = np.array([own.is_tissue for own in mesh.materials], bool)
    is_tissue[material[(organ > 0) | (part > 0)]] = True
    living = is_tissue[material]
    plants, things = used[living], used[~living]

    vertices = mesh.vertices.copy()
    painted = vertices[:, COLOR]
    painted[:] = 0
    painted[plants, _TISSUE] = _tissue_brightness(visible[plants], part[living], band)
    factor = np.exp(band.scenery_spread * rng.standard_normal(len(mesh.materials)))[material[~living]]
    red, green, blue = visible[things].T
    painted[things, _OTHER] = factor * np.maximum(red, blue)
    painted[things, _GREEN] = factor * green
    glosses = np.where(is_tissue, band.gloss, 0.0).tolist()  # a highlight on scenery would show in _TISSUE
    return Mesh(vertices, faces, tuple(map(_band_material, mesh.materials, glosses)))


def _tissue_brightness(visible: np.ndarray, part: np.ndarray, band: _Band) -> np.ndarray:
    """(n,) from colours (n, 3). A purple plant is as bright as a green one; only differences within it remain."""
    if not len(visible):
        return np.zeros(0)
    grey = np.maximum(visible @ LUMA, _BLACK)
    relative = np.clip(grey / grey.mean(), 1 / _MOST_PIGMENT_CONTRAST, _MOST_PIGMENT_CONTRAST)
    factor = np.where(np.isin(part, _WITHOUT_CHLOROPHYLL), band.without_chlorophyll, 1)
    return np.minimum(band.tissue * relative**band.pigment * factor, 1)


def _band_material(material: Material, gloss: float) -> Material:
    texture = material.texture and _band_texture(material.texture)
    return replace(material, texture=texture, gloss=material.gloss * gloss, back_tint=NO_TINT)


def _band_texture(texture: Texture) -> Texture:
    if texture not in _repainted_textures:
        visible = texture.pixels
        grey = visible @ np.array(LUMA, np.float32)
        pattern = grey / max(float(grey.mean()), 1.0) - 1
        pixels = visible.copy()
        pixels[..., _OTHER] = np.maximum(visible[..., 0], visible[..., 2])
        pixels[..., _TISSUE] = np.clip(128 * (1 + _VEIN_CONTRAST * pattern), 0, 255)
        _repainted_textures[texture] = Texture(pixels)
    return _repainted_textures[texture]


def _band_light(light: Light, band: _Band) -> Light:
    """The scene's light without its colour. On plants it is flatter, and shows a level leaf at `band.tissue`."""
    direct, ambient = light.direct[1], light.ambient[1]
    rise = max(light.direction[2], 0.0)
    total = max(direct * rise + ambient, _BLACK)
    sharp = direct / total * (1 - band.diffusion)
    return replace(light, direct=(direct, direct, sharp), ambient=(ambient, ambient, 1 - sharp * rise))


def _mixed(channels: np.ndarray, band: _Band) -> np.ndarray:
    """uint8 (H, W, 3), grey, from the picture of a repainted scene."""
    other, green, tissue = (channels[..., channel].astype(np.float32) for channel in (_OTHER, _GREEN, _TISSUE))
    algae = np.clip((green - other) * (1 / _GREENEST), 0, 1)
    grey = tissue + (band.scenery / 2) * (other + green) + (255 * band.algae) * algae
    lift = band.scenery_lift * band.tissue  # the darker the leaves, the darker what they must stand out from
    grey = grey * (1 - lift) + (255 * lift + 0.5)
    return np.repeat(np.minimum(grey, 255).astype(np.uint8)[..., None], 3, axis=2)
