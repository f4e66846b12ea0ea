"""A grown plant, and what a species must do to make one."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Protocol

import numpy as np

from synthplants.core.mesh import Mesh


@dataclass(frozen=True, eq=False)
class Organs:
    """n organs of one kind, as columns.

    ids: int (n,), 1 to 65,535, unique in the plant; gaps are allowed, so an organ keeps its id as
    the plant grows. parent: int (n,), 0 for none. base, tip: float (n, 3), mm. codes: n names, or
    a function that makes them when asked. fields: further columns for the organ's label, each n
    long; measures end in their unit (`length_mm`), and NaN is left out.
    """

    kind: str
    ids: np.ndarray
    parent: np.ndarray
    base: np.ndarray
    tip: np.ndarray
    codes: Sequence[str] | Callable[[], Sequence[str]] | None = None
    fields: Mapping[str, Any] = field(default_factory=dict)

    def code_list(self) -> Sequence[str | None]:
        if self.codes is None:
            return [None] * len(self.ids)
        return self.codes() if callable(self.codes) else self.codes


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

    def planted(self) -> "Plant":
        """What a scene with soil shows of it. Call this before moving the plant."""
        return self.on_soil() if self.on_soil else self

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
        organs = tuple(
            replace(group, base=group.base @ rotation.T + shift, tip=group.tip @ rotation.T + shift)
            for group in self.organs
        )
        upright = self.upright and bool(rotation[2][2] > math.hypot(rotation[0][2], rotation[1][2]))
        return replace(self, mesh=self.mesh.transformed(rotation, shift), organs=organs, upright=upright)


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


def facts_of(species: object) -> SpeciesFacts:
    return getattr(species, "FACTS", SpeciesFacts())


class Species(Protocol):
    def grow(self, rng: np.random.Generator, detail: float, progress: float) -> Plant:
        """Draw one individual from `rng` and build it.

        detail: about how many pixels the plant will span. It may choose the tessellation, and
        nothing else. progress: above 0 and up to 1, the share of its drawn age at which to show
        this same individual; organs keep their ids at every progress.
        """
