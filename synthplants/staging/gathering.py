"""Gathers plants of any species into one `Plant`, in which every organ has an id of its own.

Trays, plots, an orchard's neighbours and the pairs of `grow` all come through here. All copies of one plant share its
materials and are worked on together, so thousands of copies from a pool cost little more than their triangles.
Ids may pass 65,535 here: `labels/shown.py` says what becomes of them once the scene is rendered.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Literal

import numpy as np

from synthplants.core.limits import check_triangles
from synthplants.core.material import Material
from synthplants.core.mesh import COLOR, FACE_COLUMNS, MATERIAL, ORGAN, PART, PIECE, VERTEX_COLUMNS, Mesh
from synthplants.core.plant import Individuals, Organs, Plant, Role, SpeciesFacts
from synthplants.errors import SynthplantsError
from synthplants.runtime.jit import in_place_kernel, kernel, most

# packed: each plant takes the next ids, with no gaps.
# after_first: the same, but the first of `plants` keeps the gaps in its ids. Placed first, it keeps its very ids.
# dealt: the plants take ids in turn (of two, plant 1 has the odd ones), so that no id depends on another plant's age.
Numbering = Literal["packed", "after_first", "dealt"]

_POWER_OF_UNIT = {"mm": 1, "mm2": 2, "mm3": 3}  # how a measure in this unit grows when its plant is scaled
_DECIMALS = 4  # of a scaled trait
_RED = COLOR.start
_NOT_TILTED = -1.0  # in place of a height


@dataclass(frozen=True, eq=False)
class KeptRuns:
    """Which parts of a plant's mesh its k copies are given. The mesh is in R runs of faces that share no vertices.

    face_starts, vertex_starts: int64 (R + 1,), the first row of each run. kept: bool (k, R).
    """

    face_starts: np.ndarray
    vertex_starts: np.ndarray
    kept: np.ndarray

    @classmethod
    def all_of(cls, mesh: Mesh, copies: int) -> "KeptRuns":
        return cls(np.array([0, len(mesh.faces)]), np.array([0, len(mesh.vertices)]), np.ones((copies, 1), bool))


def gather(
    plants: Sequence[Plant],
    *,
    which: np.ndarray | None = None,
    turns: np.ndarray | None = None,
    shifts: np.ndarray | None = None,
    tints: np.ndarray | None = None,
    roles: np.ndarray | None = None,
    traits: Sequence[Mapping[str, Any]] | None = None,
    numbering: Numbering = "packed",
    runs: Mapping[int, KeptRuns] | None = None,
) -> Plant:
    """One plant of n copies of `plants`, which stand on the origin. n may be 0. The mesh is always a new one.

    which: int (n,), the plant of each copy; by default each plant once. turns: (n, 3, 3), which may also mirror and
    scale evenly. shifts: (n, 3), mm. tints: (n, 3), factors on colours. roles: (n,), values of `Role`; by default all
    are crop. traits: n further traits, such as a plant's row. runs: by their places in `plants`, those whose meshes are
    copied only in part, as when the rest is out of view. All their organs are still listed.

    Each group of each plant gives one group, in their order, whose organs gain `plant`: the number of their copy, from
    1. Each copy's traits go under the trait `plants`, and its species, role and stem point into `Plant.gathered`.
    Traits and organs' fields that end in `_mm`, `_mm2` or `_mm3` are scaled with their copy, `azimuth_deg` is turned
    with it, and a tilted copy's `height_mm` is measured again.
    """
    which = np.arange(len(plants)) if which is None else np.asarray(which, np.int64)
    count = len(which)
    moves = np.empty((count, 5, 3))
    moves[:, :3] = np.eye(3) if turns is None else turns
    moves[:, 3] = 0 if shifts is None else shifts
    moves[:, 4] = 1 if tints is None else tints
    every_copies = _copies_of_each(plants, which, moves, numbering)
    mesh = _joined_mesh(every_copies, runs or {})

    tallies: dict[str, list[np.ndarray]] = {}
    stems = np.empty((count, 3))
    own_traits: list[Any] = [None] * count
    for copies in every_copies:
        for name, members in copies.plant.tallies.items():
            tallies.setdefault(name, []).append(copies.of_ids(members))
        stems[copies.rows] = copies.of_points(copies.plant.stem[None])
        for row, own in zip(copies.rows.tolist(), copies.traits(), strict=True):
            own_traits[row] = own if traits is None else {**own, **traits[row]}
    names, order = [plant.species for plant in plants], which.tolist()
    individuals = Individuals(
        species=[names[k] for k in order],
        roles=np.full(count, Role.CROP if roles is None else roles, np.uint8),
        stems=stems,
        traits=own_traits,
        draws=[plants[k].draws for k in order],
    )
    return Plant(
        mesh,
        tuple(copies.of_organs(group) for copies in every_copies for group in copies.plant.organs),
        {"plants": own_traits},
        {name: np.concatenate(parts) for name, parts in tallies.items()},
        facts=_joined_facts([plant.facts for plant in plants]),
        gathered=individuals,
    )


@dataclass(frozen=True, eq=False)
class _Copies:
    """The k copies of one plant. A copy's new organ id is `ranks[old] * stride + id_offset`, and likewise its pieces.

    rows: (k,), their places among all the copies. moves: (k, 5, 3), the turn, the shift and the tint of each.
    ranks: int32, 0 for an id that the plant does not list, as the last entry is.
    """

    plant: Plant
    rows: np.ndarray
    moves: np.ndarray
    scales: np.ndarray
    ranks: np.ndarray
    stride: int
    id_offsets: np.ndarray
    piece_offsets: np.ndarray

    def of_ids(self, ids: np.ndarray) -> np.ndarray:
        """(k n,) from (n,)."""
        return _copied_ids(np.ascontiguousarray(ids, np.int64), self.ranks, self.stride, self.id_offsets)

    def of_points(self, points: np.ndarray) -> np.ndarray:
        """(k n, ..., 3) from (n, ..., 3)."""
        moved = _copied_points(np.ascontiguousarray(points, np.float64).reshape(-1, 3), self.moves)
        return moved.reshape(-1, *points.shape[1:])

    def of_organs(self, group: Organs) -> Organs:
        """One table of this group's organs in all the copies."""
        codes: Any = None if group.codes is None else lambda: list(group.code_list()) * len(self.rows)
        return replace(
            group.with_points(self.of_points),
            ids=self.of_ids(group.ids),
            parent=self.of_ids(group.parent),
            codes=codes,
            fields=_CopiedFields(group, self),
        )

    def traits(self) -> list[dict[str, Any]]:
        """Each copy's own."""
        traits, scales = self.plant.traits, self.scales.tolist()
        found = [dict(traits) for _ in scales]
        for name, value in traits.items() if any(scale != 1 for scale in scales) else ():
            if (power := _power_of(name)) and isinstance(value, int | float):
                for own, scale in zip(found, scales, strict=True):
                    own[name] = round(value * scale**power, _DECIMALS)
            elif power and isinstance(value, list):
                for own, scale in zip(found, scales, strict=True):
                    own[name] = (np.array(value) * scale**power).round(_DECIMALS).tolist()
        if isinstance(traits.get("height_mm"), int | float):
            heights = _heights_if_tilted(self.plant.mesh.vertices, self.moves).tolist()
            for own, height in zip(found, heights, strict=True):
                if height != _NOT_TILTED:
                    own["height_mm"] = round(height, _DECIMALS)
        return found


