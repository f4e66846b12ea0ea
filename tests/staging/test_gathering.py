from dataclasses import replace

import numpy as np
import pytest

from synthplants import Pipeline
from synthplants.core.mesh import COLOR, CORNERS, NORMAL, ORGAN, PIECE, rotation_z
from synthplants.staging.gathering import gather


@pytest.fixture(scope="module")
def rosette():
    plant = Pipeline(["size=32", "plant.leaf_count=5"]).plant(0)
    (leaves,) = plant.organs
    lines = np.stack([leaves.base, leaves.tip], axis=1)
    leaves = replace(leaves, blade_base=(leaves.base + leaves.tip) / 2, centre_lines=lines)
    return replace(plant, organs=(leaves,), traits={**plant.traits, "height_mm": 10.0, "leaf_area_mm2": 100.0})


@pytest.fixture(scope="module")
def medicago():
    return Pipeline(["size=32", "plant=medicago", "plant.day=20"]).plant(0)


def column(plant, number, read):
    """One column of the organs of the plant of this number, by id."""
    ids = np.concatenate([group.ids[group.fields["plant"] == number] for group in plant.organs])
    values = np.concatenate([np.asarray(read(group))[group.fields["plant"] == number] for group in plant.organs])
    return values[np.argsort(ids)]


@pytest.mark.parametrize("numbering", ["packed", "after_first", "dealt"])
def test_species_and_copies_keep_their_own_organs(rosette, medicago, numbering):
    plants = [medicago, rosette, medicago, rosette, medicago]
    whole = gather(
        [medicago, rosette],
        which=[0, 1, 0, 1, 0],
        turns=np.array([rotation_z(k) for k in range(5)]),
        shifts=np.outer(1000 * np.arange(5), (1, 0, 0)),
        roles=[1, 2, 1, 2, 1],
        numbering=numbering,
    )
    whole.mesh.check()
    ids = np.concatenate([group.ids for group in whole.organs])
    assert len(set(ids.tolist())) == len(ids) == sum(len(group.ids) for plant in plants for group in plant.organs)
    assert len(whole.mesh.materials) == len(rosette.mesh.materials) + len(medicago.mesh.materials)
    assert len(whole.tallies["metamer"]) == 3 * len(medicago.tallies["metamer"])

    owner = np.zeros(ids.max() + 1, int)
    for group in whole.organs:
        owner[group.ids] = group.fields["plant"]
        assert (np.rint(group.tip[:, 0] / 1000) + 1 == group.fields["plant"]).all()
    for group in whole.organs:
        assert (owner[group.parent] == group.fields["plant"])[group.parent > 0].all()
    faces = whole.mesh.faces
    standing_at = np.rint(whole.mesh.positions[faces[:, 0], 0] / 1000).astype(int) + 1
    assert (owner[faces[:, ORGAN]] == standing_at).all()
    pieces = np.unique(np.column_stack([faces[:, PIECE], standing_at])[faces[:, PIECE] > 0], axis=0)
    assert len(pieces) == len(set(pieces[:, 0].tolist())) > 3

    individuals = whole.individuals()
    assert individuals.species == [plant.traits["species"] for plant in plants]
    assert individuals.roles.tolist() == [1, 2, 1, 2, 1]
    assert individuals.stems[:, 0].tolist() == [0, 1000, 2000, 3000, 4000]
    if numbering == "packed":
        assert sorted(ids.tolist()) == list(range(1, len(ids) + 1))
    if numbering == "after_first":
        own_ids = np.sort(np.concatenate([group.ids for group in medicago.organs]))
        assert (column(whole, 1, lambda group: group.ids) == own_ids).all()


def test_a_scaled_and_turned_copy_has_its_own_measures_and_points(rosette):
    turn, shift = 2 * rotation_z(np.pi / 2), np.array([5.0, 6, 7])
    whole = gather(
        [rosette],
        which=[0, 0],
        turns=[np.eye(3), turn],
        shifts=[(0, 0, 0), shift],
        tints=[(1, 1, 1), (1, 0.5, 1)],
        traits=[{}, {"position_mm": [5, 6, 7]}],
    )
    (leaves,), moved = rosette.organs, rosette.moved(turn, shift)
    by_id = np.argsort(leaves.ids)
    for points in ("base", "tip", "blade_base", "centre_lines"):
        found = column(whole, 2, lambda group, points=points: getattr(group, points))
        np.testing.assert_allclose(found, getattr(moved.organs[0], points)[by_id], atol=1e-4)
    lengths, azimuths = (column(whole, 2, lambda g, n=name: g.fields[n]) for name in ("length_mm", "azimuth_deg"))
    np.testing.assert_allclose(lengths, 2 * leaves.fields["length_mm"][by_id])
    np.testing.assert_allclose(azimuths, (leaves.fields["azimuth_deg"][by_id] + 90) % 360, atol=1e-3)
    first, second = whole.traits["plants"]
    assert (first["height_mm"], second["height_mm"], second["leaf_area_mm2"]) == (10, 20, 400)
    assert second["position_mm"] == [5, 6, 7]
    copy = whole.mesh.vertices[whole.mesh.faces[len(rosette.mesh.faces) :, CORNERS]]
    expected = moved.mesh.vertices[rosette.mesh.faces[:, CORNERS]]
    np.testing.assert_allclose(copy[..., : NORMAL.stop], expected[..., : NORMAL.stop], atol=1e-4)
    np.testing.assert_allclose(copy[..., COLOR], expected[..., COLOR] * (1, 0.5, 1))


def test_a_tilted_copy_is_as_high_as_its_highest_point(rosette):
    on_its_side = np.array([[1.0, 0, 0], [0, 0, -1], [0, 1, 0]])
    (traits,) = gather([rosette], turns=[on_its_side], shifts=[(0, 0, 50)]).traits["plants"]
    assert traits["height_mm"] == pytest.approx(rosette.mesh.bounds()[1, 1], abs=1e-3)


def test_no_copies_make_a_plant_that_still_counts_their_kinds(rosette):
    bare = gather([rosette], which=[])
    assert (bare.individuals().species, bare.traits, len(bare.mesh.faces)) == ([], {"plants": []}, 0)
    assert {kind: len(ids) for kind, ids in bare.ids_by_kind().items()} == {"leaf": 0}
    assert all(len(column) == 0 for column in bare.organs[0].fields.values())
