"""Lift the depth of four views to one labelled point cloud: python examples/point_cloud.py [OUT.ply]

Every point is then compared with the mesh of the organ whose id it carries.
"""

import sys

import numpy as np
import torch
import trimesh
from torch.utils.data import DataLoader

from synthplants.datasets import SyntheticDataset

CONFIG = ["plant=maize", "plant.leaf_count=6", "scene=black", "camera=side", "size=160", "views=4"]
POINTS_CHECKED = 20  # for each organ


def lift(depth: torch.Tensor, intrinsics: torch.Tensor, world_to_camera: torch.Tensor, projection: str) -> torch.Tensor:
    """(H, W, 3): the place in the world, in mm, of what each pixel shows."""
    rows, columns = torch.meshgrid(torch.arange(depth.shape[0]), torch.arange(depth.shape[1]), indexing="ij")
    pixel_centres = torch.stack([columns, rows], dim=-1) + 0.5
    sideways = (pixel_centres - intrinsics[:2, 2]) / intrinsics.diagonal()[:2]
    if projection == "perspective":
        sideways = sideways * depth[..., None]
    in_camera = torch.cat([sideways, depth[..., None]], dim=-1)
    return (in_camera - world_to_camera[:3, 3]) @ world_to_camera[:3, :3]


def distance_to_mesh(point: np.ndarray, triangles: np.ndarray) -> float:
    nearest = trimesh.triangles.closest_point(triangles, np.tile(point, (len(triangles), 1)))
    return float(np.nanmin(np.linalg.norm(nearest - point, axis=1)))


def main(out: str | None) -> None:
    dataset = SyntheticDataset(CONFIG, length=4, targets=["depth", "instances", "camera", "plant_index"])
    batch = next(iter(DataLoader(dataset, batch_size=4)))
    camera, on_plant = batch["camera"], batch["instances"] > 0
    assert batch["plant_index"].unique().numel() == 1  # views of one plant share their world and their organ ids
    views = map(lift, batch["depth"], camera["intrinsics"], camera["world_to_camera"], camera["projection"])
    points, organs = torch.stack(list(views))[on_plant].numpy(), batch["instances"][on_plant].numpy()
    if out:
        colors = (255 * batch["image"].permute(0, 2, 3, 1)[on_plant]).byte().numpy()
        cloud = trimesh.Trimesh(
            points, vertex_colors=colors, vertex_attributes={"organ": organs.astype(np.int32)}, process=False
        )
        cloud.export(out)

    mesh, distances = dataset.pipeline.plant(0).mesh, []
    for organ in np.unique(organs):
        # A face's row holds its three vertices and then its organ's id.
        triangles = mesh.positions[mesh.faces[mesh.faces[:, 3] == organ, :3]].astype(float)
        own = np.random.default_rng(0).permutation(points[organs == organ])[:POINTS_CHECKED]
        distances += [distance_to_mesh(point, triangles) for point in own]
    print(
        f"{len(points)} points on {len(np.unique(organs))} organs; farthest from its organ, in mm: {max(distances):.4f}"
    )


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else None)
