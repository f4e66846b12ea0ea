"""A dataset made again from its manifest, and the fingerprint that keeps two generators apart."""

import json
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from synthplants import Pipeline, SynthplantsError, __version__
from synthplants.cli import main
from synthplants.datasets.storage import generator
from synthplants.datasets.storage.manifest import manifest_checksum

FORMAT_1 = Path(__file__).with_name("format1")
MIXED = ("n=5", "format=webdataset", "format.samples_per_tar=2", '+mix.b={overrides:["plant=tobacco"],share:0.4}')


@pytest.fixture(scope="module")
def published(tmp_path_factory, render):
    return render(tmp_path_factory.mktemp("published"), *MIXED, "layers=[depth]", "plant.leaf_count=cycle(3,5)")


@pytest.fixture
def edited(published, tmp_path):
    """A lone copy of the manifest with some dotted keys changed, and with a checksum that fits."""

    def copy(changes=None, of=published, to=tmp_path / "theirs.json"):
        manifest = json.loads((of / "manifest.json").read_text())
        for key, value in (changes or {}).items():
            *parents, name = key.split(".")
            node = manifest
            for parent in parents:
                node = node[parent]
            node.pop(name) if value is None else node.update({name: value})
        to.write_text(json.dumps(manifest | {"sha256": manifest_checksum(manifest)}))
        return to

    return copy


@pytest.fixture
def again(tmp_path, capsys):
    def run(manifest, *words):
        capsys.readouterr()
        status = main(["render", "--from", str(manifest), f"out={tmp_path / 'again'}", "workers=0", *words])
        return status, *capsys.readouterr()

    return run


def test_the_manifest_alone_gives_every_byte_again(published, edited, again, tree, tmp_path):
    assert "Checked" not in again(edited(), "shard=1/2")[1]
    status, printed, _ = again(edited(), "shard=2/2")
    assert status == 0 and "Checked: all 5 samples and their labels are the same bytes" in printed
    assert tree(tmp_path / "again") == tree(published)
    assert again(published)[0] == 0


def test_a_pipeline_takes_a_manifests_config(tmp_path, render):
    out = render(tmp_path, "n=2", "seed=3")
    config = json.loads((out / "manifest.json").read_text())["config"]
    assert np.array_equal(Pipeline.from_config(config).sample(1).image, Image.open(out / "images/000001.png"))
    config["plant"] = {"_target_": "stored_plugins.Cards", "grid": 4}
    with pytest.raises(SynthplantsError, match=r"trust=\['stored_plugins.Cards'\]"):
        Pipeline.from_config(config)
    assert Pipeline.from_config(config, trust=["stored_plugins"]).sample(0).leaf_count == 4


def test_a_release_without_a_fingerprint_is_named_when_the_bytes_differ(again, tmp_path):
    version = json.loads((FORMAT_1 / "manifest.json").read_text())["package_version"]
    status, printed, errors = again(FORMAT_1 / "manifest.json")
    assert status == 1 and "Checked" not in printed
    assert f"made by synthplants {version}, and this is synthplants {__version__}" in errors.splitlines()[-1]
    assert main(["verify", str(tmp_path / "again")]) == 0


@pytest.mark.parametrize("changes", [{"generator": None}, {"generator.code": "0" * 64}])
def test_other_code_that_gives_the_same_bytes_passes_the_check(edited, again, changes):
    status, printed, errors = again(edited(changes))
    assert status == 0 and "Checked" in printed and "may differ" in errors


def test_other_samples_are_told_before_the_run_and_after_it(edited, again):
    status, _, errors = again(edited({"config.seed": 1}))
    assert status == 1 and "already differ" in errors and "not the same bytes" in errors


@pytest.mark.parametrize(
    "place", ["plant", "format", "renderer", "camera.effects", "mix.b.resolved.scene", "mix.b.resolved.scene.light"]
)
@pytest.mark.parametrize("target", ["os.mkdir", "synthplants.runtime.files.os.mkdir", "synthplants.cli:os.mkdir"])
def test_a_manifest_runs_no_code_of_its_choice(edited, again, tmp_path, place, target):
    status, _, errors = again(edited({f"config.{place}": {"_target_": target, "path": str(tmp_path / "ran")}}))
    assert status == 2 and f"--trust {target}" in errors
    assert [path.name for path in tmp_path.iterdir()] == ["theirs.json"]


