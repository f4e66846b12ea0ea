"""The settings of `scene=plot`, and how a plot is laid out from a draw of them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from synthplants.config.building import build
from synthplants.config.distributions import Value, parse_choice
from synthplants.config.drawing import between, draw, scatter, varies
from synthplants.config.settings import constant, number, section, setting
from synthplants.config.weeds import names_in
from synthplants.core.camera import Camera
from synthplants.core.mesh import EMPTY, VERTEX_COLUMNS, Mesh
from synthplants.core.plant import Organs, Plant, Species
from synthplants.errors import ConfigError
from synthplants.staging.lighting import make_light
from synthplants.staging.scenes.plot.bearing import Bearing
from synthplants.staging.scenes.plot.pool import Stand, stand_for
from synthplants.staging.scenes.plot.settings import FieldLighting, Ground, StandSettings
from synthplants.staging.scenes.plot.shade import rig
from synthplants.staging.scenes.plot.site import Site
from synthplants.staging.scenes.plot.sowing import Rows, Weeds
from synthplants.staging.scenes.plot.terrain import Land
from synthplants.staging.stage import Aim, Grow, Staged

_SKY = (0.72, 0.79, 0.88)
# A place in a row lies this near the middle, as a share of the frame's shorter side, however wide the spacing.
_FARTHEST_ROW = 0.35
_FRAMED_DEPTH = 0.25  # a camera frames the top of the crop, down to this share of the frame's width below it
# However small the weeds are beside the crop, `weed_cover` gives no more than this in a square as wide as a crop plant.
_MOST_WEEDS_TO_A_PLANT = 3
_OUTLINE_CORNERS = 16


@dataclass(frozen=True)
class _Layout:
    across: float = between(-1, 1, "Where the nearest row lies, as a share of how far away it may")
    along: float = between(-1, 1, "The same for the nearest place in that row")
    wind: float = between(0, 2 * math.pi, "Radians from x to the way that the crop is lodged")
    patch_width: float = varies("loguniform(1.5, 6)", "Of a patch of weeds, in widths of a crop plant")
    patches: float = between(0, 1, "Which pattern of those patches")
    to_rig_shadow: float = between(0, 1, "There is one if this is below its chance")
    red: float = scatter(1, "How much redder all the plants are, in standard deviations of `color_spread`")
    blue: float = scatter(1.3, "The same for blue")
    weed_brightness: float = scatter(1, "The same for how much paler the weeds are than the crop")


_LAYOUT = _Layout()


def _parse_weeds(raw: Any) -> Value | None:
    return parse_choice(raw, names) if (names := names_in(raw)) else None


def _parse_weed_plants(raw: Any) -> dict[str, Species]:
    if not isinstance(raw, Mapping):
        raise ValueError("it is not a mapping")
    return {name: build(object, node, f"scene.weed_plants.{name}") for name, node in raw.items()}


@dataclass(frozen=True)
class Plot:
    DEFAULTS = "scene/plot"
    view = "overhead"  # the preset that camera=suited takes here

    width_mm: float | None = number(
        20, 100_000, "Of what a camera frames at the crop's top, unless it has a scale", optional=True
    )
    width_in_plants: float = number(0.2, 300, "The same in widths of a crop plant, if that is null")
    row_spacing_mm: float | None = number(10, 20_000, "From row to row", optional=True)
    row_spacing_in_plants: float = number(0.1, 100, "The same in widths of a crop plant, if that is null")
    plant_spacing_mm: float | None = number(2, 20_000, "From plant to plant in a row", optional=True)
    plant_spacing_in_plants: float = number(0.05, 100, "The same in widths of a crop plant, if that is null")
    scatter: float = number(0, 2, "Standard deviation of a plant's place, over the spacing in the row")
    gaps: float = number(0, 1, "Chance that a place in a row is empty")
    doubles: float = number(0, 1, "Chance that a plant has a second beside it")
    tilt: float = number(0, 30, "Standard deviation of a crop plant's tilt, in degrees")
    lodging: float = number(0, 75, "Degrees by which the whole crop leans one way")
    size_spread: float = number(0, 0.3, "Standard deviation of size from plant to plant of one age, as a share")
    color_spread: float = number(0, 0.5, "Standard deviation of brightness and hue from plant to plant")
    weeds: np.ndarray = setting(
        _parse_weeds, "names of plant configs: one, a list or weighted(...)", "The species of the weeds", optional=True
    )
    weed_plants: dict[str, Species] = setting(
        _parse_weed_plants, "NAME: {KEY: VALUE}", "The config of each weed, filled in from its file"
    )
    weeds_per_m2: float | None = number(0, 5000, "Their mean density", optional=True)
    weed_cover: float = number(0, 5, "If that is null, the share of the ground that discs as wide as the weeds cover")
    patchiness: float = number(0, 1, "0 spreads weeds evenly; 1 leaves half the ground nearly free of them")
    stand: StandSettings = section(StandSettings, "The plants that a plot shows copies of")
    stand_uses: int = constant(
        1, 10**9, "Samples that show each stand; 1 grows each its own, and is slower", integer=True
    )
    ground: Ground = section(Ground, "The soil and what lies on it")
    light: FieldLighting = section(FieldLighting, "The sun or the lamps, and the sky")

    def __post_init__(self) -> None:
        weeds: Any = self.weeds
        for name in () if weeds is None else getattr(weeds, "values", None) or [weeds.value]:
            if name not in self.weed_plants:
                raise ConfigError(f"scene.weeds names {name}, whose config is not under scene.weed_plants.")

    def stage(self, grow: Grow, aim: Aim, rng: np.random.Generator) -> Staged:
        drawn, layout = draw(self, rng), draw(_LAYOUT, rng)
        stand = stand_for(self.stand, self.stand_uses, self._weed, grow)
        plant_mm = stand.crop.width_mm
        subject = _outline(drawn.width_mm or drawn.width_in_plants * plant_mm, stand.crop.height_mm)
        camera = aim(subject)

        row_spacing = drawn.row_spacing_mm or drawn.row_spacing_in_plants * plant_mm
        plant_spacing = drawn.plant_spacing_mm or drawn.plant_spacing_in_plants * plant_mm
        farthest = _FARTHEST_ROW * min(camera.frame_mm)
        origin = layout.across * min(row_spacing / 2, farthest), layout.along * min(plant_spacing / 2, farthest)
        rows = Rows(origin, row_spacing, plant_spacing, drawn.scatter * plant_spacing, drawn.gaps, drawn.doubles)
        weeds = Weeds(_weeds_per_mm2(drawn, stand), drawn.patchiness, layout.patch_width * plant_mm, layout.patches)

        lodging = math.radians(drawn.lodging) * np.array([math.cos(layout.wind), math.sin(layout.wind)])
        shifts = np.array([layout.red, 0, layout.blue]) + [[0], [layout.weed_brightness]]
        tints = np.exp(drawn.color_spread * shifts)
        bearing = Bearing(
            math.radians(drawn.tilt), tuple(lodging.tolist()), drawn.size_spread, drawn.color_spread, tints
        )
        land = Land(drawn.ground, drawn.light, origin[0], row_spacing, camera.pixels_per_mm, rng)
        light = make_light(drawn.light)
        # Sunlight that falls through the leaves is not dimmed, and the renderer casts its shadows.
        extinction = drawn.light.canopy_shade * (1 - 0.6 * drawn.light.direct)
        key = int(rng.integers(2**32 - 4))
        site = Site(stand, rows, weeds, bearing, land, camera, extinction, drawn.light.sky_sheen, key)

        def for_view(staged: Staged, seeing: Camera, own_rng: np.random.Generator) -> Staged:
            staged = site.seen(staged, seeing)
            if layout.to_rig_shadow >= drawn.light.rig_shadow:
                return staged
            return replace(staged, scenery=(*staged.scenery, *rig(seeing, np.array(light.direction), own_rng)))

        return Staged(subject, (), light, _SKY, pose=None, subject=subject, for_view=for_view)

    def _weed(self, pick: float) -> Species:
        """For pick in [0, 1)."""
        weeds: Any = self.weeds
        return self.weed_plants[weeds.quantile(pick)]


def _weeds_per_mm2(drawn: Plot, stand: Stand) -> float:
    if not drawn.weed_plants:
        return 0.0
    if drawn.weeds_per_m2 is not None:
        return drawn.weeds_per_m2 / 1e6
    discs = [math.pi / 4 * size.width_mm**2 for size in stand.usual_weeds]
    return min(drawn.weed_cover * len(discs) / sum(discs), _MOST_WEEDS_TO_A_PLANT / stand.crop.width_mm**2)


def _outline(width_mm: float, height_mm: float) -> Plant:
    """What a camera frames: an upright cylinder, so that it stands above the crop and its scale suits any azimuth."""
    angles = np.tile(np.arange(_OUTLINE_CORNERS) * (2 * math.pi / _OUTLINE_CORNERS), 2)
    vertices = np.zeros((len(angles), VERTEX_COLUMNS), np.float32)
    vertices[:, 0], vertices[:, 1] = width_mm / 2 * np.cos(angles), width_mm / 2 * np.sin(angles)
    vertices[:_OUTLINE_CORNERS, 2] = max(height_mm - _FRAMED_DEPTH * width_mm, 0)
    vertices[_OUTLINE_CORNERS:, 2] = height_mm
    # Cameras that keep their scale aim at a plant's foot or at an organ's tip.
    axis = Organs("axis", np.array([1]), np.array([0]), np.zeros((1, 3)), np.array([[0, 0, height_mm]]))
    return Plant(Mesh(vertices, EMPTY.faces, ()), (axis,))
