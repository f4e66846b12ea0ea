"""`cycle` and `mix`, in a Pipeline and in a rendered dataset."""

import json
import pickle
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from PIL import Image

from synthplants import Pipeline, SynthplantsError
from synthplants.cli import main
from synthplants.config.composition import compose
from synthplants.config.distributions import Bounds, parse_number
from synthplants.config.schedule import Schedule
from synthplants.datasets.exporters import export
from synthplants.datasets.storage.run import RenderRun

SMALL = ["size=32", "scene=black", "camera=clean"]
WHEAT = "+mix.ears={overrides:['plant=wheat','scene=black','plant.spikelets=cycle(8,9)','views=2'],share:0.5}"


def changed(pipeline, **top):
    return Pipeline.from_config({**pipeline.config, **top})


def lines(folder):
    return [json.loads(line) for line in (folder / "labels.jsonl").read_text().splitlines()]


@pytest.fixture(scope="module")
def mixed():
    return Pipeline([*SMALL, "plant.leaf_count=cycle(3,5)", "layers=[plants]", WHEAT])


@pytest.fixture(scope="module")
def render(mixed):
    """Renders the mixed pipeline with these top-level settings. It spares each run the composing of a config."""
    config = {**compose("render", ["workers=1", "splits.val=0.3", "splits.test=0.2"]), **mixed.config}

    def run(out, **top):
        job = RenderRun({**config, "out": str(out), **top})
        job.execute()
        return job

    return run


def test_a_cycle_gives_each_number_once_in_each_round_of_plants():
    pipeline = Pipeline([*SMALL, "plant.leaf_count=cycle(5,14)", "views=2"])
    counts = np.array([pipeline.sample(index).leaf_count for index in range(60)]).reshape(3, 10, 2)
    assert (counts[..., 0] == counts[..., 1]).all() and (np.sort(counts[..., 0]) == np.arange(5, 15)).all()
    assert len({tuple(order) for order in counts[..., 0]}) == 3
    assert pickle.loads(pickle.dumps(pipeline)).sample(47).leaf_count == counts.ravel()[47]
    fixed = changed(pipeline, plant={**pipeline.config["plant"], "leaf_count": int(counts.ravel()[47])})
    np.testing.assert_array_equal(fixed.sample(47).image, pipeline.sample(47).image)


def test_scenes_cameras_and_presets_take_cycles():
    tray = ["scene=tray", "scene.rows=cycle(1,2)", "scene.columns=1", "scene.empty=0", "scene.neighbours=0", "size=32"]
    jpeg = ["camera.effects.jpeg=1", "camera.effects.jpeg_quality=cycle(90,91)"]
    pipeline = Pipeline([*tray, *jpeg, "plant.preset=tobacco", "plant.presets.tobacco.leaf_count=cycle(3,4)"])
    samples = [pipeline.sample(index) for index in range(2)]
    assert sorted(len(sample.traits["plants"]) for sample in samples) == [1, 2]
    config = pipeline.config
    matches = []
    for quality in (90, 91):
        config["camera"]["effects"]["jpeg_quality"] = quality
        fixed = Pipeline.from_config(config)
        matches.append([np.array_equal(fixed.sample(k).image, samples[k].image) for k in range(2)])
    assert matches in ([[True, False], [False, True]], [[False, True], [True, False]])
    assert sorted(len(pipeline.plant(index).organs[0].ids) for index in range(2)) == [3, 4]


@pytest.mark.parametrize(
    ("text", "message"),
    [("cycle(5)", "2 numbers"), ("cycle(9,5)", "reversed"), ("cycle(1.5,4)", "whole"), ("cycle(1,99)", "out of range")],
)
def test_a_bad_cycle_is_refused(text, message):
    with pytest.raises(ValueError, match=message):
        parse_number(text, Bounds(0, 64))


@pytest.mark.parametrize("start", [0, 10**12, 2**62 - 2**62 % 1000])
def test_shares_hold_in_any_stretch_and_for_every_rank(start):
    shares = {"main": Fraction(65, 100), "a": Fraction(1, 4), "b": Fraction(1, 10)}
    schedule = Schedule(0, shares, dict.fromkeys(shares, 1))
    sources = [schedule.slot(start + index).source for index in range(1000)]
    assert Counter(sources[:20]) == {"main": 13, "a": 5, "b": 2} and Counter(sources)["a"] == 250
    assert all(45 < sources[rank::4].count("a") < 80 for rank in range(4))


def test_a_plants_views_stay_together_and_shares_are_of_samples():
    views = {"main": 3, "a": 1, "b": 8}
    schedule = Schedule(5, {"main": Fraction(1, 2), "a": Fraction(1, 4), "b": Fraction(1, 4)}, views)
    index, numbers = 0, Counter()
    for plant in range(43 * 4):  # of 43 plants, 16, 24 and 3 make the shares
        source = schedule.slot(index).source
        for view in range(views[source]):
            assert tuple(vars(schedule.slot(index + view)).values()) == (source, plant, numbers[source], view)
        index += views[source]
        numbers[source] += 1
    assert {name: count * views[name] for name, count in numbers.items()} == {"main": 192, "a": 96, "b": 96}


def test_a_mixed_sample_is_that_of_its_entrys_config():
    pipeline = Pipeline([*SMALL, "seed=3", "layers=[depth]", '+mix.broad={overrides:["plant=tobacco"],share:0.25}'])
    alone = {"main": changed(pipeline, mix={}), "broad": Pipeline(["plant=tobacco", "size=32", "seed=3"])}
    samples = [pipeline.sample(index) for index in range(8)]
    assert Counter(sample.source for sample in samples) == {"main": 6, "broad": 2}
    for index, sample in enumerate(samples):
        np.testing.assert_array_equal(sample.image, alone[sample.source].sample(index).image)
        assert (sample.index, sample.plant_index, list(sample.layers)) == (index, index, ["depth"])


