"""A plant as a 3D model with its organs named."""

from typing import Any

import numpy as np
import trimesh
from trimesh.exchange.gltf import export_glb
from trimesh.exchange.ply import export_ply

from synthplants.core.mesh import COLOR, CORNERS, MATERIAL, NORMAL, ORGAN, PART, Mesh
from synthplants.core.parts import CLASS_NAMES
from synthplants.core.plant import Plant
from synthplants.labels.organ_table import describe_organs
from synthplants.plants.measures import cut_out

_Z_UP_TO_Y_UP = np.array([[1.0, 0, 0], [0, 0, 1], [0, -1, 0]])
# glTF's default material is metal and has no back, so half of all leaves would vanish.
_MATERIAL = {
    "name": "plant",
    "doubleSided": True,
    "pbrMetallicRoughness": {"metallicFactor": 0, "roughnessFactor": 0.7},
}


def encode_glb(plant: Plant) -> bytes:
    """Metres, y up. Each organ is a node named KIND_ID_CODE, and its mesh's extras hold its label."""
    mesh, labels = cut_out(plant.mesh).transformed(_Z_UP_TO_Y_UP / 1000), _labels(plant)
    shown = _colors(mesh)
    colors = _as_bytes(np.where(shown < 0.04045, shown / 12.92, ((shown + 0.055) / 1.055) ** 2.4))  # glTF's are linear
    faces = mesh.faces[np.argsort(mesh.faces[:, ORGAN], kind="stable")]
    ids, starts = np.unique(faces[:, ORGAN], return_index=True)
    scene = trimesh.Scene(metadata={"traits": dict(plant.traits)})
    for organ_id, own in zip(ids.tolist(), np.split(faces[:, CORNERS], starts[1:]), strict=False):
        used, corners = np.unique(own, return_inverse=True)
        label = labels.get(organ_id, {"kind": "unlabelled", "id": 0, "code": None})
        name = "_".join(str(label[key]) for key in ("kind", "id", "code") if label[key] is not None)
        scene.geometry[name] = trimesh.Trimesh(
            mesh.positions[used],
            corners.reshape(-1, 3),
            vertex_normals=mesh.vertices[used, NORMAL],
            vertex_colors=colors[used],
            metadata=label,
            process=False,
        )
        scene.graph.update(name, geometry=name)  # add_geometry would search all names each time
    return export_glb(scene, include_normals=True, tree_postprocessor=_add_material)


def encode_ply(plant: Plant) -> bytes:
    """Millimetres, z up. Faces and vertices carry `organ` and `part` numbers, which header comments name."""
    mesh = cut_out(plant.mesh)
    by_face: dict[str, Any] = {"organ": mesh.faces[:, ORGAN], "part": mesh.faces[:, PART]}
    by_vertex: dict[str, Any] = {name: np.zeros(len(mesh.vertices), np.int32) for name in by_face}
    for name, values in by_face.items():
        by_vertex[name][mesh.faces[:, CORNERS]] = values[:, None]
    model = trimesh.Trimesh(
        mesh.positions,
        mesh.faces[:, CORNERS],
        vertex_normals=mesh.vertices[:, NORMAL],
        vertex_colors=_as_bytes(_colors(mesh)),
        face_attributes=by_face,
        vertex_attributes=by_vertex,
        process=False,
    )
    comments = ["unit mm", *(f"part {number} {CLASS_NAMES[number]}" for number in np.unique(by_face["part"]))]
    comments += [f"organ {key} {label['kind']} {label['code'] or ''}".strip() for key, label in _labels(plant).items()]
    opening, element, rest = export_ply(model, vertex_normal=True).partition(b"element ")
    return opening + "".join(f"comment {line}\n" for line in comments).encode("ascii", "replace") + element + rest


def _labels(plant: Plant) -> dict[int, dict[str, Any]]:
    """Each organ's label by id, without the keys that describe an image."""
    organs = describe_organs(plant, np.zeros((plant.highest_id() + 1, 5), int), None, {})
    return {organ["id"]: {key: organ[key] for key in organ if key not in ("area", "bbox")} for organ in organs}


def _colors(mesh: Mesh) -> np.ndarray:
    """(V, 3): vertex colours, times the mean of their textures."""
    gains = [np.ones(3) if m.texture is None else m.texture.pixels.mean(axis=(0, 1)) / 128 for m in mesh.materials]
    material = np.zeros(len(mesh.vertices), int)
    material[mesh.faces[:, CORNERS]] = mesh.faces[:, MATERIAL, None]
    return np.clip(mesh.vertices[:, COLOR] * np.array(gains)[material], 0, 1)


def _as_bytes(colors: np.ndarray) -> np.ndarray:
    return np.rint(255 * colors).astype(np.uint8)


def _add_material(tree: dict[str, Any]) -> None:
    tree["materials"] = [_MATERIAL]
    for mesh in tree["meshes"]:
        for primitive in mesh["primitives"]:
            primitive["material"] = 0
