"""Chooses a plant's symptoms, and works out how each spreads over its blades."""

import math
from dataclasses import dataclass, replace

import numpy as np

from synthplants.core.plant import Plant
from synthplants.plants.health import pictures, states
from synthplants.plants.health.fronts import front_onsets
from synthplants.plants.health.looks import Front, Look, Spots, draw_look
from synthplants.plants.health.settings import NO_SYMPTOM, Health
from synthplants.plants.health.spots import LAST_ONSET, densities, spot_onsets
from synthplants.plants.health.symptoms import FAMILIES, LOOK_ALIKES, SYMPTOMS
from synthplants.plants.health.threshold import NEVER, onset_limit
from synthplants.plants.health.tiles import BLADE_WIDTH_IN_U, Tiles

_BROAD_ASPECT = 2.0  # length over width
_LEAST_GRASS_ASPECT = 6.0
# On a narrower blade, spots take more of its width and follow its veins, by these powers of its aspect.
_NARROW_RADIUS_POWER = 0.25
_NARROW_ELONGATION_POWER = 0.22
_TRIES = 4  # if spots cover too little, more are thrown
_MORE_SPOTS = 1.7
_FRONT_GRAIN = 0.15  # the size of a front's mottling, as a share of the blade's width
_SPOT_GRAIN = 0.7  # the same for a spot, as a share of its radius
_LEAST_DEPTH = 0.25
_AGED_DELAY = 8.0  # stress takes what the species has yellowed already only when nothing else is left
_FILLING = Front(roughness=0.1, leaf_by_leaf=0.0)


@dataclass(frozen=True, eq=False)
class Blades:
    """What is known of each texel of a plant's tiles.

    areas, margins: from `texel_areas`. veins: from `pictures.veins`. ageing: from `own_ageing`.
    """

    tiles: Tiles
    areas: np.ndarray
    margins: np.ndarray
    veins: np.ndarray
    ageing: np.ndarray


@dataclass(frozen=True, eq=False)
class Spread:
    """One look on one plant. Texels whose onset is below `limit` have it in the end.

    areas: of the texels that no earlier symptom takes. wanted_mm2: how much of those it covers in the end.
    depth, grain_mm: see `paint`.
    """

    look: Look
    onset: np.ndarray
    areas: np.ndarray
    wanted_mm2: float
    limit: float
    depth: float
    grain_mm: float

    def limit_at(self, extent: float) -> float:
        """When it covers this share of its last area. What only looks like a symptom does not spread."""
        if extent == 1 or self.look.state == states.HEALTHY:
            return self.limit
        return onset_limit(self.onset, self.areas, extent * self.wanted_mm2)[1]


@dataclass(frozen=True, eq=False)
class _Host:
    """width_mm, aspect: of its typical blade. age: (n,), of each tile's leaf, from -0.5 for the youngest to 0.5."""

    plant: Plant
    blades: Blades
    width_mm: float
    aspect: float
    age: np.ndarray
    leaf: np.ndarray  # (n,): each tile's leaf, numbered from 0


def draw_spreads(
    plant: Plant, blades: Blades, drawn: Health, look_rng: np.random.Generator, place_rng: np.random.Generator
) -> tuple[Spread, ...]:
    """In the order of painting: look-alikes, then stress, then lesions. Together the last two make up the severity."""
    host, whole = _host(plant, blades), float(blades.areas.sum(dtype=np.float64))
    # Every look is drawn before anything that depends on the plant, so that a sample's plants share them.
    picks = look_rng.random(2).tolist()
    lucks = look_rng.random((len(LOOK_ALIKES), 2)).tolist()
    alikes = [
        (draw_look(look, look_rng), least + amount * (greatest - least))
        for (name, (look, (least, greatest))), (luck, amount) in zip(LOOK_ALIKES.items(), lucks, strict=True)
        if luck < getattr(drawn.look_alikes, name)
    ]
    second_share = (
        0.0 if drawn.second_symptom == NO_SYMPTOM else 1.0 if drawn.symptom == NO_SYMPTOM else drawn.second_share
    )
    names, shares = (drawn.symptom, drawn.second_symptom), (1 - second_share, second_share)
    symptoms = [
        (draw_look(SYMPTOMS[_suited(name, host.aspect, pick)], look_rng), share * drawn.severity)
        for name, pick, share in zip(names, picks, shares, strict=True)
        if share * drawn.severity > 0
    ]

    spreads: list[Spread] = []
    free, taken_mm2, due_mm2 = blades.areas, 0.0, 0.0
    for look, share in sorted(symptoms, key=lambda symptom: symptom[0].state == states.LESION):
        if spreads:
            free = np.where(spreads[-1].onset < np.float64(spreads[-1].limit), np.float32(0), free)
            taken_mm2 = whole - float(free.sum(dtype=np.float64))
        due_mm2 += share * whole
        wanted = min(max(due_mm2 - taken_mm2, 0.0), whole - taken_mm2)
        spreads.append(_spread(look, host, free, wanted, wanted / max(whole - taken_mm2, 1e-30), drawn, place_rng))
    even = replace(drawn, lesion_size=1.0, clustering=0.3, unevenness=0.5)
    return *(
        _spread(look, host, blades.areas, share * whole, share, even, place_rng) for look, share in alikes
    ), *spreads


