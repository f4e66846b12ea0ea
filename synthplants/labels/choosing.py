"""Which organs a dataset item or an export labels, and which of their parts."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np

from synthplants.core.limits import MAX_ORGAN_ID
from synthplants.core.parts import CLASS_NAMES
from synthplants.errors import ConfigError, suggest
from synthplants.labels.amodal import AmodalMasks, row_runs
from synthplants.labels.sample import Organ, Sample


@dataclass(frozen=True, eq=False)
class Census:
    """One image's organs and their counts. members: by kind, the ids that it counts, hidden ones too."""

    organs: Sequence[Organ]
    members: Mapping[str, Sequence[int]]
    counts: dict[str, int]
    visible_counts: dict[str, int]

    @classmethod
    def of_sample(cls, sample: Sample) -> "Census":
        members = {kind: sample.ids_of(kind).tolist() for kind in sample.counts}
        return cls(sample.organs, members, sample.counts, sample.visible_counts)

    def visible(self, kinds: Iterable[str]) -> list[tuple[int, Organ]]:
        """The organs of these kinds that count as visible, by id, each after its kind's place in `kinds`.

        One that is of two of the kinds, such as a spikelet that is a grain, comes once for each.
        """
        by_id = {organ["id"]: organ for organ in self.organs}
        found = []
        for place, kind in enumerate(kinds):
            # Of those that can be counted, the ones that reach the config's `min_area` are the largest.
            own = filter(is_countable, (by_id[organ_id] for organ_id in self.members.get(kind, ())))
            largest = sorted(own, key=lambda organ: -organ["area"])[: self.visible_counts.get(kind, 0)]
            found += [(place, organ) for organ in largest]
        return sorted(found, key=lambda pair: pair[1]["id"])


@dataclass(frozen=True)
class Choice:
    """What to keep. An organ that is not kept is labelled as a hidden one is, and its pixels as background.

    min_area: pixels that it must show, in place of the config's `min_area`. min_visible: the least
    `visible_fraction`. plants: their numbers, or None for all. without_parts: part classes that
    belong to no mask or box.
    """

    min_area: int | None = None
    min_visible: float = 0.0
    plants: tuple[int, ...] | None = None
    without_parts: tuple[str, ...] = ()

    @property
    def keeps_all(self) -> bool:
        return self == Choice()

    def apply(self, census: Census, instances: np.ndarray, classes: np.ndarray | None) -> tuple[Census, np.ndarray]:
        """The census and the instance mask (H, W) of what is kept. classes: needed only with `without_parts`."""
        organs = [organ for organ in census.organs if self.plants is None or plant_of(organ) in self.plants]
        listed = {organ["id"] for organ in organs}
        if self.without_parts:
            organs, instances = _without_pixels(organs, instances, self.pixels_of_parts(classes))
        kept = {organ["id"] for organ in organs if self._shows_enough(organ)}
        if self.min_area is None:
            kept &= {organ["id"] for _, organ in census.visible(census.counts)}

        members = {kind: [organ_id for organ_id in ids if organ_id in listed] for kind, ids in census.members.items()}
        chosen = Census(
            organs=[organ if organ["id"] in kept else Organ(organ, area=0, bbox=None) for organ in organs],
            members=members,
            counts={kind: len(members.get(kind, ())) for kind in census.counts},
            visible_counts={kind: len(kept.intersection(members.get(kind, ()))) for kind in census.counts},
        )
        new_id = np.zeros(MAX_ORGAN_ID + 1, np.uint16)
        new_id[list(kept)] = list(kept)
        return chosen, new_id[instances]

    def pixels_of_parts(self, classes: np.ndarray | None) -> np.ndarray:
        """bool (H, W): where a part of `without_parts` is seen."""
        assert classes is not None
        return np.isin(classes, [CLASS_NAMES.index(name) for name in self.without_parts])

    def check_kinds(self, kinds: Iterable[str]) -> None:
        if self.min_visible and "lesion" in kinds:
            raise ConfigError("A lesion has no visible share. Leave out min_visible, or the kind lesion.")

    def check_stored(self, labels: Mapping[str, Any], folder: object) -> None:
        """labels: any line of the dataset in `folder`."""
        if self.min_visible and "amodal" not in labels:
            raise ConfigError(
                f"A least visible share needs the amodal layer, and {folder} has none. Render it with layers=[amodal]."
            )

    def _shows_enough(self, organ: Organ) -> bool:
        if organ["area"] < (self.min_area or 1) or not is_countable(organ):
            return False
        return not self.min_visible or organ["visible_fraction"] >= self.min_visible


def read_choice(
    min_area: int | None, min_visible: float, plants: int | Iterable[int] | None, without_parts: str | Iterable[str]
) -> Choice:
    """From a user's arguments, where one plant or part need not be in a list."""
    if min_area is not None and not _is_count(min_area):
        raise ConfigError(f"min_area={min_area!r} is not allowed. Allowed: a whole number of pixels from 1.")
    if not isinstance(min_visible, Real) or not 0 <= float(min_visible) <= 1:
        raise ConfigError(f"min_visible={min_visible!r} is not allowed. Allowed: a share from 0 to 1.")
    numbers = None if plants is None else _several(plants)
    if numbers is not None and not (numbers and all(map(_is_count, numbers))):
        raise ConfigError(f"plants={plants!r} is not allowed. Allowed: one or more plants' numbers, which start at 1.")
    parts = _several(without_parts)
    for name in parts:
        if name not in CLASS_NAMES[1:]:
            raise ConfigError(f"without_parts: {name} is not a part. {suggest(str(name), CLASS_NAMES[1:])}")
    return Choice(min_area, min_visible, numbers, parts)


def is_countable(organ: Mapping[str, Any]) -> bool:
    """False for an organ that the config's `counting` leaves out."""
    return organ.get("countable", True)


def plant_of(organ: Mapping[str, Any]) -> int:
    return organ.get("plant", 1)


def _without_pixels(organs: list[Organ], instances: np.ndarray, cut: np.ndarray) -> tuple[list[Organ], np.ndarray]:
    """The organs measured again, and the instance mask, once the pixels of cut (H, W) are background."""
    changed = set(np.unique(instances[cut]).tolist())
    instances = np.where(cut, 0, instances)
    runs = row_runs(instances)
    masks = AmodalMasks(runs[np.argsort(runs[:, 0], kind="stable")], instances.shape)
    measured = [
        Organ(organ, area=masks.area(organ["id"]), bbox=masks.bbox(organ["id"])) if organ["id"] in changed else organ
        for organ in organs
    ]
    return measured, instances


def _is_count(value: object) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool) and int(value) >= 1


def _several(given: Any) -> tuple[Any, ...]:
    return tuple(given) if isinstance(given, Iterable) and not isinstance(given, str) else (given,)
