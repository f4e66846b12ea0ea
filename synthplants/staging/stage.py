"""What a member of the `scene` config group must do."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from synthplants.core.camera import Camera
from synthplants.core.mesh import Mesh
from synthplants.core.plant import Plant, Species
from synthplants.core.scene import Color, Light


class Grow(Protocol):
    def __call__(
        self,
        number: int,
        share: float,
        /,
        *,
        progress: float = 1.0,
        variety: float = 1.0,
        species: Species | None = None,
        pixels: float | None = None,
        healthy: bool = False,
    ) -> Plant:
        """The sample's plant of that number, tessellated to span that share of the framed subject.

        progress: the share of its age. variety: at 1 its settings are drawn afresh; below that it is one
        of the sample's crop, and at 0 it has the crop's very settings. species: another than the config's
        `plant`, such as a weed. pixels: how many it will span, in place of `share`, if the scene knows.
        healthy: as its species grows it, with no symptoms and no labels of health; see `with_health`.
        """

    def with_health(self, plant: Plant, share: float, younger: tuple[Plant, float] | None = None) -> Plant:
        """Gives the config's symptoms to a healthy plant, or to a piece of one, that spans this share of the subject.

        younger: the same one at a share of its age, which is then what is given back.
        """

    @property
    def plant_index(self) -> int:
        """The sample's number among all plants. All its views share it."""

    @property
    def kept(self) -> dict[Any, Any]:
        """Room for grown plants that later samples of the same settings may use again. It may be emptied."""

    def sowing(self, number: int) -> "Grow":
        """Grows plants that depend on the seed and this number, and not on the sample, so samples can share them."""

    def rng(self, number: int = 0) -> np.random.Generator:
        """A new generator for the draws that belong to this sowing."""


# aim(plant): the camera of the first view, once the plant is posed. A stage is always given a camera that looks
# through its image's centre without distortion, and that may see a little more than the true one.
Aim = Callable[[Plant], Camera]
# The presets of camera=suited that a stage may name in its `view`.
VIEWS = ("auto", "scanner", "overhead", "side")


@dataclass(frozen=True, eq=False)
class Staged:
    """plant: everything that is labelled, as it was given to `aim`. scenery: meshes with organ id 0."""

    plant: Plant
    scenery: tuple[Mesh, ...]
    light: Light
    background: Color = (0.0, 0.0, 0.0)
    pose: Callable[[Plant], Plant] | None = Plant.planted  # places a younger one alike; None if there are many
    in_view: Callable[[Camera], list[Mesh]] | None = None  # further scenery, chosen so as not to block each view
    subject: Plant | None = None  # what was given to `aim`, if part of `plant` is to run out of the frame
    # The same as one camera is to see it, given that view's stream. It may list further organs in `plant`,
    # whose faces are then in `scenery`.
    for_view: "ForView | None" = None
    for_close_view: "ForView | None" = None  # in its place if the camera frames only a part of the plant
    plate: Path | None = None  # see `Scene`
    # Gives `plant` at a share of its age, in place of `pose`, for a scene that shows only a piece of a plant.
    younger: Callable[[float], Plant] | None = None

    def seen_by(self, camera: Camera, close: bool, rng: Callable[[], np.random.Generator]) -> "Staged":
        """With all the scenery of one view in `scenery`. rng: gives that view's stream, if one is needed."""
        adapt = (close and self.for_close_view) or self.for_view
        staged = adapt(self, camera, rng()) if adapt else self
        return replace(staged, scenery=(*staged.scenery, *staged.in_view(camera))) if staged.in_view else staged


ForView = Callable[[Staged, Camera, np.random.Generator], Staged]


class Stage(Protocol):
    def stage(self, grow: Grow, aim: Aim, rng: np.random.Generator) -> Staged:
        """Grow and pose the plants, then build the setting round them. Further views share it."""


def view_of(stage: Stage, rng: np.random.Generator) -> str | None:
    """The view that suits a stage: its `view`, or what its `choose_view` draws from the stream that `stage` gets."""
    choose = getattr(stage, "choose_view", None)
    return choose(rng) if choose else getattr(stage, "view", None)