@pytest.mark.parametrize(
    ("changes", "words", "said"),
    [
        ({"config.plant": {"_target_": "synthplants.datasets.storage.paths.create"}}, [], "--trust"),
        ({"config.mix.b.overrides": ["plant._target_=os.mkdir"]}, [], "mix.b lacks the config"),
        ({"config.out": "elsewhere"}, [], "has the setting out"),
        ({"config.plant.antlers": 2, "package_version": "9.0"}, [], "made by synthplants 9.0"),
        ({"config.format": None}, [], "not written by `synthplants render`"),
        ({"config.scene": 3}, [], "scene"),
        ({"complete": False}, [], "unfinished"),
        ({}, ["seed=4"], "would make another dataset"),
        ({}, ["n=2"], "would make another dataset"),
        ({}, ["--multirun"], "one config"),
    ],
)
def test_what_cannot_be_made_again_writes_nothing(edited, again, tmp_path, changes, words, said):
    status, _, errors = again(edited(changes), *words)
    assert status == 2 and said in errors and not (tmp_path / "again").exists()


def test_the_published_manifest_is_never_replaced(edited, again, tmp_path):
    (tmp_path / "again").mkdir()
    assert "holds the manifest" in again(edited(to=tmp_path / "again/manifest.json"))[2]


def test_trusted_classes_and_moved_pictures(render, again, tmp_path):
    (tmp_path / "here").mkdir()
    Image.new("RGB", (20, 20), "blue").save(tmp_path / "here/a.png")
    out = render(tmp_path / "set", "n=2", "format=raw", f"scene.backgrounds={tmp_path / 'here'}")
    shutil.copytree(tmp_path / "here", tmp_path / "there")
    Image.new("RGB", (20, 20), "red").save(tmp_path / "here/a.png")
    assert "--trust stored_plugins.RawImages" in again(out, "--trust", "stored_plug")[2]
    assert "other files than are now in scene.backgrounds" in again(out, "--trust", "stored_plugins")[2]
    assert again(out, "--trust", "stored_plugins.RawImages", f"scene.backgrounds={tmp_path / 'there'}")[0] == 0


def test_a_run_does_not_go_on_with_other_code(render, render_command, refused, edited, tmp_path, caplog):
    out = render(tmp_path / "set", "n=2")
    shutil.copytree(out, tmp_path / "first")

    def with_manifest(changes):
        edited(changes, of=tmp_path / "first", to=out / "manifest.json")

    with_manifest({"generator.code": "ab" * 32})
    assert f"made by synthplants {__version__} (generator abababababab)" in refused(*render_command(out, "n=3"))
    with_manifest({"generator.trials": "ab" * 32})
    render(out, "n=2")
    assert "come out differently here" in caplog.text
    with_manifest({"generator": None})
    render(out, "n=3")
    assert "recorded no fingerprint" in caplog.text and "generator" not in json.loads(
        (out / "manifest.json").read_text()
    )


def test_the_fingerprint_covers_every_module_that_makes_a_sample(published):
    covered = {file.resolve() for _, file in generator._our_files()}
    users = tuple(f"synthplants.{name}" for name in ("cli", "datasets", "growth", "inference", "train"))
    users += ("synthplants.renderers.opengl.pyrender_core.",)  # another library's files, which we load under this name
    loaded = [name for name in sys.modules if name.startswith("synthplants.") and not name.startswith(users)]
    assert "synthplants.renderers.raster.shading" in loaded
    assert {Path(sys.modules[name].__file__).resolve() for name in loaded if sys.modules[name].__file__} <= covered


def test_the_fingerprint_follows_a_users_code_but_not_its_line_ends(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    texts = {"unix": b"class Moss:\n    size = 1\n", "windows": b"class Moss:\r\n    size = 1\r\n"}
    texts["changed"] = b"class Moss:\n    size = 2\n"
    for name, text in texts.items():
        (tmp_path / f"moss_{name}.py").write_bytes(text)
    unix, windows, changed = (generator.generator_fingerprint({"_target_": f"moss_{name}.Moss"}) for name in texts)
    assert unix == windows != changed


def test_a_mix_of_many_entries_needs_no_more_address_space(render_command, start):
    script = (
        "import resource, sys; resource.setrlimit(resource.RLIMIT_AS, (2_048_000_000,) * 2); "
        "from synthplants.cli import main; sys.exit(main())"
    )
    entries = [f"+mix.a{number}={{overrides:[],share:0.07}}" for number in range(12)]
    process = start("-c", script, *render_command("set", "n=2", "workers=0", *entries))
    errors = process.communicate()[1]
    assert process.returncode == 0, errors
