"""The shared builders and the blur against formulas."""

import numpy as np
import pytest
import trimesh

from synthplants import SynthplantsError
from synthplants.core.material import MATTE
from synthplants.core.mesh import CORNERS, NORMAL, ORGAN, merge
from synthplants.extend import arcs, blade_tips, blades, ellipsoids, heading, tubes
from synthplants.imaging.blur import blur
from synthplants.organs.tubes import uneven_tubes

ORIGIN, X, Z = np.zeros((1, 3)), (1.0, 0.0, 0.0), (0.0, 0.0, 1.0)


def solid(mesh):
    return trimesh.Trimesh(mesh.positions, mesh.faces[:, CORNERS], process=False)


@pytest.mark.parametrize("pose", [{}, {"fold": 0.7}], ids=["flat", "folded"])
def test_a_plain_blade_has_an_ellipses_area(pose):
    mesh = blades(ORIGIN, X, Z, 20, 8, color=0.5, rows=80, **pose)
    assert solid(mesh).area == pytest.approx(np.pi * 10 * 4, rel=0.01)


def test_a_drooping_midrib_is_a_circular_arc():
    mesh = blades(ORIGIN, X, Z, 10 * np.pi / 2, 4, color=0.5, droop=np.pi / 2)
    assert blade_tips(mesh, 10, 5)[0] == pytest.approx([10, 0, -10], abs=1e-4)


def test_each_shape_takes_its_own_values():
    mesh = blades(np.zeros((2, 3)), X, Z, [5, 9], 2, color=0.5, organ=[4, 7])
    reach = [mesh.positions[mesh.faces[mesh.faces[:, ORGAN] == organ, CORNERS], 0].max() for organ in (4, 7)]
    assert reach == pytest.approx([5, 9])


def test_a_tube_is_a_cylinder_with_outward_normals():
    mesh = tubes(np.array([[[0.0, 0, 0], [0, 0, 10]]]), 2, color=0.5, sides=64)
    assert solid(mesh).area == pytest.approx(2 * np.pi * 2 * 10, rel=1e-3)
    assert mesh.vertices[:, NORMAL] == pytest.approx(mesh.positions * (0.5, 0.5, 0), abs=1e-5)


def test_an_ellipsoid_has_its_volume():
    mesh = ellipsoids(ORIGIN, X, 10, 4, color=0.5, flatten=0.5, rings=60, sides=60)
    assert abs(solid(mesh).volume) == pytest.approx(4 / 3 * np.pi * 5 * 2 * 1, rel=0.01)


def test_arcs_have_their_length_and_end_in_their_heading():
    azimuth, pitch, droop, sway = np.random.default_rng(0).uniform(-1.4, 1.4, (4, 20))
    steps = np.diff(arcs(np.zeros(3), azimuth, pitch, 7, droop=droop, sway=sway, points=1001), axis=1)
    assert np.linalg.norm(steps, axis=2).sum(axis=1) == pytest.approx(7, rel=1e-5)
    assert steps[:, -1] / 0.007 == pytest.approx(heading(azimuth + sway, pitch - droop)[0], abs=2e-3)


@pytest.mark.parametrize("grid", [{"rows": 1}, {"columns": 4}, {"columns": 1}])
def test_an_impossible_grid_is_refused(grid):
    with pytest.raises(SynthplantsError, match="columns"):
        blades(ORIGIN, X, Z, 1, 1, color=0.5, **grid)


@pytest.mark.parametrize(("shape", "sides"), [((1, 1, 3), 5), ((1, 4, 2), 5), ((4, 3), 5), ((1, 4, 3), 1)])
def test_an_impossible_tube_is_refused(shape, sides):
    with pytest.raises(SynthplantsError, match="Tubes need"):
        tubes(np.zeros(shape), 1, color=0.5, sides=sides)


def test_blur_spreads_a_point_into_a_gaussian_and_keeps_an_even_picture():
    point = np.zeros((21, 31, 2), np.float32)
    point[10, 15, 1] = 1
    y, x = np.mgrid[-10:11, -15:16]
    assert blur(point.copy(), 2.0)[..., 1] == pytest.approx(np.exp(-(x**2 + y**2) / 8) / (8 * np.pi), abs=5e-4)
    assert not blur(point, 2.0)[..., 0].any()
    assert blur(np.full((3, 2, 3), 7, np.float32), 5.0) == pytest.approx(7)


def flat_blade(**shape):
    """(rows, columns, 3): a blade 10 mm long and 8 wide, along x."""
    mesh = blades(np.zeros((1, 3)), (1, 0, 0), (0, 0, 1), 10, 8, color=(0, 1, 0), rows=201, columns=21, **shape)
    return mesh.positions.reshape(201, 21, 3)


def test_round_lobes_pass_the_midrib_by_what_is_asked():
    points = flat_blade(notch=0.3, heart=0.1, round_lobes=True)
    assert points[[0, -1], 10, 0] == pytest.approx([0, 10], abs=1e-4)
    assert (points[..., 0].min(), points[..., 0].max()) == pytest.approx((-1, 13), abs=0.01)
    assert np.ptp(points[..., 1]) == pytest.approx(8, abs=0.01)


def test_a_roll_turns_only_its_own_margin_under():
    plain, rolled = flat_blade(), flat_blade(left_roll=3)
    on_left = plain[..., 1] > 1e-4
    assert rolled[~on_left] == pytest.approx(plain[~on_left], abs=1e-3)
    assert rolled[on_left][:, 2].min() < -1 and rolled[..., 1].max() < 3.5


@pytest.mark.parametrize("sides", [2, 5])
def test_uneven_tubes_are_those_that_would_be_built_one_by_one(sides):
    rng, points = np.random.default_rng(0), np.array([4, 2, 7])
    paths, radii = [rng.random((count, 3)) for count in points], [rng.random(count) for count in points]
    singly = [tubes(paths[k][None], radii[k], color=0.5, organ=k + 1, part=2, sides=sides) for k in range(3)]
    rings = np.concatenate(paths), np.concatenate(radii), np.full((13, 3), 0.5)
    together = uneven_tubes(points, *rings, organ=[1, 2, 3], part=2, up=Z, sides=sides, material=MATTE)
    assert (together.vertices == merge(singly).vertices).all()
    assert (together.faces[:, :5] == merge(singly).faces[:, :5]).all()
