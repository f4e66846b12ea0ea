"""The wheat ear's shape and labels."""

import json

import numpy as np
import pytest

from synthplants import Pipeline
from synthplants.config.settings import rules_of
from synthplants.core.mesh import ORGAN, PART
from synthplants.core.parts import Part
from synthplants.plants.wheat import Wheat

BREAD = "plant.species=bread"
STRAIGHT = ("plant.irregularity=0", "plant.nod=0", "plant.stalk_bend=0", "plant.twist=0", "plant.ripeness=1")


def ears(*overrides):
    return Pipeline(["plant=wheat", *overrides])


def points(plant, organ, *parts):
    faces = plant.mesh.faces
    return plant.mesh.positions[np.unique(faces[(faces[:, ORGAN] == organ) & np.isin(faces[:, PART], parts), :3])]


def bodies(plant, organ, part):
    """How many separate surfaces one part of an organ has."""
    faces = plant.mesh.faces
    corners = faces[(faces[:, ORGAN] == organ) & (faces[:, PART] == part), :3]
    label = np.arange(len(plant.mesh.vertices))
    while (label[corners].min(axis=1) != label[corners].max(axis=1)).any():
        np.minimum.at(label, corners, label[corners].min(axis=1, keepdims=True))
    return len(np.unique(label[corners]))


def test_each_node_has_one_spikelet_of_two_to_five_florets_between_two_glumes():
    pipeline, seen = ears("size=32", BREAD, "plant.hair_mm=0"), set()
    for plant in map(pipeline.plant, range(8)):
        _, nodes, spikelets = plant.organs
        np.testing.assert_array_equal(spikelets.parent, nodes.ids)
        for organ, fertile, florets in zip(
            spikelets.ids, *map(spikelets.fields.get, ("fertile", "florets")), strict=True
        ):
            assert bodies(plant, organ, Part.GRAIN if fertile else Part.STERILE_FLORET) == florets
            assert bodies(plant, organ, Part.GLUME) == 4  # each glume and its beak
            seen.add(florets)
    assert seen == {2, 3, 4, 5}


def test_spikelets_alternate_and_the_terminal_one_is_turned_across_them():
    pipeline, widths = ears(*STRAIGHT, BREAD, "plant.florets=4", "plant.sterile=0"), []
    for plant in map(pipeline.plant, range(10)):
        spikelets = plant.organs[2]
        side = np.sign(spikelets.tip[:-1, 0])
        assert (side[1:] == -side[:-1]).all()
        np.testing.assert_allclose(spikelets.tip[-1, :2], 0, atol=1e-6)
        widths.append([np.ptp(points(plant, spikelets.ids[k], Part.GRAIN), axis=0)[:2] for k in (6, -1)])
    (middle_x, middle_y), (terminal_x, terminal_y) = np.mean(widths, axis=0)
    assert middle_y > 1.3 * middle_x and terminal_x > 1.2 * terminal_y


def test_the_sterile_spikelets_are_the_lowest_and_are_small_and_awnless():
    plant = ears(*STRAIGHT, "plant.sterile=3", "plant.spikelets=18", "plant.awns=awned").plant(0)
    fields = plant.organs[2].fields
    assert fields["fertile"].tolist() == [False] * 3 + [True] * 15
    assert fields["length_mm"][:3].max() < fields["length_mm"][5:12].min()
    assert not fields["awn_mm"][:3].any() and fields["awn_mm"][3:].all()
    assert len(plant.tallies["fertile_spikelet"]) == 15


@pytest.mark.parametrize(("awns", "least", "most"), [("awned", 40, 62), ("tipped", 8, 19), ("awnless", 0, 0)])
def test_awns_are_as_long_as_their_labels(awns, least, most):
    combed = ("plant.awn_mm=60", "plant.awn_disorder=0", "plant.awn_curve=0", "plant.broken_awns=0")
    plant = ears(*STRAIGHT, *combed, f"plant.awns={awns}").plant(0)
    spikelets = plant.organs[2]
    assert least <= spikelets.fields["awn_mm"].max() <= most
    assert (plant.mesh.faces[:, PART] == Part.AWN).any() == (awns != "awnless")
    if awns != "awnless":
        awn, floret = (points(plant, spikelets.ids[-1], part)[:, 2].max() for part in (Part.AWN, Part.GRAIN))
        assert awn - floret == pytest.approx(spikelets.fields["awn_mm"][-1], abs=3.5)


def test_from_the_side_every_spikelet_shows_without_its_awns():
    pipeline = ears("size=256", "camera.fill=0.9", "camera.elevation=90", "scene.turn=0", "scene.quarter_turn=0")
    for sample in map(pipeline.sample, range(10)):
        json.dumps([sample.organs, sample.traits], allow_nan=False)
        assert sample.counts["spikelet"] == sample.counts["node"]
        assert ((sample.instances > 0) == (sample.classes > 0)).all()
        husks = np.isin(sample.classes, (Part.GLUME, Part.GRAIN, Part.STERILE_FLORET))
        spikelets = {organ.id for organ in sample.organs if organ.kind == "spikelet"}
        assert set(sample.instances[husks].tolist()) == spikelets
        assert set(sample.instances[sample.classes == Part.AWN].tolist()) <= spikelets


def test_lax_ears_are_longer_than_compact_ones():
    lax, compact = (
        ears(f"plant.preset={form}", "plant.spikelets=20", *STRAIGHT).plant(0) for form in ("lax", "compact")
    )
    for plant in (lax, compact):
        nodes = plant.organs[1]
        assert nodes.tip[-1, 2] - nodes.base[0, 2] == pytest.approx(plant.traits["rachis_mm"], abs=0.01)
    assert lax.traits["rachis_mm"] > 100 and compact.traits["rachis_mm"] < 80


def test_detail_changes_no_label():
    coarse, fine = (ears(f"size={size}") for size in (32, 2048))
    for index in range(4):
        a, b = coarse.plant(index), fine.plant(index)
        assert len(a.mesh.faces) < len(b.mesh.faces)
        np.testing.assert_array_equal(a.organs[2].tip, b.organs[2].tip)
        np.testing.assert_equal(a.organs[2].fields, b.organs[2].fields)


def test_an_ear_ripens_with_the_same_organs():
    pipeline = ears("plant.ripeness=1", "size=96", "camera=clean", "scene=black")
    young, ripe = (pipeline.growth(0, progress) for progress in (0.1, 1.0))
    assert [(o.id, o.get("florets")) for o in young.organs] == [(o.id, o.get("florets")) for o in ripe.organs]
    (red, green, _), (ripe_red, ripe_green, _) = (s.image[s.classes == Part.GRAIN].mean(axis=0) for s in (young, ripe))
    assert red < green and ripe_red > ripe_green


def test_the_ends_of_every_range_give_a_finite_mesh():
    bounded = {name: rule.bounds for name, rule in rules_of(Wheat).items() if rule.bounds}
    pipeline = ears("size=32", *(f"plant.{name}=oneof({b.low},{b.high})" for name, b in bounded.items()))
    for index in range(50):
        assert np.isfinite(pipeline.plant(index).mesh.vertices).all()
        pipeline.sample(index)
