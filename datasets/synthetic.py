"""The dataset of fixed length that renders its samples as they are read."""

import operator
from collections.abc import Sequence
from typing import Any

from torch.utils.data import Dataset

from synthplants.config.composition import Folder, Overrides
from synthplants.datasets.arguments import whole_number
from synthplants.datasets.items import ItemMaker, Transform
from synthplants.labels.choosing import read_choice
from synthplants.pipeline import Pipeline


class SyntheticItems:
    """Makes the item of any index, for the dataset and for the stream."""

    def __init__(
        self, overrides: Overrides, config_dir: Folder | None, items: ItemMaker, transform: Transform | None
    ) -> None:
        self.pipeline = Pipeline(overrides, config_dir=config_dir)
        needed = [*items.layers, *(["amodal"] if items.choice.min_visible else [])]
        if needed:
            config = self.pipeline.config
            asked = config.get("layers", [])
            config["layers"] = [*([asked] if isinstance(asked, str) else asked), *needed]
            self.pipeline = Pipeline.from_config(config)
        self._items, self._transform = items, transform

    def _item(self, index: int) -> Any:
        item = self._items(self.pipeline.sample(index))
        return item if self._transform is None else self._transform(item)


class SyntheticDataset(SyntheticItems, Dataset[Any]):
    """Samples 0 to length - 1 of a config: the same ones in every epoch.

    overrides, config_dir: as for `Pipeline`. targets: further labels, from instances, classes, depth,
    counts, boxes, masks and the layers' names. kinds, max_objects: the organs that get boxes and the
    like, and the rows that those are padded to. min_area, min_visible, plants: keep only organs that
    show so many pixels, show such a share of themselves, or belong to these plants. without_parts:
    part classes to leave out of masks and boxes. transform: applied to each item.
    """

    def __init__(
        self,
        overrides: Overrides = (),
        length: int = 10_000,
        *,
        targets: Sequence[str] = (),
        kinds: Sequence[str] = ("leaf",),
        max_objects: int = 64,
        min_area: int | None = None,
        min_visible: float = 0.0,
        plants: int | Sequence[int] | None = None,
        without_parts: Sequence[str] = (),
        transform: Transform | None = None,
        config_dir: Folder | None = None,
    ) -> None:
        self._length = whole_number("length", length, 0)
        choice = read_choice(min_area, min_visible, plants, without_parts)
        super().__init__(overrides, config_dir, ItemMaker(targets, kinds, max_objects, choice), transform)

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, index: int) -> Any:
        index = operator.index(index)
        if not -self._length <= index < self._length:
            raise IndexError(f"Index {index} is outside a dataset of {self._length} samples.")
        return self._item(index % self._length)
