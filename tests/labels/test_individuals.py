import pickle
from dataclasses import dataclass, replace

import numpy as np
import pytest

from synthplants import Pipeline, SynthplantsError
from synthplants.core.camera import Camera
from synthplants.core.material import MATTE
from synthplants.core.mesh import FACE_COLUMNS, ORGAN, PART, PIECE, VERTEX_COLUMNS, Mesh
from synthplants.core.plant import Organs, Plant
from synthplants.core.scene import Light, Scene
from synthplants.labels.shown import within_id_limit
from synthplants.labels.species import species_in, species_names
from synthplants.renderers.raster import RasterRenderer
from synthplants.staging.gathering import gather

LAYERS = "layers=[roles,species,plants]"


def box_round(mask):
    rows, columns = np.nonzero(mask)
    return [columns.min(), rows.min(), np.ptp(columns) + 1, np.ptp(rows) + 1]


def test_a_trays_plants_match_its_layers(quick_pipeline):
    sample = quick_pipeline(["scene=tray", "size=96", "scene.variety=1", LAYERS]).sample(1)
    plants, matrix = sample.layers["plants"], np.array(sample.camera["world_to_camera"])
    assert [own.number for own in sample.individuals] == list(range(1, len(sample.traits["plants"]) + 1))
    assert len({own.species for own in sample.individuals}) > 1
    for own, traits in zip(sample.individuals, sample.traits["plants"], strict=True):
        mask = plants == own.number
        assert (own.area, own.role, own.traits) == (mask.sum(), "crop", traits)
        assert own.bbox == (box_round(mask) if own.area else None)
        assert (sample.layers["species"][mask] == sample.species_names.index(traits["species"]) + 1).all()
        x, y, z = np.array(sample.camera["intrinsics"]) @ (matrix @ [*traits["position_mm"], 1])[:3]
        assert own.stem[:2] == pytest.approx([x / z, y / z], abs=0.01)
    assert sum(own.stem[2] == 2 for own in sample.individuals) > 0
    assert (sample.layers["roles"] == (sample.instances > 0)).all()
    assert sample.layers["roles"].dtype == sample.layers["species"].dtype == np.uint8
    copy = pickle.loads(pickle.dumps(sample))
    assert (copy.individuals, copy.species_names) == (sample.individuals, sample.species_names)


def test_a_pots_neighbours_are_crop_though_they_are_no_organs(quick_pipeline):
    alone, among = (
        quick_pipeline(["scene=soil", "camera=clean", "size=96", f"scene.neighbours={count}", LAYERS]).sample(0)
        for count in (0, 6)
    )
    neighbours = among.depth != alone.depth  # nothing else differs between the two
    assert neighbours.sum() > 20 and not among.instances[neighbours].any()
    assert (among.layers["roles"] == (neighbours | (among.instances > 0))).all()
    assert len(np.unique(among.layers["species"][among.layers["roles"] > 0])) == 1
    assert len(among.individuals) == 1 and among.individuals[0].area == (among.instances > 0).sum()


def test_species_names_come_from_the_config_alone():
    overrides = ["plant.preset=oneof(tobacco,brassica)", "size=32", "scene=black", "layers=[species]"]
    pipeline = Pipeline([*overrides, "+mix.clover={overrides:['plant=medicago','scene=black'],share:0.5}"])
    for sample in map(pipeline.sample, range(4)):
        assert sample.species_names == ["tobacco", "brassica", "medicago"]
        assert sample.species_names[sample.layers["species"].max() - 1] == sample.traits["species"]


def test_a_species_that_declares_no_names_is_named_for_its_class():
    class Sedge:
        def grow(self, rng, detail, progress):
            return square()

    @dataclass
    class Meadow:
        weeds: dict

    assert species_names(species_in([Meadow({"a": Sedge(), "b": Sedge()})])) == ["sedge"]


def square():
    """A plant of one organ, which covers 1 mm by 1 mm."""
    vertices, faces = np.zeros((4, VERTEX_COLUMNS)), np.zeros((2, FACE_COLUMNS))
    vertices[:, :3] = (0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)
    faces[:, :3], faces[:, [ORGAN, PART, PIECE]] = [(0, 1, 2), (0, 2, 3)], 1
    point = np.full((1, 3), 0.5)
    return Plant(Mesh(vertices, faces, (MATTE,)), (Organs("leaf", np.array([1]), np.array([0]), point, point),))


def seen_squares(side):
    """260 by 260 squares, of which a camera sees `side` by `side` at one to a pixel."""
    y, x = np.divmod(np.arange(260 * 260), 260)
    plant = gather([square()], which=0 * x, shifts=np.column_stack([x - 260 + side, y - 260 + side, 0 * x + 10]))
    camera = Camera(side, side, 1.0, np.eye(4), 10.0, orthographic=True, principal_point=(0.0, 0.0))
    scene = Scene(plant.mesh, Light((0, 0, 1), (1, 1, 1), (0, 0, 0), 0.0), camera)
    return plant, scene, RasterRenderer().render(scene, False)


def test_past_65535_organs_only_those_that_show_get_ids():
    plant, scene, frame = within_id_limit(*seen_squares(16))
    (leaves,) = plant.organs
    assert (frame.ids == np.arange(1, 257).reshape(16, 16)).all() and leaves.ids.tolist() == list(range(1, 257))
    assert leaves.fields["plant"][-1] == 260 * 260 and plant.traits["unlisted_organs"] == 260 * 260 - 256
    assert leaves.base[-1].tolist() == [15.5, 15.5, 10.5]
    assert (RasterRenderer().render(scene, False).ids == frame.ids).all()


def test_more_than_65535_organs_that_show_are_refused():
    plant, scene, frame = seen_squares(260)
    with pytest.raises(SynthplantsError, match="shows 67,600 organs.*Lower size"):
        within_id_limit(plant, scene, frame)
    with pytest.raises(SynthplantsError, match="ids up to 67,600"):
        within_id_limit(replace(plant, gathered=None), scene, frame)
