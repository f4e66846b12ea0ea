"""A dataset depends on the bytes of the user's files, and not on the path that names them."""

import shutil

from PIL import Image


def test_a_dataset_goes_on_under_another_path_to_the_same_files(tmp_path, monkeypatch, render, render_command, refused):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "grounds").mkdir()
    Image.new("RGB", (8, 8), "brown").save("grounds/a.png")
    shutil.copytree("grounds", "moved")
    render("set", "n=1", "scene.backgrounds=grounds")
    render("set", "n=2", f"scene.backgrounds={tmp_path / 'moved'}")

    Image.new("RGB", (8, 8), "grey").save("grounds/a.png")
    assert "other files" in refused(*render_command("set", "n=3", "scene.backgrounds=grounds"))
    assert "different config" in refused(*render_command("set", "n=3", "scene.backgrounds=null"))
