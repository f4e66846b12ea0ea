"""Heights, leaf areas and blade bases, against what is measured on a finely built mesh."""

import numpy as np
import pytest

from synthplants.core.mesh import CORNERS, ORGAN, PART
from synthplants.core.parts import Part

SPECIES = {
    "rosette": [],
    "eaten and lobed": ["plant.holes=1", "plant.lobes=0.5", "plant.teeth=0.08"],
    "ubbens": ["plant=rosette_ubbens"],
    "medicago": ["plant=medicago"],
    "soybean": ["plant=soybean", "plant.day=[9,16]"],
    "apple": ["plant=apple", "plant.year=2", "plant.day=200"],
    **{name: [f"plant={name}"] for name in ("maize", "wheat_plant", "sugar_beet", "tomato", "carrot")},
}


def leaves_of(plant):
    return next(group for group in plant.organs if group.kind == "leaf")


def blade_areas_in_mesh(plant):
    faces = plant.mesh.faces[plant.mesh.faces[:, PART] == Part.BLADE]
    a, b, c = plant.mesh.positions[faces[:, CORNERS].T].astype(float)
    return np.bincount(faces[:, ORGAN], np.linalg.norm(np.cross(b - a, c - a), axis=1) / 2)[leaves_of(plant).ids]


@pytest.fixture(params=SPECIES, scope="module")
def grown(request, quick_pipeline):
    """Pairs of one plant, built finely and coarsely."""
    fine, coarse = (quick_pipeline([*SPECIES[request.param], f"size={size}"]) for size in (4000, 48))
    return [(fine.plant(index), coarse.plant(index)) for index in range(2 if request.param == "apple" else 8)]


def test_areas_and_height_are_those_of_the_mesh(grown):
    for plant, _ in grown:
        leaves, in_mesh = leaves_of(plant), blade_areas_in_mesh(plant)
        if plant.species == "soybean":  # its cotyledons are solid, so the mesh has both their sides
            in_mesh[leaves.fields["cotyledon"]] /= 2
        assert leaves.fields["blade_area_mm2"] == pytest.approx(in_mesh, rel=0.12)
        assert plant.traits["leaf_area_mm2"] == pytest.approx(in_mesh.sum(), rel=0.03)
        assert plant.traits["height_mm"] == pytest.approx(plant.mesh.bounds()[1, 2], rel=0.03)


def test_they_do_not_depend_on_the_size_of_the_picture(grown):
    for fine, coarse in grown:
        assert fine.traits == coarse.traits
        assert np.array_equal(leaves_of(fine).fields["blade_area_mm2"], leaves_of(coarse).fields["blade_area_mm2"])
        assert np.allclose(leaves_of(fine).blade_base, leaves_of(coarse).blade_base, atol=0.05)


def test_a_blade_s_base_is_where_its_blade_and_its_petiole_meet(grown):
    for plant, _ in grown[:2]:
        leaves, faces = leaves_of(plant), plant.mesh.faces
        for row in range(min(len(leaves.ids), 20)):
            own, reach = faces[faces[:, ORGAN] == leaves.ids[row]], np.sqrt(leaves.fields["blade_area_mm2"][row])
            for part in set(own[:, PART]) & {Part.BLADE, Part.PETIOLE}:
                points = plant.mesh.positions[own[own[:, PART] == part][:, CORNERS]]
                assert np.linalg.norm(points - leaves.blade_base[row], axis=-1).min() < 0.15 * reach + 0.5