def _suited(name: str, aspect: float, pick: float) -> str:
    """A symptom's name as it is, or one of a family's that suit blades of this shape."""
    if name not in FAMILIES:
        return name
    for_broad, for_grass = FAMILIES[name]
    suited = for_grass if aspect >= _LEAST_GRASS_ASPECT else for_broad
    return suited[int(pick * len(suited))]


def _host(plant: Plant, blades: Blades) -> _Host:
    table = blades.tiles.table
    weights = table["area_mm2"] / table["area_mm2"].sum()
    width_mm, length_mm = BLADE_WIDTH_IN_U * float(weights @ table["width_mm"]), float(weights @ table["length_mm"])
    ids = sorted(set(blades.tiles.organ.tolist()))  # leaves are numbered as they appear
    leaf = np.searchsorted(ids, blades.tiles.organ)
    return _Host(plant, blades, width_mm, length_mm / width_mm, 0.5 - (leaf + 0.5) / len(ids), leaf)


def _spread(
    look: Look, host: _Host, areas: np.ndarray, wanted_mm2: float, share: float, drawn: Health, rng: np.random.Generator
) -> Spread:
    """share: `wanted_mm2` over the sum of `areas`."""
    blades, tiles = host.blades, host.blades.tiles
    chance = rng.standard_normal(host.leaf.max() + 1)[host.leaf]
    weights = np.exp(drawn.unevenness * chance + 2 * look.oldest_first * host.age)
    if isinstance(look.shape, Front):
        spares_veins = look.shape.spares_veins > 0
        veins = pictures.vein_bands(host.plant.mesh, tiles) if spares_veins else blades.veins
        onset, grain_mm = (
            front_onsets(look.shape, tiles, blades.margins, veins, weights, rng),
            _FRONT_GRAIN * host.width_mm,
        )
        if look.state == states.YELLOWED:
            onset[blades.ageing != states.HEALTHY] += _AGED_DELAY
        earliest, limit = onset_limit(onset, areas, wanted_mm2)
        return Spread(look, onset, areas, wanted_mm2, limit, min(max(limit - earliest, _LEAST_DEPTH), 1.0), grain_mm)

    shape, radius_mm = _fitted(look.shape, host, drawn.lesion_size)
    density = densities(np.ascontiguousarray(tiles.table["area_mm2"]), weights, share)
    for _ in range(_TRIES):
        onset = spot_onsets(shape, tiles, blades.margins, blades.veins, density, radius_mm, drawn.clustering, rng)
        earliest, limit = onset_limit(onset, areas, wanted_mm2)
        if limit < NEVER or share > 0.9:
            break
        density = _MORE_SPOTS * np.maximum(density, 0.3 * share)
    if limit == NEVER:  # nearly the whole plant is ill, so what lies between the spots falls ill too
        filling = front_onsets(_FILLING, tiles, blades.margins, blades.veins, weights, rng)
        onset = np.minimum(onset, filling + np.float32(LAST_ONSET - filling.min()))
        earliest, limit = onset_limit(onset, areas, wanted_mm2)
    return Spread(look, onset, areas, wanted_mm2, limit, max(limit - earliest, _LEAST_DEPTH), _SPOT_GRAIN * radius_mm)


def _fitted(shape: Spots, host: _Host, size: float) -> tuple[Spots, float]:
    """The shape as it is on this plant's blades, and its radius in mm."""
    narrowness = max(host.aspect / _BROAD_ASPECT, 1.0)
    radius_mm = size * shape.radius * host.width_mm * narrowness**_NARROW_RADIUS_POWER
    if host.aspect < _LEAST_GRASS_ASPECT or shape.winding:
        return shape, radius_mm
    elongation = math.hypot(shape.elongation, narrowness**_NARROW_ELONGATION_POWER)
    return replace(shape, elongation=elongation, turn=0.0, slant=0.0), radius_mm
