"""One labelled image."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from synthplants.core.scene import Scene
from synthplants.labels.sheets import sheet_of, shown

_NOT_PICKLED = ("_describe_organs", "_describe_individuals", "_name_species", "_scene")


class Organ(dict[str, Any]):
    """The label of an organ or a whole plant. Its keys read as attributes too: `organ["area"]` or `organ.area`."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None


@dataclass(frozen=True, eq=False, repr=False)
class Sample:
    """image: uint8 (H, W, 3). instances: uint16 (H, W), organ id or 0. classes: uint8 (H, W), see
    `Part`. depth: float32 (H, W), mm along the camera's axis, 0 where nothing is seen.

    counts, visible_counts: by kind. plant_index: the same for every view of one plant.
    layers: the further layers that the config asks for, by name. source: the entry of the config's
    `mix` that made it, or "main". frame: its place in its clip, from 0; None if it is of none.
    draws: with `draws=true`, the value of each config key that was drawn once for the sample; else None.
    """

    index: int
    plant_index: int
    image: np.ndarray
    instances: np.ndarray
    classes: np.ndarray
    depth: np.ndarray
    counts: dict[str, int]
    visible_counts: dict[str, int]
    traits: dict[str, Any]
    camera: dict[str, Any]
    layers: dict[str, Any]
    _describe_organs: Callable[[], list[Organ]] = field(repr=False)
    _ids_by_kind: dict[str, np.ndarray] = field(default_factory=dict)
    _scene: Scene | None = None  # for training, which reads further labels off it; a pickled sample has none
    source: str = "main"
    frame: int | None = None
    draws: dict[str, Any] | None = None
    _describe_individuals: Callable[[], list[Organ]] = list
    _name_species: Callable[[], list[str]] = list
    _min_area: int = 1  # the config's, which whole plants and lesions must also show to count as visible

    @cached_property
    def organs(self) -> list[Organ]:
        """Every organ, hidden ones too, by id. Made on first use: most training never reads it."""
        return self._describe_organs()

    @cached_property
    def individuals(self) -> list[Organ]:
        """Every whole plant, hidden ones too: its `number`, `species`, `role`, `area`, `bbox`, `stem` and `traits`."""
        return self._describe_individuals()

    @cached_property
    def species_names(self) -> list[str]:
        """The species that the config can show. The `species` layer holds k + 1 for `species_names[k]`."""
        return list(self._name_species())

    @property
    def leaf_count(self) -> int:
        return self.counts.get("leaf", 0)

    @property
    def visible_leaf_count(self) -> int:
        return self.visible_counts.get("leaf", 0)

    def ids_of(self, kind: str) -> np.ndarray:
        """The ids of the organs that `counts[kind]` counts."""
        return self._ids_by_kind.get(kind, np.zeros(0, int))

    def __repr__(self) -> str:
        height, width = self.instances.shape
        return f"Sample(index={self.index}, size={width}x{height}, counts={self.counts})"

    def _repr_png_(self) -> bytes:
        """For notebooks: the image beside its masks."""
        return sheet_of([shown(self)])._repr_png_() or b""

    def __getstate__(self) -> dict[str, Any]:
        made = {"organs": self.organs, "individuals": self.individuals, "species_names": self.species_names}
        return {**self.__dict__, **made, **dict.fromkeys(_NOT_PICKLED)}
