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
from synthplants.datasets.items import ItemMaker, Transform, chosen_kinds, finished, finished_clip
from synthplants.datasets.rows import MaxObjects
from synthplants.datasets.states import ConfigAsState, config_digest
from synthplants.errors import ConfigError
from synthplants.labels.choosing import read_choice
from synthplants.labels.objects import LESION, PLANT_KINDS
from synthplants.pipeline import Pipeline

_PLANTS_SEARCHED = 40  # for an organ with the stage or the measure that `targets` names


class SyntheticItems:
    """Makes the item of any index, for the dataset and for the stream."""

    def __init__(self, pipeline: Pipeline, items: ItemMaker, transform: Transform | None, clips: bool) -> None:
        self.pipeline = pipeline
        config = pipeline.config
        self._config_digest = config_digest(config, clips=clips)
        needed: dict[str, Any] = {"layers": [*layers_of(config), *items.layers]} if items.layers else {}
        if "draws" in items.targets:
            needed["draws"] = True
        if needed:
            self.pipeline = Pipeline.from_config({**config, **needed})
        self._items, self._transform, self.clips = items, transform, clips
        if clips and not self.pipeline.has_clips:
            raise ConfigError("clips=True needs a config with clips. Add clip.frames=8 to the overrides.")
        declared = facts_of(target_of(self.pipeline.config["plant"], "plant")).kinds
        if len(self.pipeline.sources) > 1 or not {*declared, *PLANT_KINDS, LESION}.issuperset(items.kinds):
            # This grows a plant of each source, which the usual case is spared.
            items.check_kinds(self.pipeline.kinds_by_source)
        items.check_organ_keys(self._keys_of_organs())

    def with_boxes(self, row_maps: bool = False) -> Self:
        """For `for_torchvision`. The copy of a stream shares its position with the stream."""
        other = copy.copy(self)
        other._items = self._items.with_boxes(row_maps)
        return other

    def _keys_of_organs(self) -> Iterator[list[str]]:
        schedule = self.pipeline.schedule
        firsts = map(schedule.first_sample_of, self.pipeline.sources)
        for index in (*firsts, *map(schedule.first_sample, range(1, _PLANTS_SEARCHED))):
            plant = self.pipeline.plant(index)
            yield [key for group in plant.organs for key in group.fields]
            yield ["blade_base"] if any(group.blade_base is not None for group in plant.organs) else []
            yield list(plant.traits) if set(PLANT_KINDS).intersection(self._items.kinds) else []

    def _item(self, index: int) -> Any:
        if self.clips:
            frames = range(*map(self.pipeline.schedule.first_sample, (index, index + 1)))
            return finished_clip((self._items(self.pipeline.sample(frame)) for frame in frames), self._transform)
        return finished(self._items(self.pipeline.sample(index)), self._transform)


class SyntheticDataset(SyntheticItems, ConfigAsState, Dataset[Any]):
    """Samples 0 to length - 1 of a config: the same ones in every epoch.

    overrides, config_dir, config_name: as for `Pipeline`. targets: further labels, from instances, classes, depth,
    counts, traits, source, plant_index, camera, draws, individuals, boxes, masks, blade_base, code, stage, measures
    such as length_mm, and the layers' names. kinds: what `count` counts and what gets boxes and the like: kinds of
    organ, plant, crop, weed or lesion; by default the config's `kinds`, or else leaf. max_objects: the rows that those
    are padded to; "auto" is 64, or as many as a batch needs, and None pads nothing. min_area, min_visible, plants: keep
    only objects that show so many pixels, show such a share of themselves, or belong to these plants. without_parts:
    part classes to leave out of masks and boxes. transform: applied to each item; give one that moves boxes, masks or
    keypoints to `for_torchvision`. clips: an item is a whole clip, as a list of its frames' items; the config needs
    `clip.frames`.
    """

    def __init__(
        self,
        overrides: Overrides = (),
        length: int = 10_000,
        *,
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
        self._length = whole_number("length", length, 0)
        choice = read_choice(min_area, min_visible, plants, without_parts)
        pipeline = Pipeline(overrides, config_dir=config_dir, config_name=config_name)
        items = ItemMaker(targets, chosen_kinds(kinds, pipeline.config.get("kinds")), max_objects, choice)
        super().__init__(pipeline, items, transform, clips)

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, index: int) -> Any:
        index = operator.index(index)
        if not -self._length <= index < self._length:
            raise IndexError(f"Index {index} is outside a dataset of {self._length} samples.")
        return self._item(index % self._length)
