"""Gives a plant its symptoms, and measures them."""

import math
from dataclasses import dataclass, replace

import numpy as np

from synthplants.config.drawing import between, draw, draw_again, draw_each, scatter
from synthplants.config.recording import note_used
from synthplants.core.plant import Plant
from synthplants.errors import ConfigError
from synthplants.plants.health import pictures, states
from synthplants.plants.health.areas import blade_pixels_per_mm, texel_areas
from synthplants.plants.health.coordinates import lacks_coordinates, with_coordinates
from synthplants.plants.health.painting import colored, paint
from synthplants.plants.health.settings import NO_SYMPTOM, Health
from synthplants.plants.health.shares import areas_by_state, has_aged, own_ageing, with_shares
from synthplants.plants.health.spreading import Blades, Spread, draw_spreads
from synthplants.plants.health.surfaces import resurfaced
from synthplants.plants.health.threshold import NEVER
from synthplants.plants.health.tiles import Tiles, find_tiles, sized
from synthplants.plants.health.wilting import wilted

_SPREAD_POWER = 3  # earlier in a plant's life, its symptoms cover the share of its age to this power of their last area


@dataclass(frozen=True)
class Case:
    """One plant's draw of `Health`. The seeds are those of the sample's looks, and of where they lie on this plant."""

    drawn: Health
    look_seed: int
    place_seed: int


@dataclass(frozen=True)
class _Luck:
    incidence: float = between(0, 1, "The plant has symptoms if this is below `incidence`")


@dataclass(frozen=True)
class _LeafWilt:
    more: np.ndarray = scatter(0.15, "Log of a factor on the plant's wilting")


_LUCK, _LEAF_WILT = _Luck(), _LeafWilt()


def draw_case(health: Health, sample_rng: np.random.Generator, plant_rng: np.random.Generator, is_first: bool) -> Case:
    """The plants of a sample share a disease. The first has the sample's severity and wilting, the others their own."""
    drawn, look_seed = draw(health, sample_rng), int(sample_rng.integers(2**63))
    luck, place_seed = draw(_LUCK, plant_rng), int(plant_rng.integers(2**63))
    own = drawn if is_first else draw_again(health, plant_rng)
    note_used(health, {"severity": own.severity, "wilting": own.wilting})
    has_symptom = drawn.symptom != NO_SYMPTOM or drawn.second_symptom != NO_SYMPTOM
    is_ill = luck.incidence < drawn.incidence
    drawn = replace(drawn, severity=own.severity * (is_ill and has_symptom), wilting=own.wilting * is_ill)
    return Case(drawn, look_seed, place_seed)


