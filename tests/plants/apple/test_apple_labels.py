"""The calendar, labels and ids of whole trees, and the orchard round them."""

import colorsys
from dataclasses import replace

import numpy as np
import pytest

from synthplants import Pipeline
from synthplants.core.mesh import COLOR, ORGAN, PART
from synthplants.core.parts import Part
from synthplants.errors import ConfigError
from synthplants.labels.counts import count_organs
from synthplants.plants.apple import Apple
from synthplants.plants.apple.mechanics import shape_at
from synthplants.plants.apple.model import build_tree
from synthplants.plants.apple.numbering import number_organs
from synthplants.plants.apple.season import time_of
from synthplants.plants.apple.topology import plan_tree
from synthplants.renderers.raster import RasterRenderer
from synthplants.staging.scenes.orchard import whole_views


def pipeline(*overrides):
    return Pipeline(["plant=apple", "size=128", *overrides])


def by_kind(plant):
    return {group.kind: group for group in plant.organs}


@pytest.fixture(scope="module")
def on_day(apple_settings):
    """Gives one four-year tree, with no scatter, on any day."""
    drawn = apple_settings("year=4", "variation=0")
    tree = plan_tree(drawn, 1)
    return lambda day, detail=64: build_tree(shape_at(tree, time_of(4, day), drawn), number_organs(tree), drawn, detail)


@pytest.mark.parametrize(
    ("day", "present"),
    [
        (104, ""),
        (105, "leaf"),
        (114, "leaf flower"),
        (123.9, "leaf flower"),
        (124, "leaf fruit"),
        (302, "leaf fruit"),
        (303, "leaf"),
        (349, ""),
    ],
)
def test_the_calendar(on_day, day, present):
    organs = by_kind(on_day(day))
    assert [kind for kind in ("leaf", "flower", "fruit") if len(organs[kind].ids)] == present.split()


def test_a_tenth_of_the_leaves_fall_each_day(on_day):
    before, after = (len(by_kind(on_day(day))["leaf"].ids) for day in (319, 326))
    assert after / before == pytest.approx(np.exp(-0.7), abs=0.04)


def test_fruit_grow_by_the_expolinear_curve_to_214_grams(on_day):
    mass = {day: by_kind(on_day(day))["fruit"].fields["mass_g"] for day in (152, 230, 240, 271, 302)}
    assert mass[152] == pytest.approx(1.8 / 0.167 * np.log(2))
    assert mass[240] - mass[230] == pytest.approx(18, abs=0.01)
    assert mass[271] == pytest.approx(214, abs=0.5) and mass[302] == pytest.approx(mass[271])


def test_the_drawn_fruit_and_leaves_have_their_labelled_size(on_day):
    plant = on_day(280, detail=2500)
    organs, faces = by_kind(plant), plant.mesh.faces

    def corners(organ, part):
        mine = faces[(faces[:, ORGAN] == organ) & (faces[:, PART] == part), :3]
        return plant.mesh.positions[mine].astype(float).transpose(1, 0, 2)

    a, b, c = corners(organs["fruit"].ids[0], Part.FRUIT)
    assert abs(np.sum(a * np.cross(b, c))) / 6 * 0.84e-3 == pytest.approx(214, rel=0.06)
    leaves = organs["leaf"]
    grown = leaves.fields["rank"] < 40
    assert leaves.fields["area_mm2"][grown] == pytest.approx(
        np.minimum(1000 + 250 * leaves.fields["rank"][grown], 3000)
    )
    for k in range(0, 200, 40):
        a, b, c = corners(leaves.ids[k], Part.BLADE)
        area = np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2
        assert area == pytest.approx(leaves.fields["area_mm2"][k], rel=0.1)


def test_side_fruit_hang_beside_the_king_fruit_and_count_in_the_crop():
    plant = pipeline("plant.year=5", "plant.side_fruit=0.5", "plant.fruit_set=0.4").plant(0)
    fruit = by_kind(plant)["fruit"]
    sizes = np.unique(fruit.parent, return_counts=True)[1]
    assert np.bincount(sizes)[1:] / len(sizes) == pytest.approx([0.25, 0.5, 0.25], abs=0.12)
    assert len(set(fruit.ids)) == len(set(fruit.code_list())) == len(fruit.ids)
    assert fruit.fields["mass_g"].sum() / 1000 == pytest.approx(plant.traits["crop_kg"], abs=1e-3)