def test_entries_follow_changes_of_a_resolved_config(mixed):
    index = mixed.schedule.first_sample_of("ears")
    assert changed(mixed, size=16).sample(index).image.shape == (16, 16, 3)
    edited = {"ears": {**mixed.config["mix"]["ears"], "overrides": ["plant=tobacco", "size=24"], "share": 0.9}}
    other = changed(mixed, mix=edited)
    sample = other.sample(other.schedule.first_sample_of("ears"))
    assert (sample.traits["species"], sample.image.shape) == ("tobacco", (24, 24, 3))


def test_an_entry_needs_its_config_folder_only_once(tmp_path):
    (tmp_path / "plant").mkdir()
    (tmp_path / "plant/four.yaml").write_text("defaults: [arabidopsis, _self_]\nleaf_count: 4\n")
    pipeline = Pipeline({"size": 16, "mix": {"own": {"overrides": ["plant=four"], "share": 0.5}}}, config_dir=tmp_path)
    (tmp_path / "plant/four.yaml").unlink()
    copy = pickle.loads(pickle.dumps(pipeline))
    assert copy.sample(copy.schedule.first_sample_of("own")).leaf_count == 4


@pytest.mark.parametrize(
    ("mix", "message"),
    [
        ({"x": {"overrides": ["plant=tobaco"], "share": 0.2}}, "mix.x: .*Did you mean tobacco"),
        ({"x": {"overrides": ["plant.leaf_count=900"], "share": 0.2}}, "mix.x: plant.leaf_count=900"),
        ({"x": {"overrides": ["+mix.y={overrides:[],share:0.1}"], "share": 0.2}}, "mix.x: .*a mix of its own"),
        ({"x": {"overrides": "plant=wheat", "share": 0.2}}, "mix.x.overrides"),
        ({"x": {"overrides": []}}, "mix.x.share is not set"),
        ({"x": {"overrides": [], "shares": 0.2}}, "mix.x.shares"),
        ({"x": {"overrides": [], "share": 0.7}, "y": {"overrides": [], "share": 0.3}}, "mix.x.share=0.7 and mix.y"),
        ({"main": {"overrides": [], "share": 0.2}}, "mix.main"),
        ({"x": 3}, "mix.x=3"),
    ],
)
def test_a_bad_mix_names_its_entry(mixed, mix, message):
    with pytest.raises(SynthplantsError, match=message):
        changed(mixed, mix=mix)


def test_a_mixed_dataset_is_balanced_in_each_split_whatever_its_shards(mixed, render, tmp_path):
    for shard in ("2/2", "1/2"):
        run = render(tmp_path / "parts", n=48, shard=shard)
    rows = lines(tmp_path / "parts")
    assert Counter(row["source"] for row in rows) == {"main": 24, "ears": 24}
    assert [row["counts"] for row in rows] == [mixed.sample(index).counts for index in range(48)]
    plants = {(row["plant_index"], row["split"]): row for row in rows}
    assert len(plants) == 36
    assert run.settings.splits.count_plants(run.pipeline, 48) == Counter(split for _, split in plants)
    for split in ("train", "val", "test"):
        own = [row["counts"] for row in rows if row["split"] == split]
        for kind, values in {"leaf": {3, 4, 5}, "spikelet": {8, 9}}.items():
            histogram = Counter(counts[kind] for counts in own if counts[kind])
            assert set(histogram) == values and len(set(histogram.values())) == 1

    export(tmp_path / "parts", "coco", tmp_path / "coco")
    coco = json.loads((tmp_path / "coco/annotations.json").read_text())
    names = {category["id"]: category["name"] for category in coco["categories"]}
    assert list(names.values()) == ["leaf", "node", "peduncle", "spikelet"]
    found = Counter((entry["image_id"], names[entry["category_id"]]) for entry in coco["annotations"])
    assert all(found[row["index"], kind] == row["visible_counts"][kind] for row in rows for kind in names.values())
    assert [image["source"] for image in coco["images"]] == [row["source"] for row in rows]


def test_render_tries_each_entry_and_watches_its_files(render, tmp_path):
    out = tmp_path / "set"
    with pytest.raises(SynthplantsError, match="mix.rare: .*no metamers"):
        render(out, mix={"rare": {"overrides": ["scene=black", "layers=[metamers]"], "share": 0.01}})
    assert not out.exists()

    def with_ground(folder, colour):
        (tmp_path / folder).mkdir()
        Image.new("RGB", (16, 16), colour).save(tmp_path / folder / "bench.png")
        return {"lab": {"overrides": ["scene=black", f"scene.backgrounds={tmp_path / folder}"], "share": 0.5}}

    render(out, n=1, mix=with_ground("first", "red"))
    render(out, n=2, mix=with_ground("moved", "red"))
    with pytest.raises(SynthplantsError, match="mix.lab.scene.backgrounds"):
        render(out, n=3, mix=with_ground("other", "blue"))


@pytest.mark.parametrize(("more", "warned"), [([], True), (["splits.val=0", "splits.test=0"], False)])
def test_render_counts_plants_and_warns_of_empty_splits(tmp_path, capsys, more, warned):
    assert main(["render", *SMALL, "views=32", "n=3", "workers=1", f"out={tmp_path}", *more]) == 0
    said = capsys.readouterr()
    assert "They show 1 plant: 1 in train, 0 in val, 0 in test." in said.out
    assert ("the val and test splits are empty" in said.err) == warned
