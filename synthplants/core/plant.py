"""A grown plant, and what a species must do to make one."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Any, Literal, Protocol

import numpy as np

from synthplants.core.mesh import Mesh


class Role(IntEnum):
    """What a plant is to the grower: the values of the `roles` layer, in which 0 is no plant."""

    CROP = 1
    WEED = 2


@dataclass(frozen=True)
class SpeciesFacts:
    """What shared code needs to know of a species. A species gives it as its class attribute `FACTS`.

    age_setting: the setting that holds its age, which `grow` follows to its end. kinds: every kind of
    organ that it can have, in the order of exported class ids; only append. bearers: kinds that are hidden
    by what they bear, as a rachis node is by its spikelets, and which networks learn together with that.
    form: how networks look at it. A `plant` fits a square; a `rosette` too, with its crowded middle magnified;
    an `ear` is long and thin; `spread` is a crown or a root system, whose small organs are sought in tiles.
    labelled_without_stalk: kinds that people outline without their peduncle, as they do a fruit.
    """

    age_setting: str | None = None
    kinds: tuple[str, ...] = ()
    bearers: tuple[str, ...] = ()
    form: Literal["plant", "rosette", "ear", "spread"] = "plant"
    labelled_without_stalk: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Organs:
    """n organs of one kind, as columns.

    ids: int (n,), 1 to 65,535, unique in the plant; gaps are allowed, so an organ keeps its id as
    the plant grows. parent: int (n,), 0 for none. base, tip: float (n, 3), mm. codes: n names, or
    a function that makes them when asked. fields: further columns for the organ's label, each n
    long; measures end in their unit (`length_mm`), and NaN is left out. blade_base: float (n, 3), mm,
    where a leaf's blade meets its petiole or sheath; None for organs that have no blade.
    centre_lines: float (n, K, 3), mm, K points along each organ from its base to its tip; None for most kinds.
    """

    kind: str
    ids: np.ndarray
    parent: np.ndarray
    base: np.ndarray
    tip: np.ndarray
    codes: Sequence[str] | Callable[[], Sequence[str]] | None = None
    fields: Mapping[str, Any] = field(default_factory=dict)
    blade_base: np.ndarray | None = None
    centre_lines: np.ndarray | None = None

    def code_list(self) -> Sequence[str | None]:
        if self.codes is None:
            return [None] * len(self.ids)
        return self.codes() if callable(self.codes) else self.codes

    def take(self, rows: np.ndarray) -> "Organs":
        """The organs in these rows, which may repeat."""

        def column(values: Any) -> Any:
            return values[rows] if isinstance(values, np.ndarray) else [values[row] for row in rows.tolist()]

        return replace(
            self.with_points(column),
            ids=self.ids[rows],
            parent=self.parent[rows],
            codes=None if self.codes is None else lambda: column(self.code_list()),
            fields={name: column(values) for name, values in self.fields.items()},
        )

    def with_points(self, move: Callable[[np.ndarray], np.ndarray]) -> "Organs":
        """With `move` applied to each of its arrays of points, (n, 3) or (n, K, 3)."""
        blade_base = None if self.blade_base is None else move(self.blade_base)
        lines = None if self.centre_lines is None else move(self.centre_lines)
        return replace(self, base=move(self.base), tip=move(self.tip), blade_base=blade_base, centre_lines=lines)


@dataclass(frozen=True, eq=False)
class Individuals:
    """The n whole plants of a scene, as columns in the order of their numbers, which start at 1.

    roles: uint8 (n,), values of `Role`. stems: float (n, 3), mm. The rest hold each plant's attribute of that name.
    """

    species: Sequence[str]
    roles: np.ndarray
    stems: np.ndarray
    traits: Sequence[Mapping[str, Any]]
    draws: Sequence[Mapping[str, Any] | None]


@dataclass(frozen=True, eq=False)
class Plant:
    """Organs and one mesh, standing on the origin with z up.

    organs: an empty group still gives its kind a count of 0. traits: plain JSON values.
    tallies: further things to count, each as the ids of the organs that it is (the fertile
    spikelets are the grains). documents: file suffix (".rsml") to a function that gives the text.
    on_soil: for a plant that has roots, a function that gives it as it is seen on soil at z = 0;
    buried organs stay listed, with no faces. dormant: it is winter, so an outdoor scene dries its grass.
    cut_stalk: for a piece that was cut from a plant, the id of the organ that was cut; a field scene
    continues that to the ground. upright: false once it has been tipped over.

    A species leaves the remaining fields alone. stem: (3,), the point where it leaves the ground.
    facts, class_name: of the species that grew it; see `grow_plant`. draws: the settings that were drawn
    for it, if they were recorded. gathered: the plants that `staging.gathering.gather` joined into
    this one; None for a single plant.
    """

    mesh: Mesh
    organs: tuple[Organs, ...]
    traits: Mapping[str, Any] = field(default_factory=dict)
    tallies: Mapping[str, np.ndarray] = field(default_factory=dict)
    documents: Mapping[str, Callable[[], str]] = field(default_factory=dict)
    on_soil: Callable[[], "Plant"] | None = None
    dormant: bool = False
    cut_stalk: int | None = None
    upright: bool = True
    stem: np.ndarray = field(default_factory=lambda: np.zeros(3))
    facts: SpeciesFacts = field(default_factory=SpeciesFacts)
    class_name: str = "plant"
    draws: Mapping[str, Any] | None = None
    gathered: Individuals | None = None

    @property
    def species(self) -> str:
        """Its trait `species`, or else the name of the class that grew it."""
        return str(self.traits.get("species", self.class_name))

    def individuals(self) -> Individuals:
        """The plants that it holds. A single plant is a crop."""
        if self.gathered is not None:
            return self.gathered
        return Individuals(
            [self.species], np.array([Role.CROP], np.uint8), self.stem[None], [self.traits], [self.draws]
        )

    def planted(self) -> "Plant":
        """What a scene with soil shows of it. Call this before moving the plant."""
        if self.on_soil is None:
            return self
        return replace(self.on_soil(), facts=self.facts, class_name=self.class_name, draws=self.draws)

    def highest_id(self) -> int:
        return max((int(group.ids.max()) for group in self.organs if len(group.ids)), default=0)

    def ids_by_kind(self) -> dict[str, np.ndarray]:
        """The ids behind each count."""
        found = dict(self.tallies)
        for group in self.organs:
            found[group.kind] = np.concatenate([found[group.kind], group.ids]) if group.kind in found else group.ids
        return found

    def moved(self, rotation: np.ndarray, shift: Sequence[float] | np.ndarray = (0, 0, 0)) -> "Plant":
        """Turned by rotation (3, 3), then shifted; keypoints move with the mesh."""

        def move(points: np.ndarray) -> np.ndarray:
            return points @ rotation.T + shift

        organs = tuple(group.with_points(move) for group in self.organs)
        gathered = self.gathered and replace(self.gathered, stems=move(self.gathered.stems))
        upright = self.upright and bool(rotation[2][2] > math.hypot(rotation[0][2], rotation[1][2]))
        mesh = self.mesh.transformed(rotation, shift)
        return replace(self, mesh=mesh, organs=organs, upright=upright, stem=move(self.stem), gathered=gathered)


def facts_of(species: object) -> SpeciesFacts:
    return getattr(species, "FACTS", SpeciesFacts())


class Species(Protocol):
    def grow(self, rng: np.random.Generator, detail: float, progress: float) -> Plant:
        """Draw one individual from `rng` and build it.

        detail: about how many pixels the plant will span. It may choose the tessellation, and
        nothing else. progress: above 0 and up to 1, the share of its drawn age at which to show
        this same individual; organs keep their ids at every progress.
        """


def grow_plant(species: Species, rng: np.random.Generator, detail: float, progress: float) -> Plant:
    """`species.grow`, with what is true of the species put on the plant, since a scene may hold several species."""
    plant = species.grow(rng, detail, progress)
    if plant.gathered is not None:
        return plant
    return replace(plant, facts=facts_of(species), class_name=type(species).__name__.lower())
