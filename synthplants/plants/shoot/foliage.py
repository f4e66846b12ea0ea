"""Builds a shoot's leaves: blades, leaflets and lobes in one call, and all their stalks in two more."""

from dataclasses import dataclass
from math import radians

import numpy as np

from synthplants.core.mesh import Mesh
from synthplants.core.parts import Part
from synthplants.core.records import blank_rows, filled_rows
from synthplants.organs import tubes
from synthplants.organs.compound import compound_leaves, most_leaflets
from synthplants.organs.laminas import Form, Lamina, build_laminas
from synthplants.organs.pose import LeafPoses
from synthplants.plants.shoot import colors
from synthplants.plants.shoot.development import Leaves
from synthplants.plants.shoot.pose import PETIOLE_POINTS, bend_blades
from synthplants.plants.shoot.ranks import at_rank
from synthplants.plants.shoot.settings import ShootSettings
from synthplants.plants.shoot.topology import Topology

_SHRIVELLING = 0.3  # share of its width that a dead blade has lost
_COTYLEDON_STALK = 0.65  # the width of a cotyledon's stalk over that of the young hypocotyl
_WIDEST_STALK = 0.4  # no petiole is wider than this share of its blade's width
_PETIOLE_RADII = np.linspace(0.62, 0.42, PETIOLE_POINTS)  # from base to tip, as shares of its width
_FULL_SWEEP_WIDTH = 0.3  # a blade whose width over its length is less gets only a part of `outline.sweep`
_STRIP_WIDTH = 0.62  # of the strip that bears a divided leaf's lobes, over that of a lobe
_DIVIDED_WIDTH = 0.85  # a divided leaflet's width over its length, for its texture coordinates
_LEAFLET_DROOP = 0.55  # a leaflet's bend over that of its whole leaf
_FOLDED_LIFT = radians(65)  # of side leaflets when a leaf appears


@dataclass(frozen=True, eq=False)
class Foliage:
    """The meshes, and for each of the n leaves: its tip (n, 3), its row of `laminas.Form`, and its measures."""

    meshes: list[Mesh]
    tip: np.ndarray
    forms: np.ndarray
    leaflets: np.ndarray
    width_mm: np.ndarray
    area_mm2: np.ndarray
    top_mm: float  # the height of the highest blade or petiole


def build_foliage(
    topology: Topology,
    leaves: Leaves,
    poses: LeafPoses,
    ids: np.ndarray,
    palette: colors.Palette,
    drawn: ShootSettings,
    pixels_per_mm: float,
    rng: np.random.Generator,
) -> Foliage:
    """ids: (n,), of the leaves."""
    count = len(ids)
    width_ratio = _width_ratios(leaves, drawn)
    cotyledon_stalk_mm = _COTYLEDON_STALK * at_rank(drawn.stem.width_mm, 1)
    stalk_mm = leaves.of(drawn.leaf.petiole_width_mm, cotyledon_stalk_mm) * leaves.size * np.sqrt(leaves.grown)
    stalk_mm = np.minimum(stalk_mm, _WIDEST_STALK * np.maximum(width_ratio, 0.1) * leaves.blade_mm)
    forms = blank_rows(Form, count)
    forms["organ"] = ids
    _outline_blades(forms, leaves, width_ratio, stalk_mm / (width_ratio * leaves.blade_mm), drawn)
    bend_blades(forms, leaves, drawn)
    colors.color_blades(forms, leaves, palette, drawn)

    stalk_colors = colors.petiole_colors(leaves, palette, drawn)
    meshes = []
    if drawn.leaf.form in ("grass", "simple"):
        laminas = filled_rows(
            Lamina,
            count,
            form=np.arange(count),
            piece=leaves.rows + 1,
            length=leaves.blade_mm,
            width=width_ratio * leaves.blade_mm,
            base=poses.blade_base,
            direction=poses.direction,
            up=poses.up,
        )
        terminal, leaflets, width_mm = np.arange(count), np.ones(count, int), laminas["width"]
    else:
        pieces, laminas = _divide(topology, leaves, poses, forms, width_ratio, drawn, rng)
        whole = pieces[pieces["depth"] == 0]
        leaflets, terminal = np.bincount(whole["leaf"].astype(int), minlength=count), _terminals(pieces)
        width_mm = laminas["width"][terminal]
        meshes += _rachises(whole, poses, ids, stalk_mm, stalk_colors[1], drawn, pixels_per_mm)

    blades, top_mm = build_laminas(forms, laminas, pixels_per_mm, colors.blade_materials(drawn))
    meshes.append(blades)
    stalked = np.flatnonzero(leaves.petiole_mm)
    if len(stalked):
        top_mm = max(top_mm, poses.petioles[..., 2].max())
        every = _petiole_stride(leaves.petiole_mm.max() * pixels_per_mm)
        petioles = tubes(
            poses.petioles[stalked, ::every],
            stalk_mm[stalked, None] * _PETIOLE_RADII[::every],
            color=stalk_colors[0][stalked],
            tip_color=stalk_colors[1][stalked],
            organ=ids[stalked],
            part=Part.PETIOLE,
            flatten=0.75,
            up=poses.up[stalked],
            sides=sides_for(stalk_mm.max() * pixels_per_mm),
            material=colors.stem_material(drawn),
        )
        meshes.append(petioles)
    area = np.bincount(laminas["form"].astype(int), laminas["area"], count)
    return Foliage(meshes, laminas["tip"][terminal], forms, leaflets, width_mm, area, float(top_mm))


