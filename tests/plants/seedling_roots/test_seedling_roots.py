"""A seedling's roots: their architecture, their growth and their RSML."""

from xml.etree import ElementTree

import numpy as np
import pytest

from synthplants import SynthplantsError
from synthplants.core.mesh import CORNERS, ORGAN

PRESETS = ("cereal", "maize", "rapeseed", "legume", "arabidopsis")
BRANCHED = ["plant.day=9", "plant.laterals_per_cm=2", "plant.lateral_delay_days=2", "plant.fine_roots_per_cm=1"]


@pytest.fixture
def grow(quick_pipeline):
    def grown(*overrides, index=0, progress=1.0):
        return quick_pipeline(["plant=seedling_roots", *overrides]).plant(index, progress)

    return grown


def roots(plant):
    """Each root's order, parent, length and centre line, by id."""
    return {
        int(own): (int(order), int(parent), length, line)
        for group in plant.organs
        if group.kind.endswith("_root")
        for own, order, parent, length, line in zip(
            group.ids, group.fields["order"], group.parent, group.fields["length_mm"], group.centre_lines, strict=True
        )
    }


def length_of(line):
    return np.linalg.norm(np.diff(line, axis=0), axis=1).sum()


def distances_to(line, points):
    start, step = line[:-1], np.diff(line, axis=0)
    share = np.clip(((points[:, None] - start) * step).sum(-1) / ((step * step).sum(-1) + 1e-12), 0, 1)
    return np.linalg.norm(start + share[..., None] * step - points[:, None], axis=-1).min(axis=1)


@pytest.mark.parametrize("preset", PRESETS)
def test_a_centre_line_has_the_roots_length_starts_on_its_parent_and_lies_in_its_mesh(grow, preset):
    plant = grow(f"plant.preset={preset}", *BRANCHED, progress=0.9)
    found, mesh = roots(plant), plant.mesh
    assert plant.traits["root_length_mm"] == pytest.approx(sum(root[2] for root in found.values()), abs=1e-3)
    widest = plant.organs[2].fields["diameter_mm"].max()
    for own, (order, parent, length, line) in found.items():
        assert length_of(line) == pytest.approx(length, rel=0.01)
        assert (parent == 0) == (order == 0)
        if parent:
            assert found[parent][0] == order - 1 and distances_to(found[parent][3], line[:1]) < 0.15
        skin = mesh.positions[np.unique(mesh.faces[mesh.faces[:, ORGAN] == own, CORNERS])]
        assert distances_to(line, skin).max() < widest / 2 + 0.15
    assert {root[0] for root in found.values()} >= {0, 1}


def test_the_settings_give_the_number_and_length_of_roots(grow):
    plant = grow("plant.preset=cereal", "plant.seminal_roots=4", "plant.day=4", "plant.growth_mm_per_day=15")
    axes = plant.organs[2]
    assert list(axes.code_list()) == ["P", "S1", "S2", "S3", "S4"] and axes.fields["length_mm"][0] == pytest.approx(60)
    # 18 days at 20 mm make a branching zone of 36 cm.
    tap = ["plant.preset=rapeseed", "plant.day=20", "plant.growth_mm_per_day=20", "plant.lateral_delay_days=2"]
    counts = [len(grow(*tap, "plant.laterals_per_cm=5", index=k).ids_by_kind()["lateral_root"]) for k in range(5)]
    assert np.mean(counts) == pytest.approx(180, rel=0.12)


def test_a_root_keeps_its_id_and_its_path_as_it_grows(grow):
    old = roots(grow("plant.preset=rapeseed", *BRANCHED))
    for progress in (0.001, 0.4, 0.8):
        young = roots(grow("plant.preset=rapeseed", *BRANCHED, progress=progress))
        assert 0 < len(young) < len(old)
        for own, (order, parent, length, line) in young.items():
            assert (order, parent) == old[own][:2] and length < old[own][2] and (not parent or parent in young)
            assert distances_to(old[own][3], line).max() < 1e-6


def test_rsml_holds_every_seminal_root_and_its_laterals(grow):
    plant = grow("plant.preset=cereal", "plant.seminal_roots=3", *BRANCHED)
    document, found = ElementTree.fromstring(plant.documents[".rsml"]()), roots(plant)
    assert [root.get("label") for root in document.findall("scene/plant/root")] == ["P", "S1", "S2", "S3"]
    terms = [root.get("accession") for root in document.findall("scene/plant/root")]
    assert terms == ["PO:0020127", *["PO:0000046"] * 3]  # the Plant Ontology's primary and seminal root
    elements = {int(root.get("id")): root for root in document.iter("root")}
    assert elements.keys() == found.keys()
    for own, (_, parent, length, _) in found.items():
        line = [[float(point.get(axis)) for axis in "xyz"] for point in elements[own].find("geometry/polyline")]
        assert length_of(np.array(line)) == pytest.approx(length, abs=0.01)
        assert not parent or elements[own] in list(elements[parent])


def test_hairs_carry_no_label_and_can_be_left_out(grow):
    hairy, bare = (grow("plant.day=4", "plant.hair_cover=0.8", f"plant.hair_mm={mm}").mesh.faces for mm in (1, 0))
    assert bare[:, ORGAN].all() and (hairy[:, ORGAN] > 0).sum() == len(bare) < len(hairy)


def test_too_many_roots_is_an_error_that_names_the_keys(grow):
    dense = ["plant.laterals_per_cm=15", "plant.fine_roots_per_cm=10", "plant.lateral_growth=1"]
    with pytest.raises(SynthplantsError, match=r"plant\.fine_roots_per_cm"):
        grow("plant.preset=rapeseed", "plant.day=40", "plant.growth_mm_per_day=40", *dense)