class _CopiedFields(Mapping[str, Any]):
    """A group's fields in all its copies, and `plant`. A column is made when it is read, as most never are."""

    def __init__(self, group: Organs, copies: _Copies) -> None:
        self._group, self._copies = group, copies
        self._names = dict.fromkeys([*group.fields, "plant"])

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __getitem__(self, name: str) -> Any:
        copies = self._copies
        if name == "plant":
            return (copies.rows + 1).repeat(len(self._group.ids))
        column, turns = self._group.fields[name], copies.moves[:, :2, :2]
        if name == "azimuth_deg" and (turns != np.eye(2)).any():
            angles = np.radians(np.asarray(column, np.float64))
            x, y = (turns @ np.array([np.cos(angles), np.sin(angles)])).transpose(1, 0, 2)
            return np.degrees(np.arctan2(y, x)).ravel() % 360
        if (power := _power_of(name)) and (copies.scales != 1).any():
            return np.multiply.outer(copies.scales**power, np.asarray(column, np.float64)).reshape(
                -1, *np.shape(column)[1:]
            )
        if isinstance(column, np.ndarray):
            return np.tile(column, (len(copies.rows),) + (1,) * (column.ndim - 1))
        return list(column) * len(copies.rows)


@cache
def _power_of(name: str) -> int:
    """The power of a plant's scale in the measure of this name; 0 if it is no length, area or volume."""
    return 0 if "_per_" in name else _POWER_OF_UNIT.get(name.rpartition("_")[2], 0)