def sides_for(width_px: float) -> int:
    """Sides of a tube that is so many pixels wide."""
    return 3 if width_px < 2 else 4 if width_px < 4 else 6 if width_px < 12 else 10


def _petiole_stride(length_px: float) -> int:
    """A petiole that is so many pixels long is drawn through every so many of its points."""
    return 8 if length_px < 12 else 4 if length_px < 50 else 2 if length_px < 200 else 1


def _width_ratios(leaves: Leaves, drawn: ShootSettings) -> np.ndarray:
    ratio = leaves.of(drawn.leaf.width_ratio, drawn.cotyledons.width_ratio) * (1 - _SHRIVELLING * leaves.senescence**2)
    # What shows of a grass's young leaf is its end, which is wide for its length. A young broad leaf is narrow.
    young = leaves.grown**-0.4 if drawn.is_grass else 0.75 + 0.25 * leaves.grown
    return ratio * young * np.exp(drawn.irregularity * leaves.quirks.width)


def _outline_blades(
    forms: np.ndarray, leaves: Leaves, width_ratio: np.ndarray, stalk_share: np.ndarray, drawn: ShootSettings
) -> None:
    """Fills in the outline of each leaf's row of `laminas.Form`. stalk_share: its petiole's width over its blade's."""
    outline, cotyledons = drawn.outline, drawn.cotyledons
    forms["widest"] = leaves.of(outline.widest, cotyledons.widest)
    forms["base_taper"] = leaves.of(outline.base_taper, 0.7)
    forms["tip_taper"] = leaves.of(outline.tip_taper, cotyledons.tip_taper)
    forms["base_width"] = np.maximum(leaves.of(outline.base_width, 0), np.minimum(0.8 * stalk_share, 0.38))
    forms["heart"] = leaves.of(outline.heart, 0) * leaves.grown
    forms["notch"] = leaves.of(outline.notch, cotyledons.notch)
    forms["lobes"], forms["lobe_depth"] = leaves.of(outline.lobes), leaves.of(outline.lobe_depth, 0)
    forms["lobe_depth"] *= forms["lobes"] >= 0.5
    forms["lobe_points"], forms["end_lobe"] = outline.lobe_points, outline.end_lobe
    forms["teeth"], forms["tooth_depth"] = leaves.of(outline.teeth), leaves.of(outline.tooth_depth, 0)
    forms["tooth_depth"] *= forms["teeth"] >= 0.5
    # A sweep slants the blade's rows of vertices. On a narrow blade they would then cut across its arch.
    is_cut = forms["lobe_depth"] + forms["tooth_depth"] > 0
    forms["sweep"] = outline.sweep * is_cut * np.minimum(width_ratio / _FULL_SWEEP_WIDTH, 1)
    forms["wave"] = leaves.of(outline.wave, 0) * leaves.grown * np.exp(drawn.irregularity * leaves.quirks.wave)
    forms["waves"] = leaves.of(outline.waves) * (leaves.grown if drawn.is_grass else 1)
    forms["ragged"] = 0.025 * drawn.irregularity + 0.12 * leaves.senescence**2


def _pairs(rank: np.ndarray, drawn: ShootSettings) -> np.ndarray:
    pairs = np.rint(at_rank(drawn.leaflets.pairs, rank)).astype(int) * (rank > 0)
    return np.minimum(pairs, 1) if drawn.leaf.form == "trifoliate" else pairs


