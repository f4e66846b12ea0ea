"""The colour, texture and holes of a rosette's leaves."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from synthplants.config.drawing import between, chance, draw_each, draw_rows, scatter
from synthplants.core.material import Material, Texture
from synthplants.core.mesh import CORNERS, UV, Mesh
from synthplants.imaging.colors import hsv
from synthplants.plants.rosette.settings import RosetteSettings
from synthplants.runtime.jit import in_place_kernel, inlined, least, most
from synthplants.textures.leaf_surface import back_tint, leaf_material

# Changes to red, green and blue, as shares, at a setting of 1.
YOUNG_TINT = np.array([0.55, 0.4, 0.15])
PALE_TINT = np.array([0.5, 0.35, 0.55])
_COTYLEDON_SHADE = np.array([1.0, 0.9, 0.55])
_WARMER = np.array([1.0, 0.0, -1.0])
_HAIR_GREY = np.array([0.85, 0.95, 0.7])
_CROWN_WHITE = np.array([1.0, 1.15, 0.85])
_LEAST_RELIEF = 0.4  # of a true leaf with no `wrinkles`
_CLEARLY_YELLOW = 0.25  # tissue counts as yellowed, or as dead, once its colour has gone this far that way


@dataclass(frozen=True)
class _LeafColor:
    """How one leaf differs from the rule, in units of `color_sd` for those that scatter."""

    brightness: float = scatter(1, "Log of a factor on its colour")
    warmth: float = scatter(0.6, "Log of a factor on red, and against blue")
    tip: float = scatter(1.6, "Log of a further factor at its tip")
    yellowing: float = between(0.4, 1, "Its share of the plant's yellowing")
    browning: float = between(0, 0.8, "How far it turns brown if it withers")


@dataclass(frozen=True)
class Holes:
    """Where each leaf would be eaten, in its texture's coordinates."""

    luck: np.ndarray = between(0, 1, "It is eaten if this is below `holes`")
    on_left: np.ndarray = chance(0.5, "Which half")
    from_midrib: np.ndarray = between(0.17, 0.37, "Share of the blade's width")
    along: np.ndarray = between(0.3, 0.75, "Share of its length")
    radius: np.ndarray = between(0.06, 0.13, "Share of its width")


_LEAF_COLOR, _HOLES = _LeafColor(), Holes()


def color_leaves(leaves: np.ndarray, blades: np.ndarray, drawn: RosetteSettings, rng: np.random.Generator) -> None:
    """Fills in the colours of each row of `Blade`, and of each leaf's petiole."""
    pigment = green = hsv(drawn.hue, drawn.saturation, drawn.brightness * (1 - 0.15 * drawn.dwarfing))
    if drawn.anthocyanin:
        red = hsv(drawn.anthocyanin_hue, drawn.anthocyanin_saturation, drawn.anthocyanin_brightness)
        pigment = green + drawn.anthocyanin * (red - green)
    yellow = hsv(52, 0.65, min(0.3 + drawn.brightness, 0.85))
    purple, brown = hsv(315, 0.42, 0.65 * drawn.brightness), hsv(48, 0.55, drawn.brightness)
    _color(
        drawn.row, draw_rows(_LEAF_COLOR, rng, drawn.leaf_count), pigment, green, yellow, purple, brown, leaves, blades
    )


@in_place_kernel
def _color(
    settings: np.ndarray,
    draws: np.ndarray,
    pigment: np.ndarray,
    green: np.ndarray,
    yellow: np.ndarray,
    purple: np.ndarray,
    brown: np.ndarray,
    leaves: np.ndarray,
    blades: np.ndarray,
) -> None:
    drawn: RosetteSettings = settings[0]
    spread, petiole_paleness = drawn.color_sd * drawn.irregularity, drawn.petiole_paleness + 0.8 * drawn.dwarfing
    for i in range(len(leaves)):
        leaf, blade, own = leaves[i], blades[i], draws[i]
        base, tip, petiole = blade.color, blade.tip_color, leaf.petiole_color
        young, darkness = (1 - leaf.grown) ** 1.5, 0.0 if leaf.rank else drawn.cotyledon_darkness
        still_green = drawn.green_heart * (1 - leaf.grown**3)
        for c in range(3):
            base[c] = _blend(pigment[c], green[c], still_green) * (1 + drawn.young_paleness * young * YOUNG_TINT[c])
            base[c] *= np.exp(spread * (own.brightness + own.warmth * _WARMER[c])) * (
                1 - darkness * _COTYLEDON_SHADE[c]
            )
        brightest = most(most(base[0], base[1]), base[2])
        for c in range(3):
            base[c] = _blend(base[c], brightest * _HAIR_GREY[c], drawn.young_greyness * young**6)
            petiole[c] = base[c] * (1 + petiole_paleness * PALE_TINT[c])
            tip[c] = base[c] * np.exp(spread * own.tip)

        # Yellow spreads from the oldest leaves' tips, and purple from the petioles.
        yellowed = drawn.yellowing * leaf.grown**2 * own.yellowing / (1 + (leaf.rank / 2.5) ** 2)
        purpled, browned = drawn.purple * (0.3 + 0.7 * leaf.grown), leaf.withered * own.browning
        leaf.yellow_from = _first_past(0.6 * yellowed, least(1.4 * yellowed, 1))
        leaf.dead_from = _first_past(0.7 * browned, browned)
        brightest = most(most(petiole[0], petiole[1]), petiole[2])
        for c in range(3):
            thickened = _blend(petiole[c], brightest * _HAIR_GREY[c], 0.4 * drawn.dwarfing)  # thick ones are whitish
            petiole[c] = _blend(thickened, purple[c], np.sqrt(purpled))
            base[c] = _blend(_blend(base[c], yellow[c], 0.6 * yellowed), purple[c], purpled)
            tip[c] = _blend(_blend(tip[c], yellow[c], least(1.4 * yellowed, 1)), purple[c], 0.7 * purpled)
            base[c], tip[c] = _blend(base[c], brown[c], 0.7 * browned), _blend(tip[c], brown[c], browned)
            blade.edge_color[c] = base[c] * drawn.margin_paleness

        # Hairs whiten whatever lies at the centre: the bases of petioles, and of blades that have no petiole yet.
        brightest = most(most(base[0], base[1]), base[2])
        at_centre = most(1 - 4 * leaf.petiole_mm / leaf.blade_mm, 0) * young
        for c in range(3):
            leaf.crown_color[c] = _blend(petiole[c], brightest * _CROWN_WHITE[c], drawn.crown_paleness)
            base[c] = _blend(base[c], leaf.crown_color[c], drawn.crown_paleness * at_centre)