def _copies_of_each(
    plants: Sequence[Plant], which: np.ndarray, moves: np.ndarray, numbering: Numbering
) -> list[_Copies]:
    if len(which) and not 0 <= which.min() <= which.max() < len(plants):
        raise ValueError(f"`which` names plants from {which.min()} to {which.max()}, and there are {len(plants)}.")
    keeps_gaps = [numbering == "dealt" or (numbering == "after_first" and k == 0) for k in range(len(plants))]
    ranks = list(map(_ranks, plants, keeps_gaps))
    if numbering == "dealt":
        stride = len(which)
        id_offsets = piece_offsets = np.arange(1, len(which) + 1) - stride
    else:
        stride = 1
        ids_taken = np.array([own.max() for own in ranks], np.int64)[which]
        pieces_taken = np.array([plant.mesh.faces[:, PIECE].max(initial=0) for plant in plants], np.int64)[which]
        id_offsets, piece_offsets = ids_taken.cumsum() - ids_taken, pieces_taken.cumsum() - pieces_taken
    scales = np.linalg.norm(moves[:, 0], axis=1).round(12)  # rounded, so that a mere turn leaves measures as they are
    found = []
    for k, plant in enumerate(plants):
        rows = np.flatnonzero(which == k)
        found.append(
            _Copies(plant, rows, moves[rows], scales[rows], ranks[k], stride, id_offsets[rows], piece_offsets[rows])
        )
    return found


def _ranks(plant: Plant, keep_gaps: bool) -> np.ndarray:
    """By old id, the organ's place from 1 among the plant's organs, or with `keep_gaps` that id itself."""
    ids = np.sort(np.concatenate([np.zeros(0, np.int64), *(group.ids for group in plant.organs)]))
    ranks = np.zeros(int(ids.max(initial=0)) + 2, np.int32)
    ranks[ids] = ids if keep_gaps else np.arange(1, len(ids) + 1)
    return ranks


def _joined_facts(facts: Sequence[SpeciesFacts]) -> SpeciesFacts:
    """The first species' facts, with the kinds of them all."""
    distinct = list(dict.fromkeys(facts)) or [SpeciesFacts()]
    joined: dict[str, Any] = {
        name: tuple(dict.fromkeys(kind for own in distinct for kind in getattr(own, name)))
        for name in ("kinds", "bearers", "labelled_without_stalk")
    }
    return replace(distinct[0], **joined)


def _joined_mesh(every_copies: Sequence[_Copies], runs: Mapping[int, KeptRuns]) -> Mesh:
    placed = [
        (copies, runs.get(k) or KeptRuns.all_of(copies.plant.mesh, len(copies.rows)))
        for k, copies in enumerate(every_copies)
        if len(copies.rows)
    ]
    sizes = [_rows_kept(own.face_starts, own.vertex_starts, own.kept) for _, own in placed]
    check_triangles(face_count := sum(faces for faces, _ in sizes))
    faces = np.empty((face_count, FACE_COLUMNS), np.int32)
    vertices = np.empty((sum(vertices for _, vertices in sizes), VERTEX_COLUMNS), np.float32)
    materials: list[Material] = []
    first_face = first_vertex = 0
    for (copies, own), (face_count, vertex_count) in zip(placed, sizes, strict=True):
        mesh = copies.plant.mesh
        mesh.check()
        _place_vertices(mesh.vertices, own.vertex_starts, own.kept, copies.moves, vertices[first_vertex:])
        own_runs = own.face_starts, own.vertex_starts, own.kept
        new_ids = copies.ranks, copies.stride, copies.id_offsets, copies.piece_offsets
        if not _place_faces(mesh.faces, *own_runs, *new_ids, first_vertex, len(materials), faces[first_face:]):
            raise SynthplantsError("The plant's mesh carries organ ids that its organs do not list.")
        materials += mesh.materials
        first_face += face_count
        first_vertex += vertex_count
    return Mesh(vertices, faces, tuple(materials))


@in_place_kernel
def _rows_kept(face_starts: np.ndarray, vertex_starts: np.ndarray, kept: np.ndarray) -> tuple[int, int]:
    """How many faces and vertices all the copies have."""
    faces = vertices = 0
    for copy in range(kept.shape[0]):
        for run in range(kept.shape[1]):
            faces += kept[copy, run] * (face_starts[run + 1] - face_starts[run])
            vertices += kept[copy, run] * (vertex_starts[run + 1] - vertex_starts[run])
    return faces, vertices


