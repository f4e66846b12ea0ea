"""A stored dataset as a PyTorch dataset."""

import copy
import operator
from collections.abc import Collection, Iterator, Sequence
from typing import Any, Self

import numpy as np
from torch.utils.data import Dataset

from synthplants.config.composition import Folder
from synthplants.config.mixing import MAIN
from synthplants.datasets.items import Item, ItemMaker, Transform, chosen_kinds, finished, finished_clip
from synthplants.datasets.rows import MaxObjects
from synthplants.datasets.states import ConfigAsState, config_digest
from synthplants.datasets.storage.reader import Labels, Reader
from synthplants.errors import ConfigError
from synthplants.labels.choosing import read_choice
from synthplants.labels.objects import PLANT_KINDS


class RenderedDataset(ConfigAsState, Dataset[Any]):
    """What `synthplants render` wrote, in either format. Its items equal those of `SyntheticDataset`.

    split: train, val or test; all samples if None. The other arguments are those of `SyntheticDataset`.
    """

    def __init__(
        self,
        folder: Folder,
        *,
        split: str | None = None,
        targets: Sequence[str] = (),
        kinds: Sequence[str] | None = None,
        max_objects: MaxObjects = "auto",
        min_area: int | None = None,
        min_visible: float = 0.0,
        plants: int | Sequence[int] | None = None,
        without_parts: Sequence[str] = (),
        transform: Transform | None = None,
        clips: bool = False,
    ) -> None:
        choice = read_choice(min_area, min_visible, plants, without_parts)
        self._reader, self._transform = Reader(folder, split), transform
        self._items = ItemMaker(targets, chosen_kinds(kinds, self._reader.default_kinds()), max_objects, choice)
        self._config_digest = config_digest(self._reader.manifest["config"], clips=clips, split=split)
        self._offsets = np.fromiter(self._reader.offsets(), np.int64)
        self.clips = clips
        # The line at which each item begins, and then the number of lines.
        self._starts = _clip_starts(self._reader) if clips else range(len(self._offsets) + 1)
        first = self._reader.labels_at(0)
        self._check_layers(first)
        self._items.check_kinds(self._reader.kinds_by_source() or {MAIN: first["counts"]})
        self._items.check_organ_keys(self._keys_of_objects())

    @property
    def config(self) -> dict[str, Any]:
        """A copy of the resolved config that it was rendered from."""
        return copy.deepcopy(self._reader.manifest["config"])

    def labels(self, index: int) -> dict[str, Any]:
        """An item's line of labels.jsonl, with its organs, traits and camera; for a clip, its first frame's."""
        return self._reader.labels_at(self._offsets_of(index)[0])

    def __len__(self) -> int:
        return len(self._starts) - 1

    def __getitem__(self, index: int) -> Any:
        items = [self._item_at(offset) for offset in self._offsets_of(index)]
        return finished_clip(items, self._transform) if self.clips else finished(items[0], self._transform)

    def _offsets_of(self, index: int) -> np.ndarray:
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"Index {index} is outside a dataset of {len(self)} samples.")
        index %= len(self)
        return self._offsets[self._starts[index] : self._starts[index + 1]]

    def _item_at(self, offset: int) -> Item:
        labels = self._reader.labels_at(offset)
        self._check_layers(labels)  # an entry of a mix may have layers that the other sources lack
        return self._items(self._reader.sample(labels, self._items.arrays))

    def with_boxes(self, row_maps: bool = False) -> Self:
        """For `for_torchvision`."""
        other = copy.copy(self)
        other._items = self._items.with_boxes(row_maps)
        return other

    def _keys_of_objects(self) -> Iterator[Collection[str]]:
        for labels in Reader(self._reader.folder):
            yield from labels["organs"]
            if set(PLANT_KINDS).intersection(self._items.kinds):
                yield from (individual["traits"] for individual in self._reader.individuals(labels))

    def _check_layers(self, labels: Labels) -> None:
        folder = self._reader.folder
        self._items.choice.check_stored(labels, folder)
        if "draws" in self._items.targets and "draws" not in labels:
            raise ConfigError(f"targets: {folder} has no draws. Render it with draws=true.")
        for name in self._items.arrays:
            if name not in labels:
                raise ConfigError(f"targets: {folder} has no {name}. Render it with layers=[{name}].")


def _clip_starts(reader: Reader) -> Sequence[int]:
    frames = [labels.get("frame") for labels in reader]
    if frames and all(frame is None for frame in frames):
        raise ConfigError(f"clips=True: {reader.folder} holds no clips. Render it with clip.frames=8.")
    return [*(line for line, frame in enumerate(frames) if not frame), len(frames)]
