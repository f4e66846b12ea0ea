"""Has the scene place its plants, and gives what one view of them shows."""

from dataclasses import dataclass, replace
from typing import Any

from synthplants.config.recording import Draws, Record, recording
from synthplants.core.camera import Camera
from synthplants.core.mesh import ORGAN, merge
from synthplants.core.plant import Plant
from synthplants.core.scene import Scene
from synthplants.errors import ConfigError
from synthplants.pipeline.draws import camera_draws, new_record, plant_draws
from synthplants.pipeline.growing import Grower
from synthplants.pipeline.order import Order, Stream
from synthplants.pipeline.settings import PipelineSettings
from synthplants.pipeline.shots import Shot, shot_of
from synthplants.staging.cameras.framing import CanopyFraming
from synthplants.staging.clips import age_in_frame, on_another_day
from synthplants.staging.stage import Staged


@dataclass(frozen=True, eq=False)
class View:
    """plant: everything that is labelled. scene: what the renderer is given. draws: with `draws=true`."""

    plant: Plant
    scene: Scene
    shot: Shot
    draws: Draws | None = None


class Stager:
    """Keeps the last staged plant, so that its further views cost only their rendering."""

    def __init__(self) -> None:
        self._plant_index: int | None = None
        self._kept: tuple[Staged, Camera | None] | None = None
        self._record: Record | None = None  # of what was drawn for the kept scene
        self._pool: tuple[PipelineSettings | None, dict[Any, Any]] = None, {}

    def pool_for(self, settings: PipelineSettings) -> dict[Any, Any]:
        """The `kept` of a `Grow`. It is emptied when a cycle changes the settings."""
        if self._pool[0] is not settings:
            self._pool = settings, {}
        return self._pool[1]

    @property
    def is_new(self) -> bool:
        return self._kept is None

    def stage(self, order: Order, grow: Grower, first: Shot) -> View:
        """first: the shot of the plant's first view, for which the scene is built."""
        if self._kept is None or self._plant_index != order.plant_index:
            self._kept = None  # lets a large plant go before the next is grown
            with recording(new_record(order, "scene")) as self._record:
                self._plant_index, self._kept = order.plant_index, _staged(order, grow, first)
        with recording(new_record(order, "scene", earlier=self._record)) as record:
            view = _view(order, grow, first, *self._kept)
        if record is None:
            return view
        draws = plant_draws(view.plant) | record.draws() | camera_draws(first.draws, view.shot.draws)
        return replace(view, draws=draws)


def _staged(order: Order, grow: Grower, first: Shot) -> tuple[Staged, Camera | None]:
    """The staged plant, and the first view's camera if the scene aimed one at it."""
    cameras: dict[Plant, Camera] = {}

    def aim_at(plant: Plant) -> Camera:
        return cameras.setdefault(plant, first.framing.aim(plant, *order.settings.size, first.offset)).widened()

    staged = order.settings.scene.stage(grow, aim_at, order.rng(Stream.SCENE))
    return staged, cameras.get(staged.subject or staged.plant)


def _view(order: Order, grow: Grower, first: Shot, staged: Staged, camera: Camera | None) -> View:
    settings, shot = order.settings, shot_of(order, order.view) if order.view else first
    if order.view or camera is None:
        azimuth = first.framing.azimuth + 360 * order.view / settings.views
        shot = replace(shot, framing=replace(shot.framing, azimuth=azimuth))
        camera = shot.framing.aim(staged.subject or staged.plant, *settings.size, shot.offset)
    staged, camera = _at_its_age(order, grow, staged, camera)
    close = isinstance(shot.framing, CanopyFraming)
    staged = staged.seen_by(camera.widened(), close, lambda: order.rng(Stream.VIEW, order.view))
    mesh = merge([staged.plant.mesh, *staged.scenery])
    if order.bare:
        scenery = mesh.faces[len(staged.plant.mesh.faces) :]
        mesh = replace(mesh, faces=scenery[scenery[:, ORGAN] == 0])
    return View(staged.plant, Scene(mesh, staged.light, camera, staged.background, staged.plate), shot)


def _at_its_age(order: Order, grow: Grower, staged: Staged, camera: Camera) -> tuple[Staged, Camera]:
    """With a younger plant in the grown one's place, for `Pipeline.growth` and the frames of a clip."""
    clip, progress = order.settings.clip, order.progress
    if order.frame is not None:
        progress *= age_in_frame(clip, order.frame, order.rng(Stream.CLIP))
    if progress != 1:
        if staged.pose is None:
            raise ConfigError("This scene holds many plants, but growth follows one plant. Choose another scene.")
        younger = staged.younger(progress) if staged.younger else staged.pose(grow.earlier(progress))
        staged = replace(staged, plant=younger)
    if order.frame is not None:
        day = order.rng(Stream.FRAME, order.frame)
        plant, light, camera = on_another_day(clip, staged.plant, staged.light, camera, day)
        staged = replace(staged, plant=plant, light=light)
    return staged, camera