def test_leaf_loss_thins_the_crown():
    full, thin = (pipeline("plant.year=4", f"plant.leaf_loss={loss}").plant(0) for loss in (0, 0.5))
    assert len(by_kind(thin)["leaf"].ids) / len(by_kind(full)["leaf"].ids) == pytest.approx(0.5, abs=0.06)


@pytest.mark.parametrize(
    ("cultivar", "day", "hues"),
    [("green", 300, (55, 95)), ("yellow", 300, (35, 62)), ("red", 300, (-16, 10))]
    + [("purple", 300, (-35, -5)), ("red", 160, (60, 95))]
    + [("dark_red", 300, (-16, 12)), ("russet", 300, (15, 58)), ("dusky", 300, (-25, 45))],
)
def test_fruit_have_the_colour_of_their_cultivar_and_season(cultivar, day, hues):
    plant = pipeline("plant.year=4", f"plant.cultivar={cultivar}", f"plant.day={day}", "plant.blush=1").plant(1)
    peel = plant.mesh.faces[plant.mesh.faces[:, PART] == Part.FRUIT, :3]
    a, b, c = plant.mesh.positions[peel].transpose(1, 0, 2)
    area = np.linalg.norm(np.cross(b - a, c - a), axis=1)
    peel = peel[area > np.median(area)].ravel()  # the many small faces line the brown hollows at its two ends
    hue = 360 * colorsys.rgb_to_hsv(*np.median(plant.mesh.vertices[peel, COLOR], axis=0))[0]
    assert hues[0] < (hue + 180) % 360 - 180 < hues[1]
    assert plant.traits["cultivar"] == cultivar


def test_a_tree_declares_its_kinds_and_its_winter(on_day):
    assert set(by_kind(on_day(280))) == set(Apple.FACTS.kinds)
    assert [on_day(day).dormant for day in (30, 120, 280, 355)] == [True, False, False, True]


def test_branch_descriptors_agree_with_the_units_of_the_branch(on_day):
    units = by_kind(on_day(302))["growth_unit"]
    fields = units.fields
    for axis in np.unique(fields["axis"]):
        members = np.flatnonzero(fields["axis"] == axis)
        length, first = fields["length_mm"][members].sum(), members[0]
        assert np.isfinite(fields["branch_length_mm"][members]).tolist() == [length >= 200] + [False] * len(members[1:])
        if length >= 200:
            chord = units.tip[members[-1]] - units.base[first]
            assert fields["branch_length_mm"][first] == pytest.approx(length)
            assert np.sin(np.radians(fields["branch_inclination_deg"][first])) == pytest.approx(
                chord[2] / np.linalg.norm(chord)
            )
    assert np.nanmean(fields["branch_curvature_deg"][fields["order"] == 1]) > 20  # laden limbs arch over


@pytest.mark.parametrize(
    ("season", "kind", "part"), [("fruit", "fruit", Part.FRUIT), ("blossom", "flower", Part.FLOWER)]
)
def test_counts_are_those_of_the_mask(season, kind, part):
    sample = pipeline(f"plant.preset={season}", "plant.year=5").sample(0)
    organs = {organ.id: organ for organ in sample.organs}
    mine = {key for key, organ in organs.items() if organ.kind == kind}
    assert len(organs) == len(sample.organs) == sum(sample.counts.values())
    assert 0 < sample.visible_counts[kind] == len(mine & set(np.unique(sample.instances))) < sample.counts[kind]
    assert set(np.unique(sample.instances[sample.classes == part])) <= mine
    assert {organs[organs[key].parent].type for key in mine} == {"floral"}
    assert np.array_equal(sample.instances > 0, sample.classes > 0)


def test_detail_changes_no_label(on_day):
    for day in (120, 280):
        for coarse, fine in zip(on_day(day, 32).organs, on_day(day, 1500).organs, strict=True):
            assert np.array_equal(coarse.ids, fine.ids) and np.allclose(coarse.tip, fine.tip, atol=0.01)
            np.testing.assert_equal(dict(coarse.fields), dict(fine.fields))


def test_an_id_means_one_organ_all_through_the_trees_life():
    source, seen = pipeline("plant.year=4"), {}
    for progress in np.linspace(0.001, 1, 25):
        for group in source.plant(0, progress).organs:
            for key, code in zip(group.ids.tolist(), group.code_list(), strict=True):
                assert seen.setdefault(key, (group.kind, code)) == (group.kind, code)
    assert len(set(seen.values())) == len(seen) > 1000


