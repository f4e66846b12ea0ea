"""The dataset of fixed length that renders its samples as they are read."""

import copy
import operator
from collections.abc import Iterator, Sequence
from typing import Any, Self

from torch.utils.data import Dataset

from synthplants.config.building import target_of
from synthplants.config.composition import Folder, Overrides
from synthplants.config.mixing import layers_of
from synthplants.core.plant import facts_of
from synthplants.datasets.arguments import whole_number
from synthplants.datasets.items import ItemMaker, Transform, finished, finished_clip
from synthplants.datasets.rows import MaxObjects
from synthplants.errors import ConfigError
from synthplants.labels.choosing import read_choice
from synthplants.pipeline import Pipeline

_PLANTS_SEARCHED = 40  # for an organ with the stage or the measure that `targets` names


class SyntheticItems:
    """Makes the item of any index, for the dataset and for the stream."""

    def __init__(self, pipeline: Pipeline, items: ItemMaker, transform: Transform | None, clips: bool) -> None:
        self.pipeline = pipeline
        needed = [*items.layers, *(["amodal"] if items.choice.min_visible else [])]
        if needed:
            config = self.pipeline.config
            self.pipeline = Pipeline.from_config({**config, "layers": [*layers_of(config), *needed]})
        self._items, self._transform, self.clips = items, transform, clips
        if clips and not self.pipeline.has_clips:
            raise ConfigError("clips=True needs a config with clips. Add clip.frames=8 to the overrides.")
        declared = facts_of(target_of(self.pipeline.config["plant"], "plant")).kinds
        if len(self.pipeline.sources) > 1 or set(declared) != set(items.kinds):  # the usual case need grow no plant
            items.check_kinds(self.pipeline.kinds_by_source)
        items.check_organ_keys(self._keys_of_organs())

    def with_boxes(self) -> Self:
        """For `for_torchvision`. The copy of a stream shares its position with the stream."""
        other = copy.copy(self)
        other._items = self._items.with_boxes()
        return other

    def _keys_of_organs(self) -> Iterator[list[str]]:
        schedule = self.pipeline.schedule
        firsts = map(schedule.first_sample_of, self.pipeline.sources)
        for index in (*firsts, *map(schedule.first_sample, range(1, _PLANTS_SEARCHED))):
            yield [key for group in self.pipeline.plant(index).organs for key in group.fields]

    def _item(self, index: int) -> Any:
        if self.clips:
            frames = range(*map(self.pipeline.schedule.first_sample, (index, index + 1)))
            return finished_clip((self._items(self.pipeline.sample(frame)) for frame in frames), self._transform)
        return finished(self._items(self.pipeline.sample(index)), self._transform)


class SyntheticDataset(SyntheticItems, Dataset[Any]):
    """Samples 0 to length - 1 of a config: the same ones in every epoch.

    overrides, config_dir, config_name: as for `Pipeline`. targets: further labels, from instances, classes,
    depth, counts, traits, source, boxes, masks, code, stage, measures such as length_mm, and the layers' names.
    kinds: the organs that `count` counts and that get boxes and the like. max_objects: the rows that those
    are padded to; "auto" is 64, or as many as a batch needs, and None pads nothing. min_area, min_visible,
    plants: keep only organs that show so many pixels, show such a share of themselves, or belong to these
    plants. without_parts: part classes to leave out of masks and boxes. transform: applied to each item.
    clips: an item is a whole clip, as a list of its frames' items; the config needs `clip.frames`.
    """

    def __init__(
        self,
        overrides: Overrides = (),
        length: int = 10_000,
        *,
        targets: Sequence[str] = (),
        kinds: Sequence[str] = ("leaf",),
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
        self._length = whole_number("length", length, 0)
        choice = read_choice(min_area, min_visible, plants, without_parts)
        pipeline = Pipeline(overrides, config_dir=config_dir, config_name=config_name)
        super().__init__(pipeline, ItemMaker(targets, kinds, max_objects, choice), transform, clips)

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, index: int) -> Any:
        index = operator.index(index)
        if not -self._length <= index < self._length:
            raise IndexError(f"Index {index} is outside a dataset of {self._length} samples.")
        return self._item(index % self._length)