def _divide(
    topology: Topology,
    leaves: Leaves,
    poses: LeafPoses,
    forms: np.ndarray,
    width_ratio: np.ndarray,
    drawn: ShootSettings,
    rng: np.random.Generator,
) -> tuple[np.ndarray, np.ndarray]:
    """Rows of `compound.Piece` and of `laminas.Lamina`, one for one. The rachis takes over the bend in `forms`."""
    leaflets, opened = drawn.leaflets, leaves.opened
    all_pairs = _pairs(topology.node_rank[topology.leaf_node], drawn)
    pairs, numbers = all_pairs[leaves.rows], most_leaflets(all_pairs)
    finest = leaflets.lobe_mm * drawn.vigour * leaves.grown / leaves.blade_mm
    # The rachis bends no further than lets its tip clear the soil.
    pitch = np.arcsin(poses.direction[:, 2].clip(-1, 1))
    droop = np.minimum(forms["droop"], 2 * (pitch + np.minimum(poses.blade_base[:, 2] / leaves.blade_mm, 1.2)) - 0.1)
    pieces = compound_leaves(
        poses.blade_base,
        poses.direction,
        poses.up,
        leaves.blade_mm,
        pairs=pairs,
        rachis=0 if drawn.leaf.form == "palmate" else leaves.of(leaflets.rachis),
        lowest=leaves.of(leaflets.lowest),
        highest=leaves.of(leaflets.highest),
        interjected=leaves.of(leaflets.interjected),
        stalk=leaflets.stalk,
        angle=radians(leaflets.angle) * (0.55 + 0.45 * opened),
        lift=_FOLDED_LIFT + (radians(leaflets.lift) - _FOLDED_LIFT) * opened,
        droop=droop,
        divisions=leaflets.divisions,
        finest=finest,
        disorder=drawn.irregularity,
        number=leaves.rows,
        rng=rng,
    )
    forms["droop"] *= np.where(pairs, _LEAFLET_DROOP, 1)
    leaf, is_strip = pieces["leaf"].astype(int), pieces["is_strip"]
    is_lobe = is_strip + pieces["depth"] > 0
    # All the lobes of a leaf are about as wide as the longest can be.
    finest_mm = (finest * leaves.blade_mm)[leaf]
    girth = np.where(is_lobe, np.minimum(0.5 * (pieces["span"] + 0.8 * finest_mm), finest_mm), pieces["span"])
    laminas = filled_rows(
        Lamina,
        len(pieces),
        form=leaf,
        piece=(numbers.cumsum() - numbers)[leaves.rows][leaf] + pieces["leaflet"] + 1,
        is_lobe=is_lobe,
        width=width_ratio[leaf] * girth * (1 - (1 - _STRIP_WIDTH) * is_strip),
        frame_length=pieces["leaflet_length"],
        frame_width=_DIVIDED_WIDTH * pieces["leaflet_length"],
        **{name: pieces[name] for name in ("is_strip", "length", "x", "y", "turn", "base", "direction", "up")},
    )
    return pieces, laminas


def _terminals(pieces: np.ndarray) -> np.ndarray:
    """(n,): for each leaf, the row of the piece that reaches furthest along its terminal leaflet."""
    rows = np.flatnonzero(pieces["leaflet"] == 0)
    own = pieces[rows]
    order = np.lexsort((own["y"] + own["length"] * np.cos(own["turn"]), own["leaf"]))
    return rows[order[np.flatnonzero(np.diff(own["leaf"][order], append=-1))]]


def _rachises(
    leaflets: np.ndarray,
    poses: LeafPoses,
    ids: np.ndarray,
    stalk_mm: np.ndarray,
    color: np.ndarray,
    drawn: ShootSettings,
    pixels_per_mm: float,
) -> list[Mesh]:
    """The rachis from joint to joint, and the leaflets' own stalks. leaflets: rows of `compound.Piece`."""
    leaf, number, joint = leaflets["leaf"].astype(int), leaflets["leaflet"], leaflets["joint"]
    # Each left leaflet starts a length of rachis. It ends at the next one's joint, or at the terminal leaflet's.
    left, terminal = np.flatnonzero(number % 2 == 1), np.flatnonzero(number == 0)
    following = np.where(np.append(leaf, [-1, -1])[left + 2] == leaf[left], left + 2, terminal[leaf[left]])
    paths = np.concatenate([np.stack([joint[left], joint[following]], 1), np.stack([joint, leaflets["base"]], 1)])
    owner = np.concatenate([leaf[left], leaf])
    thinning = np.concatenate([0.4 / np.sqrt(1 + 0.15 * number[left]), np.full(len(leaf), 0.24)])
    kept = np.flatnonzero(np.abs(paths[:, 1] - paths[:, 0]).sum(axis=1) > 1e-3)
    if not len(kept):
        return []
    owner = owner[kept]
    mesh = tubes(
        paths[kept],
        (stalk_mm[owner] * thinning[kept])[:, None] * (1, 0.88),
        color=color[owner],
        organ=ids[owner],
        part=Part.PETIOLE,
        up=poses.up[owner],
        sides=sides_for(0.7 * stalk_mm.max() * pixels_per_mm),
        material=colors.stem_material(drawn),
    )
    return [mesh]