@kernel
def _copied_ids(ids: np.ndarray, ranks: np.ndarray, stride: int, id_offsets: np.ndarray) -> np.ndarray:
    out = np.zeros(len(id_offsets) * len(ids), np.int64)
    for copy in range(len(id_offsets)):
        for k in range(len(ids)):
            if 0 < ids[k] < len(ranks) and ranks[ids[k]] > 0:
                out[copy * len(ids) + k] = ranks[ids[k]] * stride + id_offsets[copy]
    return out


@kernel
def _copied_points(points: np.ndarray, moves: np.ndarray) -> np.ndarray:
    out = np.empty((len(moves), len(points), 3))
    for copy in range(len(moves)):
        m = moves[copy]
        for p in range(len(points)):
            for k in range(3):
                out[copy, p, k] = m[k, 0] * points[p, 0] + m[k, 1] * points[p, 1] + m[k, 2] * points[p, 2] + m[3, k]
    return out


@kernel
def _heights_if_tilted(vertices: np.ndarray, moves: np.ndarray) -> np.ndarray:
    """(k,): how far each copy's highest point is above its foot, or `_NOT_TILTED`."""
    heights = np.empty(len(moves))
    for copy in range(len(moves)):
        a, b, c = moves[copy, 2, 0], moves[copy, 2, 1], moves[copy, 2, 2]
        height = _NOT_TILTED
        if a != 0 or b != 0:
            height = 0.0
            for v in range(len(vertices)):
                height = most(a * vertices[v, 0] + b * vertices[v, 1] + c * vertices[v, 2], height)
        heights[copy] = height
    return heights


@in_place_kernel
def _place_vertices(
    source: np.ndarray, vertex_starts: np.ndarray, kept: np.ndarray, moves: np.ndarray, out: np.ndarray
) -> None:
    """Writes the vertices of the kept runs for each of moves (k, 5, 3)."""
    row = np.uint64(0)
    for copy in range(len(moves)):
        m = moves[copy]
        unscale = 1 / np.sqrt(m[0, 0] ** 2 + m[0, 1] ** 2 + m[0, 2] ** 2)
        axes = (
            (m[0, 0], m[0, 1], m[0, 2], m[3, 0], m[4, 0]),
            (m[1, 0], m[1, 1], m[1, 2], m[3, 1], m[4, 1]),
            (m[2, 0], m[2, 1], m[2, 2], m[3, 2], m[4, 2]),
        )
        for run in range(kept.shape[1]):
            if not kept[copy, run]:
                continue
            for v in range(np.uint64(vertex_starts[run]), np.uint64(vertex_starts[run + 1])):
                x, y, z = source[v, 0], source[v, 1], source[v, 2]
                nx, ny, nz = source[v, 3], source[v, 4], source[v, 5]
                out[row, 6], out[row, 7] = source[v, 6], source[v, 7]
                for k in range(3):
                    a, b, c, shift, tint = axes[k]
                    out[row, k] = a * x + b * y + c * z + shift
                    out[row, 3 + k] = (a * nx + b * ny + c * nz) * unscale
                    out[row, _RED + k] = source[v, _RED + k] * tint
                row += np.uint64(1)


@in_place_kernel
def _place_faces(
    source: np.ndarray,
    face_starts: np.ndarray,
    vertex_starts: np.ndarray,
    kept: np.ndarray,
    ranks: np.ndarray,
    stride: int,
    id_offsets: np.ndarray,
    piece_offsets: np.ndarray,
    first_vertex: int,
    first_material: int,
    out: np.ndarray,
) -> bool:
    """Writes the faces of the kept runs for each offset. Gives False, early, at an organ id that has no rank."""
    row = np.uint64(0)
    for copy in range(len(id_offsets)):
        id_offset, piece_offset = id_offsets[copy], piece_offsets[copy]
        for run in range(kept.shape[1]):
            if not kept[copy, run]:
                continue
            vertex_shift = first_vertex - vertex_starts[run]
            first_vertex += vertex_starts[run + 1] - vertex_starts[run]
            for f in range(np.uint64(face_starts[run]), np.uint64(face_starts[run + 1])):
                organ, piece = source[f, ORGAN], source[f, PIECE]
                if organ != 0 and not (0 < organ < len(ranks) and ranks[organ] > 0):
                    return False
                for k in range(3):
                    out[row, k] = source[f, k] + vertex_shift
                out[row, ORGAN] = ranks[organ] * stride + id_offset if organ != 0 else 0
                out[row, PART], out[row, MATERIAL] = source[f, PART], source[f, MATERIAL] + first_material
                out[row, PIECE] = piece * stride + piece_offset if piece > 0 else piece
                row += np.uint64(1)
    return True
