"""The species of wheat, and the pigments, wax and hairs of their husks."""

from collections import Counter

import numpy as np
import pytest

from synthplants import Pipeline
from synthplants.core.mesh import COLOR, ORGAN, PART
from synthplants.core.parts import Part
from synthplants.errors import ConfigError

SPECIES = ("bread", "durum", "spelt", "emmer", "einkorn")
STRAIGHT = [f"plant.{name}=0" for name in ("irregularity", "nod", "stalk_bend", "twist")]
UNCOLORED = [f"plant.{name}=0" for name in ("redness", "blackness", "awn_blackness", "wax")]


def ears(*overrides):
    return Pipeline(["plant=wheat", "size=32", *overrides])


def vertices(plant, *parts):
    faces = plant.mesh.faces
    return plant.mesh.vertices[np.unique(faces[np.isin(faces[:, PART], parts), :3])]


@pytest.fixture(scope="module")
def mixture():
    return list(map(ears(*STRAIGHT, "plant.ripeness=1").plant, range(160)))


def of(mixture, species):
    return [plant for plant in mixture if plant.traits["wheat_species"] == species]


def test_the_default_mixes_all_species_densities_and_awns(mixture):
    species = Counter(plant.traits["wheat_species"] for plant in mixture)
    assert set(species) == set(SPECIES) and species.most_common(1)[0][0] == "bread"
    assert {plant.traits["species"] for plant in mixture} == {"wheat"}
    assert {plant.traits["form"] for plant in mixture} == {"lax", "common", "compact", "club"}
    assert {plant.traits["awns"] for plant in mixture} == {"awned", "tipped", "awnless"}
    counts = [len(plant.organs[2].ids) for plant in mixture]
    assert min(counts) <= 15 and 32 <= max(counts) <= 35


def test_each_species_has_the_marks_that_botanists_know_it_by(mixture):
    def median(species, measure):
        return np.median([measure(plant) for plant in of(mixture, species)])

    def flatness(plant):
        side, face, _ = np.ptp(vertices(plant, Part.GRAIN, Part.GLUME)[:, :3], axis=0)
        return side / face

    def longest_awn(plant):
        return plant.organs[2].fields["awn_mm"].max()

    assert all((plant.organs[2].fields["florets"] == 1).all() for plant in of(mixture, "einkorn"))
    assert median("emmer", lambda plant: np.median(plant.organs[2].fields["florets"])) == 2
    assert min(median("einkorn", flatness), median("emmer", flatness)) > 1.2 > median("bread", flatness)
    internodes = {species: median(species, lambda plant: plant.traits["internode_mm"]) for species in SPECIES}
    assert internodes["spelt"] > 5 > internodes["bread"] > internodes["durum"]
    assert median("durum", longest_awn) > 80 > median("bread", longest_awn)


def test_a_denser_ear_holds_its_spikelets_at_a_wider_angle(mixture):
    bread = of(mixture, "bread")
    angles = [plant.organs[2].fields["angle_deg"].max() for plant in bread]
    assert np.corrcoef(angles, [plant.traits["internode_mm"] for plant in bread])[0, 1] < -0.5


def test_a_users_value_wins_over_that_of_every_species():
    pipeline = ears("plant.spikelets=9", "plant.internode_mm=7", "plant.awns=awnless")
    for plant in map(pipeline.plant, range(12)):
        assert (len(plant.organs[2].ids), plant.traits["rachis_mm"], plant.traits["awns"]) == (9, 63, "awnless")


def test_one_species_range_can_be_changed_alone():
    pipeline = ears("plant.species=[spelt,durum]", "plant.by_species.spelt.spikelets=5")
    short = {(plant.traits["wheat_species"], len(plant.organs[2].ids) == 5) for plant in map(pipeline.plant, range(12))}
    assert short == {("spelt", True), ("durum", False)}


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("plant.species=rye", "bread, durum, spelt, emmer, einkorn"),
        ("plant.by_species.emmer.florets=9", r"plant\.by_species\.emmer\.florets=9"),
        ("plant.by_species.emmer.keel=species", r"plant\.by_species\.emmer\.keel=species refers to itself"),
    ],
)
def test_a_bad_species_setting_is_named(override, message):
    with pytest.raises(ConfigError, match=message):
        ears(override)


def test_a_file_that_names_no_species_gives_bread_wheat_in_its_own_colours():
    config = ears("plant.preset=common").config
    new = ("species", "by_species", "standoff", "glume_width", "shoulder", "keel", "base_taper", "hair_mm")
    for name in (*new, "redness", "blackness", "awn_blackness", "wax"):
        del config["plant"][name]
    older, plain = (
        Pipeline.from_config(config),
        ears("plant.preset=common", "plant.species=bread", *UNCOLORED, "plant.hair_mm=0"),
    )
    for index in range(8):
        np.testing.assert_array_equal(older.plant(index).mesh.vertices, plain.plant(index).mesh.vertices)


def test_pigments_colour_the_ripe_ear_and_leave_the_green_one():
    def colors(setting):
        pipeline = ears(*UNCOLORED, "plant.awns=awned", "plant.ripeness=1", "size=256", f"plant.{setting}")
        ripe, green = pipeline.plant(0), pipeline.plant(0, 0.2)
        # Margins, ends and beaks take no coat, so a glume's colour is that of its darker fifth.
        darker = [np.percentile(vertices(ripe, part)[:, COLOR], 20, axis=0) for part in (Part.GLUME, Part.AWN)]
        return *darker, green.mesh.vertices[:, COLOR]

    settings = ("wax=0", "redness=1", "blackness=1", "awn_blackness=1", "wax=1")
    glumes, awns, greens = zip(*map(colors, settings), strict=True)
    straw, red, black, under_black_awns, waxy = glumes
    assert red[0] / red[1] > 1.3 * straw[0] / straw[1]
    assert black.sum() < 0.6 * straw.sum() and awns[3].max() < 0.2 < awns[0].min()
    np.testing.assert_array_equal(under_black_awns, straw)
    assert waxy[2] / waxy[0] > 1.1 * straw[2] / straw[0]
    for green in greens[1:4]:
        np.testing.assert_array_equal(green, greens[0])


def test_hairs_belong_to_the_glumes_of_their_own_spikelet():
    bare, hairy = (ears(f"plant.hair_mm={mm}").plant(0) for mm in (0, 1))
    assert len(vertices(hairy, Part.GLUME)) > 1.5 * len(vertices(bare, Part.GLUME))
    assert len(vertices(hairy, Part.GRAIN, Part.AWN)) == len(vertices(bare, Part.GRAIN, Part.AWN))
    for organ in bare.organs[2].ids:
        own = [
            plant.mesh.positions[plant.mesh.faces[plant.mesh.faces[:, ORGAN] == organ, :3]] for plant in (bare, hairy)
        ]
        np.testing.assert_allclose(own[0].min(axis=(0, 1)), own[1].min(axis=(0, 1)), atol=2.5)


def test_the_rachis_shows_between_the_spikelets_of_spelt():
    def bare_share(species):
        view = ("size=192", "camera=clean", "camera.fill=0.9", "scene.turn=0", "scene.quarter_turn=0")
        pipeline = ears(*STRAIGHT, *view, "plant.awns=awnless", "plant.sterile=0", f"plant.species={species}")
        classes = np.array([pipeline.sample(index).classes for index in range(6)])
        return (classes == Part.RACHIS).sum() / np.isin(classes, (Part.GLUME, Part.GRAIN)).sum()

    assert bare_share("spelt") > 2 * bare_share("bread")