@inlined
def _first_past(at_base: float, at_tip: float) -> float:
    """The share of a blade's length beyond which a change of colour that grows towards its tip is clear; 1 if never."""
    if at_tip <= _CLEARLY_YELLOW:
        return 1.0
    return most((_CLEARLY_YELLOW - at_base) / (at_tip - at_base), 0.0)


@inlined
def _blend(first: float, second: float, share: float) -> float:
    return first + (second - first) * share


def leaf_materials(drawn: RosetteSettings, first: int) -> tuple[Material, ...]:
    """A smooth one for the cotyledons, then three from variant `first`: see `material_of_each`."""
    finish = _finish(drawn)
    cotyledons = leaf_material(variant=first, pairs=2, veins=0.2 * (drawn.veins > 0 and first % 2), relief=0, **finish)
    relief = _LEAST_RELIEF + (1 - _LEAST_RELIEF) * drawn.wrinkles
    looks = {"veins": drawn.veins, "relief": relief, "blisters": drawn.wrinkles, "hairs": drawn.hairs, **finish}
    return cotyledons, *[leaf_material(variant=first + k, **looks) for k in range(3)]


def pictured_material(texture: Texture, drawn: RosetteSettings) -> Material:
    """A pictured leaf shows its own veins, so it gets no relief."""
    return Material(texture, back_tint=back_tint(), **_finish(drawn))


def _finish(drawn: RosetteSettings) -> dict[str, Any]:
    return {"gloss": 0.15 * drawn.gloss, "shininess": 10 + 30 * drawn.gloss, "translucency": 0.35}


def material_of_each(count: int) -> list[int]:
    """True leaves take their three textures in turn, so that neighbours differ."""
    return [0, 0] + [1 + rank % 3 for rank in range(1, count - 1)]


def draw_holes(leaves: np.ndarray, drawn: RosetteSettings, rng: np.random.Generator) -> Holes | None:
    """A whole leaf has a radius of 0; None if all are whole."""
    if not drawn.holes:
        return None
    holes = draw_each(_HOLES, rng, drawn.leaf_count, len(leaves))
    holed = (holes.luck < drawn.holes) & (leaves["grown"] > 0.5)
    return replace(holes, radius=holed * holes.radius) if holed.any() else None


def with_holes(laminas: Mesh, holes: Holes) -> Mesh:
    """Takes faces away beside the midrib, so the masks have the holes too."""
    by_leaf = laminas.faces.reshape(len(holes.radius), -1, laminas.faces.shape[1])
    kept = np.ones(by_leaf.shape[:2], bool)
    for leaf in np.flatnonzero(holes.radius).tolist():
        kept[leaf] = misses_hole(laminas.vertices, by_leaf[leaf], holes, leaf)
    return replace(laminas, faces=laminas.faces.compress(kept.ravel(), axis=0))


def misses_hole(vertices: np.ndarray, faces: np.ndarray, holes: Holes, leaf: int) -> np.ndarray:
    """bool (F,): which of one leaf's faces have their middles outside its hole."""
    u, v = vertices[:, UV][faces[:, CORNERS].T].sum(axis=0).T / 3
    centre = 0.5 - holes.from_midrib[leaf] if holes.on_left[leaf] else 0.5 + holes.from_midrib[leaf]
    return np.hypot(u - centre, 1.3 * (v - holes.along[leaf])) >= holes.radius[leaf]