@dataclass(frozen=True, eq=False)
class Outbreak:
    """Where and when symptoms appear on one plant. It is worked out on the full-grown plant, and holds at every age.

    blades: the full-grown plant's; None if it has none. wilting: by organ id; None if it does not wilt.
    """

    grown: Plant
    blades: Blades | None
    spreads: tuple[Spread, ...]
    glare: float
    wilting: np.ndarray | None
    pixels_per_mm: float

    def at_its_end(self) -> Plant:
        """The full-grown plant, with the severity that was asked."""
        return self._shown(self.grown, self.blades, 1.0)

    def earlier(self, plant: Plant, progress: float) -> Plant:
        """The same individual at this share of its age. What is ill then stays ill, in the same place on its blade."""
        plant, blades = _surveyed(plant, self.pixels_per_mm, self.blades.tiles if self.blades else None)
        return self._shown(plant, blades, progress**_SPREAD_POWER)

    def _shown(self, plant: Plant, blades: Blades | None, extent: float) -> Plant:
        if blades is None:
            return _with_nothing_ill(plant)
        tiles, labels = blades.tiles, blades.ageing.copy()
        painted, ill = np.zeros(len(tiles.table), bool), np.zeros(len(labels), bool)
        texels = None
        if self.spreads:
            texels = pictures.textures(plant.mesh, tiles)
            brightness = colored(texels, tiles.table, blades.areas)
        for spread in self.spreads:
            assert texels is not None
            onset, limit = spread.onset, spread.limit_at(extent)
            if len(onset) < len(labels):  # leaves that the plant will shed stay as they are
                onset = np.concatenate([onset, np.full(len(labels) - len(onset), NEVER, np.float32)])
            look = spread.look
            where = onset, limit, spread.depth, spread.grain_mm, tiles
            paint(look.paint, look.state, *where, brightness, blades.veins, texels, labels, painted)
            if look.state != states.HEALTHY:
                ill |= onset < np.float64(limit)
        by_state = areas_by_state(labels, blades.areas, tiles.table)
        ill_area = areas_by_state(ill.view(np.uint8), blades.areas, tiles.table)[:, 1].sum()
        labelled = by_state[:, states.LESION :].any(axis=1)
        plant = replace(plant, mesh=resurfaced(plant.mesh, tiles, texels, painted, labels, labelled, self.glare))
        plant = with_shares(plant, tiles.organ, by_state, float(ill_area / max(by_state.sum(), 1e-30)))
        if self.wilting is None:
            return plant
        return wilted(plant, extent * np.resize(self.wilting, plant.highest_id() + 1))


def start_outbreak(plant: Plant, case: Case, pixels: float) -> Outbreak:
    """plant: full-grown and healthy. pixels: about how many it will span, which chooses how fine its symptoms are."""
    drawn, pixels_per_mm = case.drawn, blade_pixels_per_mm(plant.mesh, pixels)
    plant, blades = _surveyed(plant, pixels_per_mm)
    if blades is None and drawn.severity and all(group.kind != "leaf" for group in plant.organs):
        raise ConfigError(
            f"health: plant {plant.species} has no leaf blades to put symptoms on. Use health=none, or a plant with "
            "leaves. In a species of your own, give the blades part=Part.BLADE."
        )
    look_rng, place_rng = np.random.default_rng(case.look_seed), np.random.default_rng(case.place_seed)
    is_glaring, glare = look_rng.random(2).tolist()
    more = draw_each(_LEAF_WILT, place_rng, plant.highest_id() + 1).more
    wilting = np.minimum(drawn.wilting * np.exp(more), 1) if drawn.wilting else None
    spreads = draw_spreads(plant, blades, drawn, look_rng, place_rng) if blades else ()
    glare = math.sqrt(glare) if is_glaring < drawn.look_alikes.glare else 0.0
    return Outbreak(plant, blades, spreads, glare, wilting, pixels_per_mm)


def with_health_measured(plant: Plant, pixels: float) -> Plant:
    """A plant with no symptoms, whose labels still tell how the species itself has aged it."""
    if not has_aged(plant):
        return _with_nothing_ill(plant)
    pixels_per_mm = blade_pixels_per_mm(plant.mesh, pixels)
    return Outbreak(*_surveyed(plant, pixels_per_mm), (), 0.0, None, pixels_per_mm).at_its_end()


def _with_nothing_ill(plant: Plant) -> Plant:
    return with_shares(plant, np.zeros(0, int), np.zeros((0, states.STATE_COUNT)), 0.0)


def _surveyed(plant: Plant, pixels_per_mm: float, later: Tiles | None = None) -> tuple[Plant, Blades | None]:
    tiles = find_tiles(plant.mesh, later)
    if tiles and lacks_coordinates(tiles).any():
        plant = with_coordinates(plant, tiles)
        tiles = find_tiles(plant.mesh, later)
    if tiles is None or not tiles.table["area_mm2"].any():
        return plant, None
    tiles = sized(tiles, pixels_per_mm, later)
    areas, margins = texel_areas(plant, tiles)
    return plant, Blades(tiles, areas, margins, pictures.veins(plant.mesh, tiles), own_ageing(plant, tiles))
