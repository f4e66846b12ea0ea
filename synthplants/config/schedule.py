"""Which source of a mix makes each sample, and which of its plants and views that is.

Plants are numbered through all the sources, and each plant's views, or the frames of its clip, are consecutive samples.
Every answer is worked out from the index alone, so that any worker, shard or resumed run gets the same one.
"""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction


@dataclass(frozen=True)
class Slot:
    """One sample's place. plant_index: among all plants. number: among the plants of its source. All from 0."""

    source: str
    plant_index: int
    number: int
    view: int


class Schedule:
    """shares: each source's share of the samples; they add up to 1. views: the samples of each of its plants."""

    def __init__(self, seed: int, shares: Mapping[str, Fraction], views: Mapping[str, int]) -> None:
        self._seed, self._views = seed, dict(views)
        plants = {name: share / views[name] for name, share in shares.items()}
        # The rarest source takes its places first, then the next takes its own from those that are left.
        *rarer, self._commonest = sorted(plants, key=lambda name: (plants[name], name))
        self._shares_of_rest: dict[str, Fraction] = {}
        rest = sum(plants.values())
        for name in rarer:
            self._shares_of_rest[name] = plants[name] / rest
            rest -= plants[name]

    def slot(self, index: int) -> Slot:
        if not self._shares_of_rest:
            plant_index, view = divmod(index, self._views[self._commonest])
            return Slot(self._commonest, plant_index, plant_index, view)
        plant_index = self._plant_of(index)
        before, after = self.plants_by_source(plant_index), self.plants_by_source(plant_index + 1)
        source = next(name for name in after if after[name] > before[name])
        return Slot(source, plant_index, before[source], index - self.first_sample(plant_index))

    def first_sample(self, plant_index: int) -> int:
        return sum(self._views[name] * count for name, count in self.plants_by_source(plant_index).items())

    def first_sample_of(self, source: str) -> int:
        plant_index = 0
        while not self.plants_by_source(plant_index + 1)[source]:
            plant_index += 1
        return self.first_sample(plant_index)

    def plants_by_source(self, plants: int) -> dict[str, int]:
        """How many of the first so many plants each source makes."""
        counts = {}
        for name, share in self._shares_of_rest.items():
            counts[name] = self._places_taken(name, share, plants)
            plants -= counts[name]
        return {**counts, self._commonest: plants}

    def _places_taken(self, source: str, share: Fraction, places: int) -> int:
        """How many of the first so many places go to a source.

        The places are cut into runs of about 1 / share, and it takes one place of each run, so its share is true
        of any stretch. That place is random: a fixed one would give a rank or a loader's worker only one source.
        """
        taken, of = share.as_integer_ratio()
        run = ((places + 1) * taken - 1) // of  # the run that holds the next place
        start, stop = run * of // taken, (run + 1) * of // taken
        digest = hashlib.blake2b(f"{self._seed} {run} {source}".encode(), digest_size=8).digest()
        chosen = start + int.from_bytes(digest, "little") % (stop - start)
        return run + (chosen < places)

    def _plant_of(self, index: int) -> int:
        """The last plant whose first sample is not after `index`, by bisection."""
        low, high = index // max(self._views.values()), index // min(self._views.values())
        while low < high:
            middle = (low + high + 1) // 2
            low, high = (middle, high) if self.first_sample(middle) <= index else (low, middle - 1)
        return low
