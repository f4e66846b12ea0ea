"""The endless stream of fresh samples, shared out among workers and ranks, and resumable."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from torch.utils.data import IterableDataset

from synthplants.config.composition import Folder, Overrides
from synthplants.datasets.arguments import whole_number
from synthplants.datasets.items import ItemMaker, Transform, chosen_kinds
from synthplants.datasets.passes import PassLedger, next_pass
from synthplants.datasets.ranks import checked_place, group_place, launcher_place, worker_place
from synthplants.datasets.rows import MaxObjects
from synthplants.datasets.states import CONFIG, warn_if_saved_elsewhere
from synthplants.datasets.synthetic import SyntheticItems
from synthplants.errors import ConfigError
from synthplants.labels.choosing import read_choice
from synthplants.pipeline import Pipeline


@dataclass
class _Share:
    """One reader's share of a pass, and how much of it is taken.

    start: the pass's first index. workers: the loader's; 0 if it reads in its own process.
    """

    start: int
    workers: int
    batch_size: int
    world_size: int
    taken: int = 0

    def next_index(self, rank: int, worker: int) -> int:
        # In each turn every rank takes one index. A rank's workers take a batch of turns each.
        batch, within = divmod(self.taken, self.batch_size)
        first_turn = -(-self.start // self.world_size)
        turn = first_turn + (batch * max(self.workers, 1) + worker) * self.batch_size + within
        return turn * self.world_size + rank


class SyntheticStream(SyntheticItems, IterableDataset[Any]):
    """Endless samples, none twice: not across workers, ranks, or passes over the same stream.

    start: a saved `position`, or one past the last index that was used. batch_size: the loader's;
    with it the order of samples is the same at any number of workers. rank, world_size: by default
    those of torch.distributed, or else those that torchrun, mpirun or srun gave. The other
    arguments are those of `SyntheticDataset`.
    """

    def __init__(
        self,
        overrides: Overrides = (),
        *,
        start: int = 0,
        batch_size: int = 1,
        rank: int | None = None,
        world_size: int | None = None,
        targets: Sequence[str] = (),
        kinds: Sequence[str] | None = None,
        max_objects: MaxObjects = "auto",
        min_area: int | None = None,
        min_visible: float = 0.0,
        plants: int | Sequence[int] | None = None,
        without_parts: Sequence[str] = (),
        transform: Transform | None = None,
        config_dir: Folder | None = None,
        config_name: str = "pipeline",
        clips: bool = False,
    ) -> None:
        if (rank is None) != (world_size is None):
            raise ConfigError("Give both rank and world_size, or neither.")
        self._given_place = None if rank is None else checked_place(rank, world_size)
        self._parent_place: tuple[int, int] | None = None
        self._batch_size = whole_number("batch_size", batch_size, 1)
        choice = read_choice(min_area, min_visible, plants, without_parts)
        pipeline = Pipeline(overrides, config_dir=config_dir, config_name=config_name)
        items = ItemMaker(targets, chosen_kinds(kinds, pipeline.config.get("kinds")), max_objects, choice)
        super().__init__(pipeline, items, transform, clips)
        self._passes = PassLedger(whole_number("start", start, 0))
        self._share: _Share | None = None  # of the pass that this copy began last
        self._resumed: _Share | None = None  # what a worker is to go on with

    @property
    def position(self) -> int:
        """Past every sample made so far, by workers too. Save it, and give it as `start` to resume."""
        return self._passes.reached()

    def state_dict(self) -> dict[str, int]:
        """Where the stream stands, as torchdata's `StatefulDataLoader` asks of it in each worker.

        It names no rank, so one rank's state resumes all those that kept step with it.
        """
        rank, world_size = self._place()
        workers = worker_place()[1]
        if workers and self._share:
            return {**asdict(self._share), CONFIG: self._config_digest}
        reached = self._passes.reached(rank if world_size > 1 else None)
        end_of_turn = -(-reached // world_size) * world_size
        return {**asdict(_Share(end_of_turn, workers, self._batch_size, world_size)), CONFIG: self._config_digest}

    def load_state_dict(self, state: Mapping[str, int]) -> None:
        """Make the next iteration go on from a `state_dict`. Nothing is rendered to get there."""
        try:
            numbers = {name: whole_number(name, value, 0) for name, value in state.items() if name != CONFIG}
            saved = _Share(**numbers)
        except (TypeError, AttributeError):
            raise ConfigError(f"This is not the state of a SyntheticStream: {state!r:.100}") from None
        rank, world_size = self._place()
        workers = worker_place()[1]
        if saved.workers != workers:
            raise ConfigError(
                f"The stream was saved with num_workers={saved.workers} and is resumed with {workers}. Use as many, "
                f"or load no state and give the stream start={next_pass(saved.start)}."
            )
        warn_if_saved_elsewhere(state, self._config_digest)
        if not workers:
            self._passes.restart(rank if world_size > 1 else None, saved.start)
        elif (saved.batch_size, saved.world_size) == (self._batch_size, world_size):
            self._resumed = saved
        else:  # the rest of that pass cannot be shared out anew without repeats
            self._resumed = replace(
                saved, start=next_pass(saved.start), taken=0, batch_size=self._batch_size, world_size=world_size
            )

    def __iter__(self) -> Iterator[Any]:
        # Not a generator: a worker must join its pass even if it is never asked for a sample.
        rank, world_size = self._place()
        worker, workers, seed = worker_place()
        share, self._resumed = self._resumed, None
        start = self._passes.join(rank, worker, workers, seed, share.start if share else None)
        self._share = share or _Share(start, workers, self._batch_size, world_size)
        return self._read(self._share, rank, worker)

    def __getstate__(self) -> dict[str, Any]:
        # A spawned worker is in no process group, so it is told its parent's place.
        return {**self.__dict__, "_parent_place": group_place() or self._parent_place}

    def _read(self, share: _Share, rank: int, worker: int) -> Iterator[Any]:
        while True:
            index = share.next_index(rank, worker)
            item = self._item(index)
            share.taken += 1
            self._passes.record(rank, index)
            yield item

    def _place(self) -> tuple[int, int]:
        return self._given_place or group_place() or self._parent_place or launcher_place()
