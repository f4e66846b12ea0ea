"""One labelled image."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from synthplants.core.scene import Scene
from synthplants.labels.sheets import sheet_of, shown


class Organ(dict[str, Any]):
    """An organ's label. Its keys read as attributes too: `organ["area"]` or `organ.area`."""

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

    @cached_property
    def organs(self) -> list[Organ]:
        """Every organ, hidden ones too, by id. Made on first use: most training never reads it."""
        return self._describe_organs()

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
        return {**self.__dict__, "organs": self.organs, "_describe_organs": None, "_scene": None}
