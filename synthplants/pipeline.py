"""From a config and an index to a labelled sample."""

import copy
import operator
import re
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from synthplants.config.building import build
from synthplants.config.composition import Config, Folder, Overrides, compose
from synthplants.config.cycles import Cycles
from synthplants.config.distributions import Bounds
from synthplants.config.mappings import plain
from synthplants.config.mixing import MAIN, MixedIn, entry_configs, naming_entry, parse_mix, resolve_mix, shares_of
from synthplants.config.schedule import Schedule, Slot
from synthplants.config.settings import component, constant, section, setting
from synthplants.core.camera import Camera
from synthplants.core.limits import MAX_ORGAN_ID, MAX_SIDE, MIN_SIDE
from synthplants.core.mesh import ORGAN, merge
from synthplants.core.plant import Plant, Species
from synthplants.core.scene import Renderer, Scene
from synthplants.errors import ConfigError, SynthplantsError
from synthplants.imaging.compositing import on_plate
from synthplants.imaging.effects import develop
from synthplants.imaging.sensors import render_for
from synthplants.labels.counts import count_organs, measure_mask
from synthplants.labels.layers import LAYERS, Rendering, make_layers
from synthplants.labels.sample import Sample
from synthplants.renderers.distortion import through_lens
from synthplants.runtime.heap import reuse_freed_arrays
from synthplants.staging.cameras.framing import CanopyFraming, Framing, SuitedFraming, draw_shot
from synthplants.staging.clips import Clip, age_in_frame, on_another_day
from synthplants.staging.crop import of_one_crop
from synthplants.staging.stage import Stage, Staged, view_of
from synthplants.warm_up import compiling_alongside

_PLANT, _SCENE, _CAMERA, _CROP, _VIEW, _CLIP, _FRAME, _GRAIN = range(1, 9)  # the separate random streams of a sample
_MAX_INDEX = 2**63 - 1
# The first view's drawn camera settings, the staged plant, and the camera if the stage aimed one at it.
_Setting = tuple[Framing, Staged, Camera | None]


def _parse_size(raw: Any) -> tuple[int, int]:
    match = re.fullmatch(r"(\d+)(?:[xX](\d+))?", str(raw))
    if match is None:
        raise ValueError("it is not a size")
    side = Bounds(MIN_SIDE, MAX_SIDE, integer=True)
    return side.check(int(match[1])), side.check(int(match[2] or match[1]))


def _parse_size_or_auto(raw: Any) -> tuple[int, int] | None:
    return None if raw == "auto" else _parse_size(raw)


def _parse_layers(raw: Any) -> tuple[str, ...]:
    names = raw if isinstance(raw, list | tuple) else [raw]
    for name in names:
        if not isinstance(name, str) or name not in LAYERS:
            raise ValueError(f"{name} is unknown")
    return tuple(dict.fromkeys(names))


@dataclass(frozen=True)
class PipelineSettings:
    DEFAULTS = "pipeline"

    seed: int = constant(0, 2**63, "Chooses the whole series of samples", integer=True)
    size: tuple[int, int] = setting(
        _parse_size_or_auto,
        f"one side or WIDTHxHEIGHT, each {MIN_SIDE} to {MAX_SIDE}, or auto",
        "The image's size in pixels; auto is that of `camera.calibration`, or else 256",
        default=256,
    )
    views: int = constant(1, 1000, "Consecutive samples that show one plant, evenly spaced round it", integer=True)
    min_area: int = constant(1, MAX_SIDE**2, "Pixels that an organ must show to count as visible", integer=True)
    layers: tuple[str, ...] = setting(_parse_layers, f"a list of {', '.join(LAYERS)}", "Further labels to make")
    mix: tuple[MixedIn, ...] = setting(
        parse_mix, "NAME: {overrides: ['KEY=VALUE', ...], share: 0.25}", "Further configs to mix in", default={}
    )
    clip: Clip = section(Clip, "Several frames of each plant, as it grows")
    plant: Species = component("The species")
    scene: Stage = component("Its setting")
    camera: Framing = section(Framing, "The view and the camera's effects")
    renderer: Renderer = component("What draws the scene")

    def __post_init__(self) -> None:
        if self.size is None:
            object.__setattr__(self, "size", self.camera.own_size())
        self.camera.check(*self.size)
        if self.views > 1 and self.clip.frames > 1:
            raise ConfigError(
                f"views={self.views} and clip.frames={self.clip.frames}: a clip has one view. Set views=1."
            )

    @property
    def samples_per_plant(self) -> int:
        return self.views * self.clip.frames


