from itertools import combinations

import numpy as np
import pytest

from synthplants import Pipeline
from synthplants.core.mesh import ORGAN, PART
from synthplants.core.parts import Part


def blade_heights(plant, side=80):
    """(n, side * side): the top of each blade under a grid of vertical rays, NaN where they miss it."""
    low, high = plant.mesh.bounds()
    rays = np.stack(np.meshgrid(*np.linspace(low[:2], high[:2], side).T), axis=-1).reshape(-1, 2)
    faces, ids = plant.mesh.faces, plant.organs[0].ids
    heights = np.full((len(ids), len(rays)), np.nan)
    for row, organ_id in zip(heights, ids, strict=True):
        corners = plant.mesh.positions[faces[(faces[:, ORGAN] == organ_id) & (faces[:, PART] == Part.BLADE), :3]]
        flat = corners[..., :2].reshape(-1, 2)
        near = np.flatnonzero(((rays >= flat.min(axis=0)) & (rays <= flat.max(axis=0))).all(axis=1))
        edges = corners[:, 1:] - corners[:, :1]
        seen = np.abs(np.linalg.det(edges[..., :2])) > 1e-9
        weights = (rays[near] - corners[seen, :1, :2]) @ np.linalg.inv(edges[seen, :, :2])
        inside = (weights[..., 0] >= 0) & (weights[..., 1] >= 0) & (weights[..., 0] + weights[..., 1] <= 1)
        height = corners[seen, :1, 2] + (weights @ edges[seen, :, 2:])[..., 0]
        row[near] = np.fmax.reduce(np.where(inside, height, np.nan), axis=0)
    return heights


def crossing_pairs(*overrides, count):
    """Pairs of blades whose order flips within their overlap, and all pairs that overlap."""
    pipeline, crossing, overlapping = Pipeline(overrides), 0, 0
    for index in range(count):
        for older, younger in combinations(blade_heights(pipeline.plant(index)), 2):
            over, under = (younger > older).sum(), (younger < older).sum()
            overlapping += over + under > 1
            crossing += over > 0 and under > 0
    return crossing, overlapping


def test_leaves_rest_on_each_other():
    crowded = [
        "plant=arabidopsis",
        "plant.leaf_count=14",
        "plant.habit=0.4",
        "plant.dwarfism=0",
        "plant.twist=28",
        "plant.irregularity=1.9",
    ]
    crossing, overlapping = crossing_pairs(*crowded, "plant.resting=false", count=8)
    assert crossing > 0.08 * overlapping
    crossing, overlapping = crossing_pairs(*crowded, count=16)
    assert overlapping > 300 and crossing < 0.02 * overlapping  # coarse blades miss a few, in plants this twisted


def test_a_lifted_leaf_keeps_its_shape_and_its_labels_follow():
    base = [
        "plant=arabidopsis",
        "plant.leaf_count=20",
        "plant.holes=0",
        "plant.habit=0.4",
        "plant.inclination_sd=15",
        "plant.irregularity=1.5",
    ]
    free, rested = (Pipeline([*base, f"plant.resting={on}"]).plant(1) for on in ("false", "true"))
    before, after = free.organs[0], rested.organs[0]
    swing = after.fields["inclination_deg"] - before.fields["inclination_deg"]
    assert swing.max() > 3
    for k, organ_id in enumerate(after.ids):
        faces = free.mesh.faces
        blade = np.unique(faces[(faces[:, ORGAN] == organ_id) & (faces[:, PART] == Part.BLADE), :3])
        was, now = free.mesh.positions[blade] - before.base[k], rested.mesh.positions[blade] - after.base[k]
        assert np.linalg.norm(now, axis=1) == pytest.approx(np.linalg.norm(was, axis=1), abs=1e-3)
        assert np.linalg.norm(rested.mesh.positions[blade] - after.tip[k], axis=1).min() < 1e-4
        azimuth = np.radians(after.fields["azimuth_deg"][k])
        upright_plane = np.array([np.cos(azimuth), np.sin(azimuth), 1j])
        turn = (now[-1] @ upright_plane) / (was[-1] @ upright_plane)
        assert np.angle(turn, deg=True) == pytest.approx(swing[k], abs=0.01)


def test_where_leaves_rest_does_not_depend_on_the_size_of_the_picture():
    small, large = (Pipeline(["plant=arabidopsis", "plant.inclination_sd=15", f"size={size}"]) for size in (32, 1024))
    for index in range(3):
        assert small.plant(index).organs[0].tip == pytest.approx(large.plant(index).organs[0].tip, abs=1e-4)
