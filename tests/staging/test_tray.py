from dataclasses import dataclass, replace

import numpy as np
import pytest

from synthplants import Pipeline, SynthplantsError
from synthplants.config.drawing import draw
from synthplants.config.settings import number
from synthplants.core.mesh import MATERIAL, ORGAN
from synthplants.staging.crop import of_one_crop
from synthplants.staging.gathering import gather

TRAY = ["scene=tray", "plant=arabidopsis", "size=192x144"]
FULL = ["scene.rows=3", "scene.columns=4", "scene.neighbours=0", "scene.empty=0", "scene.runts=0", "scene.age_spread=0"]


def leaves_per_plant(sample):
    return np.bincount([organ.plant for organ in sample.organs])[1:]


def in_pixels(sample, points):
    matrix = np.array(sample.camera["world_to_camera"])
    seen = (np.array(points) @ matrix[:3, :3].T + matrix[:3, 3]) @ np.array(sample.camera["intrinsics"]).T
    return seen[:, :2] / seen[:, 2:]


@pytest.mark.parametrize("container", ["cells", "round_cells", "square", "round"])
def test_row_column_and_position_say_where_each_plant_is_seen(container):
    overrides = [f"scene.container={container}", "scene.spacing=1.3", "scene.smallest_cell_mm=0", "plant.leaf_count=10"]
    sample = Pipeline([*TRAY, *FULL, *overrides, "scene.labels=0", "size=320x240", "layers=[plants]"]).sample(1)
    plants = sample.traits["plants"]
    assert [(p["tray"], p["row"], p["column"]) for p in plants] == [(1, r, c) for r in (1, 2, 3) for c in (1, 2, 3, 4)]
    bases = in_pixels(sample, [plant["position_mm"] for plant in plants])
    grid = bases.reshape(3, 4, 2)
    assert (np.diff(grid[..., 0], axis=1) > 0).all() and (np.diff(grid[..., 1], axis=0) > 0).all()
    for number_in_tray, base in enumerate(bases, 1):
        y, x = np.nonzero(sample.layers["plants"] == number_in_tray)
        assert np.hypot(x + 0.5 - base[0], y + 0.5 - base[1]).min() < 3


@pytest.mark.parametrize("container", ["cells", "round_cells"])
def test_neither_rims_nor_soil_nor_stickers_hide_a_leaf(container):
    from_above = ["camera.elevation=90", "camera.projection=orthographic", "scene.labels=0", "scene.stickers=1"]
    pipeline = Pipeline([*TRAY, *from_above, f"scene.container={container}", "scene.spacing=[0.6,1.5]"])
    for index in range(4):
        plant, scene, _, _ = pipeline._scene(index)
        alone = pipeline._settings.renderer.render(replace(scene, mesh=plant.mesh), color=False).ids > 0
        assert (pipeline.sample(index).instances > 0).sum() >= 0.99 * alone.sum()


def test_a_neighbouring_tray_is_labelled_wherever_it_shows():
    black = ["scene.ground=black", "scene.algae=0", "scene.neighbours=4", "layers=[plants]"]
    pipeline = Pipeline([*TRAY, *FULL, *black, "plant.leaf_count=8"])
    sample, (plant, scene, _, _) = pipeline.sample(0), pipeline._scene(0)
    plants = sample.traits["plants"]
    assert {plants[k - 1]["tray"] for k in np.unique(sample.layers["plants"])[1:]} >= {1, 2, 3}
    assert len({(p["tray"], p["row"], p["column"]) for p in plants}) == len(plants) < 5 * 12
    scenery = scene.mesh.faces[len(plant.mesh.faces) :]
    leaf_textures = {material.texture for material in plant.mesh.materials} - {None}
    assert not any(scene.mesh.materials[k].texture in leaf_textures for k in np.unique(scenery[:, MATERIAL]))


def test_a_crop_has_one_age_unless_its_plants_are_drawn_afresh():
    wide = [*TRAY, *FULL, "plant.leaf_count=[4,20]"]
    alike = Pipeline([*wide, "scene.variety=0"])
    counts = [leaves_per_plant(alike.sample(index)) for index in range(3)]
    assert all(np.ptp(tray) == 0 for tray in counts) and len({tray[0] for tray in counts}) > 1
    assert np.ptp(leaves_per_plant(Pipeline([*wide, "scene.variety=1"]).sample(0))) > 8


def test_runts_are_young_and_one_plant_is_always_full_grown():
    old = [*TRAY, *FULL, "plant.leaf_count=12"]
    runts = sorted(leaves_per_plant(Pipeline([*old, "scene.runts=1", "scene.runt_age=0.2"]).sample(0)))
    assert runts[-1] == 12 and runts[0] >= 2 and runts[-2] <= 4
    assert leaves_per_plant(Pipeline([*old, "scene.empty=1"]).sample(0)).tolist() == [12]


@pytest.mark.parametrize("plant", ["medicago", "soybean", "spike", "rosette_ubbens"])
def test_any_species_makes_a_crop_with_runts(plant):
    small = ["scene.rows=1", "scene.columns=3", "scene.runts=1", "scene.runt_age=0.15", "size=96"]
    sample = Pipeline([f"plant={plant}", "scene=tray", *FULL, *small]).sample(0)
    assert len(sample.traits["plants"]) == 3 and sample.instances.any()


@dataclass(frozen=True)
class Grass:
    height: float = number(0, 100, "Drawn once", default=[0, 100])
    blade: np.ndarray = number(0, 100, "Drawn for each blade", default=[0, 100])


def test_variety_is_the_share_of_a_settings_spread_that_a_crop_keeps():
    rng = np.random.default_rng(0)
    crop = [of_one_crop(Grass(), np.random.default_rng(1), rng, 0.2) for _ in range(200)]
    assert 19 < np.ptp([draw(grass, rng).height for grass in crop]) <= 20
    assert all(grass.blade == Grass().blade for grass in crop)


def test_a_plant_whose_faces_name_an_organ_that_it_lacks_is_refused():
    plant = Pipeline(["size=32"]).plant(0)
    plant.mesh.faces[0, ORGAN] = plant.highest_id() + 1
    with pytest.raises(SynthplantsError, match="organ ids that its organs do not list"):
        gather([plant])
