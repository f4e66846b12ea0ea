"""Layers that are made only when the config's `layers` names them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from synthplants.core.mesh import ORGAN, PIECE
from synthplants.core.plant import Plant
from synthplants.core.scene import Frame, Renderer, Scene
from synthplants.errors import ConfigError
from synthplants.labels.amodal import AmodalMasks, render_amodal
from synthplants.labels.keypoints import locate_keypoints
from synthplants.labels.normals import surface_normals
from synthplants.labels.organ_table import describe_organs
from synthplants.labels.sample import Organ


@dataclass(frozen=True)
class Rendering:
    """What a layer is made from. measured: from `measure_mask`. A layer may add keys to `organ_labels`, by id."""

    plant: Plant
    scene: Scene
    frame: Frame
    renderer: Renderer
    measured: np.ndarray
    organ_labels: dict[int, dict[str, Any]] = field(default_factory=dict)

    def render_ids(self, face_ids: np.ndarray) -> np.ndarray:
        """int32 (H, W): the same view with face_ids (F,) in place of the organ ids."""
        faces = self.scene.mesh.faces.copy()
        faces[:, ORGAN] = face_ids
        return self.renderer.render(replace(self.scene, mesh=replace(self.scene.mesh, faces=faces)), False).ids

    def keypoints(self) -> np.ndarray:
        return locate_keypoints(self.plant, self.scene.camera, self.frame)

    def describe_organs(self) -> list[Organ]:
        """The organ table. It always has keypoints, so that any stored dataset can be exported with them."""
        return describe_organs(self.plant, self.measured, self.keypoints(), self.organ_labels)


def make_layers(names: Sequence[str], rendering: Rendering) -> dict[str, Any]:
    return {name: LAYERS[name](rendering) for name in names}


def _normals(rendering: Rendering) -> np.ndarray:
    return surface_normals(rendering.scene, rendering.render_ids(np.arange(1, len(rendering.scene.mesh.faces) + 1)))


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
    return rendering.render_ids(np.where(faces[:, ORGAN] > 0, faces[:, PIECE], 0)).astype(np.uint16)


def _field_map(rendering: Rendering, name: str) -> np.ndarray | None:
    groups = [group for group in rendering.plant.organs if name in group.fields]
    lookup = np.zeros(rendering.plant.highest_id() + 1, np.uint16)
    for group in groups:
        lookup[group.ids] = group.fields[name]
    return lookup[rendering.frame.ids] if groups else None


def _metamers(rendering: Rendering) -> np.ndarray:
    """uint16 (H, W): each organ's `metamer` number."""
    found = _field_map(rendering, "metamer")
    if found is None:
        raise ConfigError("layers: this plant has no metamers. Use plant=medicago, or leave the layer out.")
    return found


def _plants(rendering: Rendering) -> np.ndarray:
    """uint16 (H, W): each organ's `plant` number in a tray; 1 for a lone plant."""
    found = _field_map(rendering, "plant")
    return (rendering.frame.ids > 0).astype(np.uint16) if found is None else found


LAYERS: dict[str, Callable[[Rendering], Any]] = {
    "depth": lambda rendering: rendering.frame.depth,
    "normals": _normals,
    "amodal": _amodal,
    "keypoints": _keypoints,
    "leaflets": _leaflets,
    "metamers": _metamers,
    "plants": _plants,
}