KEYS = tuple(item.name for item in fields(PipelineSettings))


class Pipeline:
    """Makes sample i as a pure function of the config, its seed and i.

    overrides: Hydra overrides, such as ["plant=medicago", "size=128"]; or a dict or DictConfig with
    a whole config or part of one. config_dir: a folder with further config groups.
    config_name: a root config in that folder, such as the `fitted` that `synthplants adapt` writes.
    It pickles as its config. Use one for each thread.
    """

    def __init__(
        self, overrides: Overrides = (), *, config_dir: Folder | None = None, config_name: str = "pipeline"
    ) -> None:
        self.__setstate__(resolve_mix(compose(config_name, overrides, config_dir, "pipeline"), config_dir))

    @classmethod
    def from_config(cls, config: Mapping[str, Any]) -> "Pipeline":
        """From a resolved config. This imports and calls its `_target_`s, so it must be one you trust."""
        pipeline = cls.__new__(cls)
        pipeline.__setstate__(resolve_mix(plain(config)))
        return pipeline

    @property
    def config(self) -> Config:
        """A copy of the resolved config, as plain dicts."""
        return copy.deepcopy(self._config)

    def sample(self, index: int) -> Sample:
        """index: from 0."""
        return self._mixed_sample(index, 1.0)

    def without_plant(self, index: int) -> Sample:
        """Sample `index` with its plant taken out of the picture, so that every organ is hidden."""
        return self._mixed_sample(index, 1.0, bare=True)

    def plant(self, index: int, progress: float = 1.0) -> Plant:
        """The plant of a sample before it is staged, at a share of its age."""
        slot = self.schedule.slot(self._checked(index))
        with naming_entry(slot.source):
            source = self._source_for(slot)
            return source._grow(slot.plant_index, source._shot(slot.plant_index, 0)[0], progress, 0, 1.0)

    def growth(self, index: int, progress: float) -> Sample:
        """Sample `index` earlier in its plant's life: the same camera, setting and organ ids."""
        if not 0 < progress <= 1:
            raise ConfigError(f"progress={progress} is out of range. Allowed: above 0 and up to 1.")
        return self._mixed_sample(index, progress)

    @property
    def sources(self) -> tuple[str, ...]:
        """What a sample's `source` can be: "main", then the entries of the mix by name."""
        return MAIN, *self._entries

    @property
    def has_clips(self) -> bool:
        return any(source._settings.clip.frames > 1 for source in (self, *self._entries.values()))

    @cached_property
    def kinds_by_source(self) -> dict[str, tuple[str, ...]]:
        """The kinds that each source's species counts. It grows one plant of each."""
        first = self.schedule.first_sample_of
        return {source: tuple(self.plant(first(source)).ids_by_kind()) for source in self.sources}

    def round_length(self, source: str) -> int:
        """The fewest plants of a source that hold each value of each of its cycles equally often; 1 without cycles."""
        return self._entries.get(source, self)._cycles.round_length

    def __getstate__(self) -> Config:
        return self._config

    def __setstate__(self, config: Config) -> None:
        self._config = copy.deepcopy(config)
        self._settings: PipelineSettings = build(PipelineSettings, self._config)
        self._last_staged: tuple[int, _Setting] | None = None
        self._cycles = Cycles(self._settings, self._settings.seed)
        self._entries: dict[str, Pipeline] = {}
        size = "{}x{}".format(*self._settings.size)  # as it was read, since a camera may have chosen it
        for name, own in entry_configs({**self._config, "size": size}).items():
            with naming_entry(name):
                self._entries[name] = Pipeline.from_config(own)
        views = {name: source._settings.samples_per_plant for name, source in {MAIN: self, **self._entries}.items()}
        self.schedule = Schedule(self._settings.seed, shares_of(self._settings.mix), views)
        reuse_freed_arrays()

    def _source_for(self, slot: Slot) -> "Pipeline":
        """This pipeline or that of an entry of its mix, with its cycles set to the values for the slot's plant."""
        source = self._entries.get(slot.source, self)
        source._settings = source._cycles.settings_for(slot.number)
        return source

    def _mixed_sample(self, index: int, progress: float, bare: bool = False) -> Sample:
        index = self._checked(index)
        slot = self.schedule.slot(index)
        with naming_entry(slot.source):
            source = self._source_for(slot)
            sample = source._sample(slot.plant_index * source._settings.samples_per_plant + slot.view, progress, bare)
        if not self._entries:
            return sample
        # Every sample counts the kinds of all the species, so that their labels have the same keys.
        zeros = {kind: 0 for kinds in self.kinds_by_source.values() for kind in kinds}
        counts, visible = zeros | sample.counts, zeros | sample.visible_counts
        return replace(sample, index=index, source=slot.source, counts=counts, visible_counts=visible)

    def _scene(self, index: int, progress: float = 1.0) -> tuple[Plant, Scene, Framing, np.random.Generator]:
        """The labelled plant, what the renderer is given, the drawn camera settings and the camera's stream."""
        settings = self._settings
        plant_index, view, frame = self._place(index)
        if frame is not None:
            progress *= age_in_frame(settings.clip, frame, self._rng(_CLIP, plant_index, 0))
        shot, offset, rng = self._shot(plant_index, view)
        first, staged, camera = self._stage(
            plant_index, *((shot, offset) if view == 0 else self._shot(plant_index, 0)[:2])
        )
        if view or camera is None:
            shot = replace(shot, azimuth=first.azimuth + 360 * view / settings.views)
            camera = shot.aim(staged.subject or staged.plant, *settings.size, offset)
        if progress != 1:
            if staged.pose is None:
                raise ConfigError("This scene holds many plants, but growth follows one plant. Choose another scene.")
            staged = replace(staged, plant=staged.pose(self._grow(plant_index, first, progress, 0, 1.0)))
        if frame is not None:
            day = self._rng(_FRAME, plant_index, frame)
            plant, light, camera = on_another_day(settings.clip, staged.plant, staged.light, camera, day)
            staged = replace(staged, plant=plant, light=light)
        close = isinstance(shot, CanopyFraming)
        staged = staged.seen_by(camera.widened(), close, lambda: self._rng(_VIEW, plant_index, view))
        scene = Scene(
            merge([staged.plant.mesh, *staged.scenery]), staged.light, camera, staged.background, staged.plate
        )
        return staged.plant, scene, shot, rng

    def _place(self, index: int) -> tuple[int, int, int | None]:
        """A sample's plant, its view, and its frame if it is of a clip."""
        plant_index, number = divmod(index, self._settings.samples_per_plant)
        return (plant_index, 0, number) if self._settings.clip.frames > 1 else (plant_index, number, None)

    def _stage(self, plant_index: int, shot: Framing, offset: tuple[float, float]) -> _Setting:
        """Staged for the first view. The last is kept, so further views cost only their rendering."""
        if self._last_staged is None or self._last_staged[0] != plant_index:
            self._last_staged = None  # lets a large plant go before the next is grown
            cameras: dict[Plant, Camera] = {}

            def aim_at(plant: Plant) -> Camera:
                return cameras.setdefault(plant, shot.aim(plant, *self._settings.size, offset)).widened()

            def grow(number: int, share: float, *, progress: float = 1.0, variety: float = 1.0) -> Plant:
                return self._grow(plant_index, shot, progress, number, share, variety)

            staged = self._settings.scene.stage(grow, aim_at, self._rng(_SCENE, plant_index, 0))
            self._last_staged = plant_index, (shot, staged, cameras.get(staged.subject or staged.plant))
        return self._last_staged[1]

    def _sample(self, index: int, progress: float, bare: bool = False) -> Sample:
        settings = self._settings
        with nullcontext() if self._last_staged else compiling_alongside(self._warm_up_jobs()):
            plant, scene, shot, rng = self._scene(index, progress)
        if bare:
            scenery = scene.mesh.faces[len(plant.mesh.faces) :]
            scene = replace(scene, mesh=replace(scene.mesh, faces=scenery[scenery[:, ORGAN] == 0]))
        highest_id = plant.highest_id()
        if highest_id > MAX_ORGAN_ID:
            raise SynthplantsError(f"The plant has organ ids up to {highest_id:,}; the limit is {MAX_ORGAN_ID:,}.")
        scene, renderer = through_lens(scene, settings.renderer)
        frame = render_for(shot.effects.sensor, renderer, scene, rng)
        assert frame.color is not None
        measured = measure_mask(frame.ids, highest_id)
        if measured[-1, 0]:
            raise SynthplantsError("The plant's mesh carries organ ids that its organs do not list.")
        counts, visible_counts = count_organs(plant, measured[:, 0], settings.min_area)
        rendering = Rendering(plant, scene, frame, renderer, measured)

        plant_index, _, in_clip = self._place(index)

        def finish(color: np.ndarray, stream: np.random.Generator) -> np.ndarray:
            # The frames of a clip share their camera's stream, and differ only in its noise.
            grain = None if in_clip is None else self._rng(_GRAIN, plant_index, in_clip)
            return develop(color, frame.depth, scene.camera, measured[0, 1:], shot.effects, stream, grain)

        if scene.plate:
            image = on_plate(frame.color, scene, renderer, shot.effects, finish, rng)
        else:
            image = finish(frame.color, rng)
        return Sample(
            index=index,
            plant_index=plant_index,
            frame=in_clip,
            image=image,
            instances=frame.ids.astype(np.uint16),
            classes=frame.classes,
            depth=frame.depth,
            counts=counts,
            visible_counts=visible_counts,
            traits=dict(plant.traits),
            camera=scene.camera.describe(),
            layers=make_layers(settings.layers, rendering),
            _describe_organs=rendering.describe_organs,
            _ids_by_kind=plant.ids_by_kind(),
            _scene=scene,
        )

    def _warm_up_jobs(self) -> list[str]:
        return ["finish", *getattr(self._settings.renderer, "WARM_UP_JOBS", ())]

    def _grow(
        self, plant_index: int, shot: Framing, progress: float, number: int, share: float, variety: float = 1.0
    ) -> Plant:
        def grown_for(detail: float) -> Plant:
            species, rng = self._settings.plant, self._rng(_PLANT, plant_index, number)
            if variety < 1:
                species = of_one_crop(species, self._rng(_CROP, plant_index, 0), rng, variety)
            return species.grow(rng, detail, progress)

        expected = max(self._settings.size) * shot.magnification() * share
        plant = grown_for(expected)
        finer = shot.finer_detail(plant, expected, *self._settings.size)
        return grown_for(finer) if finer else plant

    def _shot(self, plant_index: int, view: int) -> tuple[Framing, tuple[float, float], np.random.Generator]:
        rng = self._rng(_CAMERA, plant_index, view)
        framing = self._settings.camera
        if isinstance(framing, SuitedFraming):
            framing = framing.suited_to(view_of(self._settings.scene, self._rng(_SCENE, plant_index, 0)))
        shot = draw_shot(framing, rng)
        x, y = rng.random(2).tolist()
        return shot, (2 * x - 1, 2 * y - 1), rng

    def _rng(self, stream: int, plant_index: int, number: int) -> np.random.Generator:
        # Words of fixed width: a list of large ints could spell the same key in two ways.
        key = np.array([self._settings.seed, plant_index, stream << 32 | number], np.uint64)
        return np.random.default_rng(key.view(np.uint32))

    @staticmethod
    def _checked(index: int) -> int:
        index = operator.index(index)
        if not 0 <= index <= _MAX_INDEX:
            raise ConfigError(f"The sample index {index} is out of range. Allowed: 0 to {_MAX_INDEX}.")
        return index
