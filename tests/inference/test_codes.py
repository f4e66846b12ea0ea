"""Organs' codes: how they are listed, chosen and written."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from synthplants import Pipeline, SynthplantsError
from synthplants.cli import main
from synthplants.config.building import build
from synthplants.inference import load_model
from synthplants.inference.models.instances import Instances
from synthplants.inference.models.instances.codes.naming import CodeReading, assign_codes
from synthplants.inference.models.instances.codes.outlines import LOG_AREA, outline_measures
from synthplants.inference.models.windows import Window
from synthplants.plants.medicago import parse_code
from synthplants.train.tasks.instances.codes import with_code_list

AUTO = build(Instances, {"view": "square", "codes": "auto"}, "model")


def right_and_all(model, samples):
    """The organs that were found with their true code, and all that were found. Cotyledons may change places."""
    right = found = 0
    for sample in samples:
        result, true = model.segment(sample.image), {organ.id: organ.code for organ in sample.organs}
        assert len({organ.code for organ in result.organs}) == result.count
        for organ in result.organs:
            code = true.get(np.bincount(sample.instances[result.labels == organ.id]).argmax(), "")
            right += organ.code == code or organ.code[0] == code[:1] == "C"
            found += 1
    return right, found


def test_the_shipped_rosette_knows_which_leaf_is_which():
    pipeline = Pipeline(["seed=31", "plant=brassica", "plant.leaf_count=[3,7]", "camera.fill=0.85", "scene=black"])
    right, found = right_and_all(load_model(), map(pipeline.sample, range(10)))
    assert found > 35 and right > 0.75 * found


def test_the_shipped_wheat_numbers_spikelets_from_the_base():
    plain = ["plant.species=bread", "plant.sterile=0", "scene.turn=0", "scene.quarter_turn=0", "camera.fill=0.9"]
    pipeline = Pipeline(["seed=31", "plant=wheat", "plant.awns=awnless", *plain, "size=384"])
    right, found = right_and_all(load_model("wheat"), map(pipeline.sample, range(4)))
    assert found > 50 and right > 0.6 * found


def test_segment_writes_the_codes_last(tmp_path):
    plain = ["plant=brassica", "plant.leaf_count=4", "scene=black", "camera=clean"]
    photo = str(tmp_path / "a.png")
    Image.fromarray(Pipeline(plain).sample(3).image).save(photo)
    for weights, codes in (("rosette", ["C1", "C2", "L1", "L2"]), ("soybean", [])):
        assert main(["segment", photo, "--weights", weights, "--px-per-mm", "2", "--out", str(tmp_path / weights)]) == 0
        header, *rows = csv.reader((tmp_path / weights / "organs.csv").read_text().splitlines())
        assert header[-2:] == ["area_mm2", "code"] and sorted(row[-1] for row in rows if row[-1]) == codes


def test_the_list_of_codes_is_the_species_own():
    def codes(kind, *overrides, settings=AUTO):
        return with_code_list(settings, [Pipeline([*overrides, "size=32"])], kind).codes

    assert codes("leaf", "plant.leaf_count=[3,5]") == ("C1", "C2", "L1", "L2", "L3")
    assert codes("spikelet", "plant=wheat", "plant.spikelets=11") == tuple(f"s{k}" for k in range(1, 12))
    assert codes("leaf", "plant=medicago", "plant.day=10")[:3] == ("m0.*", "m0.*", "m1.*")
    assert codes("leaf", settings=replace(AUTO, view="tiles")) is None
    with pytest.raises(SynthplantsError, match="whole plant"):
        replace(AUTO, view="tiles", codes=("L1",))


def test_no_code_is_given_twice():
    def reading(*probabilities, stage=9):
        return CodeReading(np.log(probabilities), stage)

    # Both would rather be L1, and the second has less to lose.
    assert assign_codes([reading(0.9, 0.1), reading(0.6, 0.4)], ["L1", "L2"]) == ["L1", "L2"]
    assert assign_codes([reading(0.5), reading(0.9)], ["L1"]) == ["", "L1"]
    leaves = [reading(0.5, 0.4, 0.1), reading(0.4, 0.5, 0.1), reading(0.1, 0.1, 0.8, stage=4)]
    codes = assign_codes(leaves, ["m0.*", "m0.*", "m1-2.*"])
    assert codes == ["m0.9", "m0", "m1-2.4"] and [parse_code(code).main for code in codes] == [0, 0, 1]


def test_outlines_are_measured_in_the_photograph_whatever_the_view_magnifies():
    labels = Pipeline(["plant.leaf_count=6", "camera=clean", "size=384"]).sample(3).instances
    even, magnified = (
        outline_measures(view.labels(labels, 192), 6, view)
        for view in (Window(192, 192, 384), Window(192, 192, 420, 1.6))
    )
    areas = np.bincount(labels.ravel())[1:]
    assert magnified[:, LOG_AREA] == pytest.approx(np.log(areas / areas.max()) / 2, abs=0.05)
    assert magnified[:, :4] == pytest.approx(even[:, :4], abs=0.12)
