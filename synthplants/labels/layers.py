"""Layers that are made only when the config's `layers` names them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from synthplants.core.mesh import ORGAN, PIECE
from synthplants.core.plant import Plant
from synthplants.core.scene import Frame, Renderer, Scene
from synthplants.errors import ConfigError
from synthplants.labels.amodal import AmodalMasks, render_amodal
from synthplants.labels.health import health_layer
from synthplants.labels.individuals import describe_individuals, plant_map, role_map, species_map, unlabelled_tissue
from synthplants.labels.keypoints import further_points, locate_keypoints
from synthplants.labels.normals import surface_normals
from synthplants.labels.organ_table import describe_organs
from synthplants.labels.sample import Organ

_HIGHEST_16_BIT = np.iinfo(np.uint16).max


@dataclass(frozen=True)
class Rendering:
    """What a layer is made from. measured: from `measure_mask`. A layer may add keys to `organ_labels`, by id.

    name_species: gives the names of the config's species.
    """

    plant: Plant
    scene: Scene
    frame: Frame
    renderer: Renderer
    measured: np.ndarray
    organ_labels: dict[int, dict[str, Any]] = field(default_factory=dict)
    name_species: Callable[[], list[str]] = list

    def render_ids(self, face_ids: np.ndarray) -> np.ndarray:
        """int32 (H, W): the same view with face_ids (F,) in place of the organ ids."""
        faces = self.scene.mesh.faces.copy()
        faces[:, ORGAN] = face_ids
        return self.renderer.render(replace(self.scene, mesh=replace(self.scene.mesh, faces=faces)), False).ids

    @cached_property
    def face_numbers(self) -> np.ndarray:
        """int32 (H, W): the row of the face at each pixel, plus 1; 0 for none."""
        return self.render_ids(np.arange(1, len(self.scene.mesh.faces) + 1))

    @cached_property
    def plants(self) -> np.ndarray:
        return plant_map(self.plant, self.frame)

    @cached_property
    def unlabelled_tissue(self) -> np.ndarray:
        return unlabelled_tissue(self.scene, self.frame, lambda: self.face_numbers)

    def keypoints(self) -> np.ndarray:
        return locate_keypoints(self.plant, self.scene.camera, self.frame)

    def describe_organs(self) -> list[Organ]:
        """The organ table. It always has keypoints, so that any stored dataset can be exported with them."""
        groups = []
        for group in self.plant.organs:
            points = further_points(group, self.scene.camera, self.frame)
            groups.append(replace(group, fields={**group.fields, **points}) if points else group)
        plant = replace(self.plant, organs=tuple(groups))
        return describe_organs(plant, self.measured, self.keypoints(), self.organ_labels)

    def describe_individuals(self) -> list[Organ]:
        return describe_individuals(self.plant, self.scene.camera, self.frame)


def make_layers(names: Sequence[str], rendering: Rendering) -> dict[str, Any]:
    return {name: LAYERS[name](rendering) for name in names}


def _normals(rendering: Rendering) -> np.ndarray:
    return surface_normals(rendering.scene, rendering.face_numbers)


def _amodal(rendering: Rendering) -> AmodalMasks:
    masks = render_amodal(rendering.scene, rendering.renderer)
    seen = rendering.measured[:, 0].tolist()
    for group in rendering.plant.organs:
        for organ_id in group.ids.tolist():
            area = masks.area(organ_id)
            rendering.organ_labels.setdefault(organ_id, {}).update(
                amodal_area=area, amodal_bbox=masks.bbox(organ_id), visible_fraction=seen[organ_id] / max(area, 1)
            )
    return masks


def _keypoints(rendering: Rendering) -> np.ndarray:
    """float32 (N, 2, 3): the keypoints of the organ table, as one array."""
    ids = [organ_id for group in rendering.plant.organs for organ_id in group.ids.tolist()]
    return rendering.keypoints()[np.argsort(np.array(ids, int))].astype(np.float32)


def _leaflets(rendering: Rendering) -> np.ndarray:
    """uint16 (H, W): a number for each leaflet; 0 elsewhere."""
    faces = rendering.scene.mesh.faces
    leaflets = rendering.render_ids(np.where(faces[:, ORGAN] > 0, faces[:, PIECE], 0))
    if leaflets.max() > _HIGHEST_16_BIT:  # as with organs, only those that show are then numbered
        leaflets = np.searchsorted(np.union1d(leaflets, [0]), leaflets)
    return _as_16_bit(leaflets, "leaflets")


def _as_16_bit(numbers: np.ndarray, layer: str) -> np.ndarray:
    if (highest := numbers.max()) > _HIGHEST_16_BIT:
        raise ConfigError(
            f"layers: {layer} needs numbers up to {highest:,}, and holds at most {_HIGHEST_16_BIT:,}. "
            "Leave the layer out, or show fewer plants."
        )
    return numbers.astype(np.uint16)


def _metamers(rendering: Rendering) -> np.ndarray:
    """uint16 (H, W): each organ's `metamer` number."""
    groups = [group for group in rendering.plant.organs if "metamer" in group.fields]
    if not groups:
        raise ConfigError("layers: this plant has no metamers. Use plant=medicago, or leave the layer out.")
    lookup = np.zeros(rendering.plant.highest_id() + 1, np.uint16)
    for group in groups:
        lookup[group.ids] = group.fields["metamer"]
    return lookup[rendering.frame.ids]


def _roles(rendering: Rendering) -> np.ndarray:
    return role_map(rendering.plant, rendering.plants, rendering.unlabelled_tissue)


def _species(rendering: Rendering) -> np.ndarray:
    return species_map(rendering.plant, rendering.plants, rendering.unlabelled_tissue, rendering.name_species())


LAYERS: dict[str, Callable[[Rendering], Any]] = {
    "depth": lambda rendering: rendering.frame.depth,
    "normals": _normals,
    "amodal": _amodal,
    "keypoints": _keypoints,
    "leaflets": _leaflets,
    "metamers": _metamers,
    "plants": lambda rendering: _as_16_bit(rendering.plants, "plants"),
    "roles": _roles,
    "species": _species,
    "health": lambda rendering: health_layer(rendering.scene, rendering.frame, lambda: rendering.face_numbers),
}