def test_a_later_year_shows_the_same_tree():
    young, old = (by_kind(pipeline(f"plant.year={year}", "plant.day=360").plant(3))["growth_unit"] for year in (3, 5))
    for name in ("type", "nodes", "order"):
        assert np.array_equal(young.fields[name], old.fields[name][: len(young.ids)])


@pytest.mark.parametrize(
    ("day", "room", "grouped"), [(280, 0, ["leaf"]), (120, 0, ["leaf", "flower"]), (120, 1500, ["leaf"])]
)
def test_organs_are_grouped_when_ids_run_out_and_counts_stay_true(apple_settings, day, room, grouped):
    drawn = apple_settings("year=4")
    tree = plan_tree(drawn, 1)
    shape, limit = shape_at(tree, time_of(4, day), drawn), int(number_organs(tree).fruit.max()) + room
    whole, tight = (build_tree(shape, ids, drawn, 64) for ids in (number_organs(tree), number_organs(tree, limit)))
    areas = np.ones(65_536, int)
    assert count_organs(tight, areas, 1)[0] == count_organs(whole, areas, 1)[0]
    assert (whole.traits["grouped"], tight.traits["grouped"]) == ([], grouped)
    listed = np.concatenate([group.ids for group in tight.organs])
    assert len(set(listed)) == len(listed) and listed.max() <= limit
    assert np.isin(tight.mesh.faces[:, ORGAN], listed).all()


@pytest.mark.parametrize(
    "overrides", [("plant.year=1", "plant.day=1"), ("plant.year=1", "plant.day=105"), ("plant.year=2",)]
)
def test_the_youngest_trees_render(overrides):
    source = pipeline(*overrides)
    assert np.isfinite(source.plant(0).mesh.vertices).all()
    assert source.sample(0).instances.any()


@pytest.mark.parametrize("override", ["plant.year=0", "plant.year=7", "plant.year=2.5", "plant.day=366"])
def test_dates_outside_the_model_are_refused(override):
    with pytest.raises(ConfigError, match=override):
        pipeline(override)


WHOLE_VIEWS = [(), ("camera.projection=orthographic", "camera.elevation=-5"), ("camera.elevation=-30",)]


@pytest.mark.parametrize("camera", WHOLE_VIEWS)
def test_further_views_grow_nothing_and_no_neighbour_blocks_them(monkeypatch, camera):
    source = pipeline("views=8", "plant.year=4", *camera)
    source.sample(0)
    monkeypatch.setattr(Apple, "grow", None)
    renderer = RasterRenderer()
    for view in range(8):
        plant, scene, _, _ = source._scene(view)
        alone = renderer.render(replace(scene, mesh=plant.mesh), color=False).ids
        assert np.count_nonzero(renderer.render(scene, color=False).ids) > 0.85 * np.count_nonzero(alone)
        assert len(scene.mesh.faces) > 1.2 * len(plant.mesh.faces)  # once cut to the view: see the next test


@pytest.mark.parametrize("camera", WHOLE_VIEWS)
def test_the_orchard_is_more_than_twice_the_tree_and_cutting_it_to_the_view_changes_nothing(monkeypatch, camera):
    source = pipeline("views=8", "plant.year=4", "scene.rows=1", *camera)
    monkeypatch.setattr(whole_views, "_TRIANGLES_IN_VIEW", 10**8)
    plant, cut, _, _ = source._scene(3)
    monkeypatch.setattr(whole_views, "view_planes", lambda *_, **__: np.array([[0.0, 0, 1, 1e9]]))  # all is inside
    whole = source._scene(3)[1]
    assert len(whole.mesh.faces) > max(2 * len(plant.mesh.faces), len(cut.mesh.faces))
    cut_depth, whole_depth = (RasterRenderer().render(scene, color=False).depth for scene in (cut, whole))
    np.testing.assert_allclose(cut_depth, whole_depth, rtol=1e-6)  # float32 rounding


def test_neighbours_show_but_carry_no_labels():
    row, alone = (pipeline("plant.year=4", *more).sample(0) for more in ((), ("scene.neighbours=0", "scene.rows=0")))
    assert row.counts == alone.counts
    assert np.mean((row.instances == 0) & (row.depth < 0.9 * alone.depth)) > 0.02
    assert np.mean((row.instances > 0) & (row.instances != alone.instances)) < 0.002  # the grass differs
