import numpy as np
import pytest

from synthplants import Pipeline
from synthplants.config.composition import compose
from synthplants.config.settings import rules_of
from synthplants.core.mesh import COLOR, ORGAN, PART, UV
from synthplants.core.parts import Part
from synthplants.plants.rosette import Rosette


def leaves(*overrides, count=60):
    pipeline = Pipeline(overrides)
    return [pipeline.plant(index).organs[0] for index in range(count)]


def turns_in_mesh(plant):
    """Degrees from each leaf to the next, measured on the mesh from above."""
    faces, angles = plant.mesh.faces, []
    for organ_id in plant.organs[0].ids:
        x, y, _ = plant.mesh.positions[np.unique(faces[faces[:, ORGAN] == organ_id, :3])].mean(axis=0)
        angles.append(np.degrees(np.arctan2(y, x)))
    return (np.diff(angles) + 180) % 360 - 180


@pytest.mark.parametrize("plant", ["rosette", "rosette_ubbens"])
def test_the_leaf_count_is_what_is_asked(plant):
    counts = [len(group.ids) for group in leaves(f"plant={plant}", "plant.leaf_count=[2,32]", count=400)]
    assert set(counts) == set(range(2, 33))
    for asked in (2, 3, 4, 64):
        assert {len(group.ids) for group in leaves(f"plant={plant}", f"plant.leaf_count={asked}")} == {asked}


@pytest.mark.parametrize(("mean", "sd"), [(137.5, 2.5), (99.5, 6)])
@pytest.mark.parametrize(
    "plant",
    [
        ("plant=arabidopsis", "plant.irregularity=0", "plant.twist=0", "plant.bud=0"),
        ("plant=rosette_ubbens", "plant.tilt_sd=0"),
    ],
)
def test_divergence_measured_on_the_mesh_matches_the_config(plant, mean, sd):
    settings = [] if mean == 137.5 else [f"plant.divergence={mean}", f"plant.divergence_sd={sd}"]
    pipeline = Pipeline([*plant, *settings, "plant.leaf_count=20", "size=64"])
    turns = np.abs([turns_in_mesh(pipeline.plant(index))[3:] for index in range(40)])
    assert turns.mean() == pytest.approx(mean, abs=0.15 * sd)
    assert turns.std() == pytest.approx(sd, rel=0.12)


def test_both_hands_occur_and_the_trait_names_the_one_in_the_mesh():
    pipeline = Pipeline(["plant=arabidopsis", "plant.leaf_count=12", "size=32"])
    plants = [pipeline.plant(index) for index in range(60)]
    right = [plant.traits["handedness"] == "right" for plant in plants]
    assert 18 < sum(right) < 42
    assert [np.median(turns_in_mesh(plant)[3:]) > 0 for plant in plants] == right


def test_cotyledons_are_opposite_and_the_first_pair_crosses_them():
    for group in leaves(
        "plant=arabidopsis", "plant.leaf_count=6", "plant.irregularity=0", "plant.pair_angle=180", count=5
    ):
        assert group.fields["cotyledon"].tolist() == [True, True, False, False, False, False]
        turns = np.diff(group.fields["azimuth_deg"][:4]) % 360
        assert np.minimum(turns, 360 - turns) == pytest.approx([180, 90, 180])


def test_grown_arabidopsis_leaves_are_near_the_measured_ones():
    # Col-0 in short days, true leaves 1 to 10 (docs/rosette.md). The config was fitted to them.
    groups = leaves("plant=arabidopsis", "plant.leaf_count=32", "plant.habit=1", "size=32", count=200)
    blade, petiole, width = (
        np.mean([group.fields[name][2:12] for group in groups], axis=0)
        for name in ("blade_length_mm", "petiole_length_mm", "blade_width_mm")
    )
    assert blade == pytest.approx([6.4, 6.2, 10.0, 10.8, 14.4, 18.0, 20.0, 20.7, 21.8, 20.9], rel=0.15)
    shares = [0.47, 0.46, 0.47, 0.47, 0.47, 0.46, 0.45, 0.46, 0.42, 0.41]
    assert petiole / (petiole + blade) == pytest.approx(shares, abs=0.07)
    assert blade / width == pytest.approx([1.09, 1.06, 1.17, 1.12, 1.33, 1.47, 1.66, 1.55, 1.69, 1.76], rel=0.15)


def test_the_published_model_has_its_petiole_share_and_no_cotyledons():
    for group in leaves("plant=rosette_ubbens", count=5):
        assert group.fields["petiole_length_mm"] / group.fields["length_mm"] == pytest.approx(0.65 / 1.65)
        assert not group.fields["cotyledon"].any()


def test_blade_measures_are_those_of_the_mesh():
    flat = ["plant.droop=0", "plant.curl=0", "plant.fold=0", "plant.irregularity=0", "plant.teeth=0", "plant.wave=0"]
    flat.append("plant.lobes=0")
    plant = Pipeline(["plant=arabidopsis", *flat, "plant.twist=0", "plant.holes=0", "size=1024"]).plant(0)
    group, faces = plant.organs[0], plant.mesh.faces
    for k, organ_id in enumerate(group.ids):
        points = plant.mesh.positions[
            np.unique(faces[(faces[:, ORGAN] == organ_id) & (faces[:, PART] == Part.BLADE), :3])
        ]
        azimuth = np.radians(group.fields["azimuth_deg"][k])
        along, across = (
            points[:, :2] @ (np.cos(azimuth), np.sin(azimuth)),
            points[:, :2] @ (-np.sin(azimuth), np.cos(azimuth)),
        )
        assert np.hypot(np.ptp(along), np.ptp(points[:, 2])) == pytest.approx(
            group.fields["blade_length_mm"][k], rel=0.01
        )
        assert np.ptp(across) == pytest.approx(group.fields["blade_width_mm"][k], rel=0.02)


@pytest.mark.parametrize("plant", ["rosette", "rosette_ubbens"])
def test_leaves_keep_their_place_and_only_grow(plant):
    pipeline = Pipeline([f"plant={plant}", "plant.leaf_count=14"])
    stages = [pipeline.plant(0, progress).organs[0] for progress in (0.01, 0.3, 0.6, 1)]
    assert len(stages[0].ids) <= 2 < len(stages[2].ids) < len(stages[3].ids)
    for earlier, later in zip(stages, stages[1:], strict=False):
        shared = len(earlier.ids)
        assert np.array_equal(earlier.fields["azimuth_deg"], later.fields["azimuth_deg"][:shared])
        assert (earlier.fields["length_mm"] < later.fields["length_mm"][:shared]).all()


def test_a_hole_is_missing_from_the_mask():
    base = ["plant=tobacco", "plant.leaf_count=5", "scene=black", "camera=clean", "size=256"]
    whole, holed = (Pipeline([*base, f"plant.holes={chance}"]).sample(0).instances > 0 for chance in (0, 1))
    inner = np.logical_and.reduce([np.roll(whole, shift, axis) for shift in (-3, 3) for axis in (0, 1)])
    assert (inner & whole & ~holed).sum() > 30


def test_a_leaning_plant_has_most_leaves_to_one_side():
    def one_sidedness(lean):
        groups = leaves("plant=arabidopsis", "plant.leaf_count=12", f"plant.lean={lean}", count=10)
        return np.mean([abs(np.exp(1j * np.radians(group.fields["azimuth_deg"])).mean()) for group in groups])

    assert one_sidedness(0) < 0.12
    assert one_sidedness(0.9) == pytest.approx(0.406, abs=0.08)  # Bessel's J1(0.9), for evenly spread leaves


def test_stacking_swings_one_leaf_onto_an_older_one():
    base = ["plant=arabidopsis", "plant.leaf_count=10"]
    free, stacked = (leaves(*base, f"plant.stacking={chance}", count=10) for chance in (0, 1))
    for before, after in zip(free, stacked, strict=True):
        azimuth = after.fields["azimuth_deg"]
        (moved,) = np.flatnonzero(azimuth != before.fields["azimuth_deg"])
        assert np.abs((azimuth[:moved] - azimuth[moved] + 180) % 360 - 180).min() < 20


def test_cotyledons_wither_on_older_plants_only():
    def widths(count, chance):
        groups = leaves("plant=arabidopsis", f"plant.leaf_count={count}", f"plant.withering={chance}", count=5)
        return np.array([group.fields["blade_width_mm"] for group in groups])

    assert np.array_equal(widths(2, 1), widths(2, 0))
    left = widths(10, 1) / widths(10, 0)
    assert (left[:, :2] < 0.55).all() and (left[:, 2:] == 1).all()


def test_a_dwarf_is_smaller_with_stouter_and_paler_petioles():
    def measure(dwarfism):
        plant = Pipeline(["plant=arabidopsis", "plant.habit=0.5", f"plant.dwarfism={dwarfism}"]).plant(0)
        faces, vertices = plant.mesh.faces, plant.mesh.vertices
        blade, petiole = (
            vertices[np.unique(faces[(faces[:, ORGAN] == 3) & (faces[:, PART] == part), :3])]
            for part in (Part.BLADE, Part.PETIOLE)
        )
        stalk = np.linalg.norm(petiole[0, :3] - petiole[2, :3])  # across its first ring
        fields = plant.organs[0].fields
        paleness = petiole[:, COLOR].mean() / blade[:, COLOR].mean()
        return np.array([fields["length_mm"].max(), stalk / fields["blade_width_mm"][2], paleness])

    size, stoutness, paleness = measure(1) / measure(0)
    assert size < 0.7 and stoutness > 1.5 and paleness > 1.1


def test_a_few_plants_are_red_and_all_can_be():
    def red_share(*overrides, count):
        pipeline = Pipeline([*overrides, "plant.purple=0", "plant.yellowing=0", "plant.leaf_count=4", "size=32"])
        colors = np.array([pipeline.plant(index).mesh.vertices[:, COLOR].mean(axis=0) for index in range(count)])
        return np.mean(colors[:, 0] > colors[:, 1])

    assert 0.07 < red_share("plant.green_heart=0", count=400) < 0.15  # the config asks for 12%
    assert red_share("plant.anthocyanin=1", "plant.green_heart=0", count=30) > 0.9
    assert red_share("plant.anthocyanin=0", count=30) == 0


def test_every_setting_changes_the_picture():
    # Some settings act only on red plants, on dwarfs, or on leaves of a certain size.
    shown = ["plant.anthocyanin=0.5", "plant.habit=0.5", "plant.teeth=0.1", "plant.lobes=0.3", "plant.leaf_count=9"]
    config = compose("pipeline", ["plant=brassica", *shown, "scene=black", "camera=clean", "size=96"])

    def picture(name, value):
        sample = Pipeline.from_config({**config, "plant": {**config["plant"], name: value}}).sample(0)
        return np.dstack([sample.image, sample.depth])

    for name, rule in rules_of(Rosette).items():
        if rule.bounds:
            low, high = rule.bounds.low, 180 if name == "hue" else rule.bounds.high
            assert not np.array_equal(picture(name, low), picture(name, high)), name


def flat_blade(*overrides, leaf=12):
    """Distances (rows,) along one flat blade of a 20-leaved plant, and its half widths there, measured on the mesh."""
    smooth = [
        f"plant.{name}=0" for name in ("irregularity", "droop", "curl", "fold", "twist", "teeth", "wave", "holes")
    ]
    mesh = Pipeline(["plant=arabidopsis", "plant.leaf_count=20", *smooth, "size=1024", *overrides]).plant(0).mesh
    faces = mesh.faces[(mesh.faces[:, ORGAN] == leaf) & (mesh.faces[:, PART] == Part.BLADE)]
    vertices = mesh.vertices[np.unique(faces[:, :3])]
    along = np.unique(vertices[:, UV][:, 1])
    rows = vertices[:, :3].reshape(len(along), -1, 3)
    return along, np.linalg.norm(rows[:, 0] - rows[:, rows.shape[1] // 2], axis=1)


def test_lobes_cut_the_margin_as_often_and_as_deep_as_asked():
    along, smooth = flat_blade("plant.lobes=0", "plant.largest_rank=6")
    left = np.interp(along, *flat_blade("plant.lobes=0.6", "plant.lobe_count=4", "plant.largest_rank=6"))
    left = left[1:-1] / smooth[1:-1]
    cuts = (left[1:-1] < left[:-2]) & (left[1:-1] < left[2:])
    assert 3 <= cuts.sum() <= 5 and 0.4 <= left.min() < 0.8 and left.max() == pytest.approx(1, abs=0.02)


def test_a_petiole_flares_where_its_blade_begins():
    narrow, flared = (flat_blade("plant.petiole_width=0.08", f"plant.petiole_flare={f}", leaf=8)[1][0] for f in (0, 2))
    assert flared > 2 * narrow
    plant = Pipeline(["plant=arabidopsis", "plant.leaf_count=20", "plant.petiole_flare=2", "size=64"]).plant(0)
    faces = plant.mesh.faces[(plant.mesh.faces[:, ORGAN] == 8) & (plant.mesh.faces[:, PART] == Part.PETIOLE)]
    rings = plant.mesh.positions[np.unique(faces[:, :3])].reshape(4, 5, 3)
    widths = np.linalg.norm(rings[:, 0] - rings[:, 2], axis=1)
    assert widths[-1] > 1.5 * widths[1]


def test_the_bud_shows_in_the_newest_leafs_mask_and_is_not_counted():
    base = ["plant=arabidopsis", "plant.leaf_count=14", "scene=black", "camera=clean", "size=200"]
    bare, budded = (Pipeline([*base, f"plant.bud={size}"]).sample(0) for size in (0, 1.5))
    changed = bare.instances != budded.instances
    assert changed.sum() > 10 and (budded.instances[changed] == 14).all() and bare.counts == budded.counts


def test_late_growth_evens_out_the_large_leaves_and_spares_the_first():
    sixteen = ["plant=arabidopsis", "plant.leaf_count=16"]
    quick, slow = (
        np.array([group.fields["blade_length_mm"] for group in leaves(*sixteen, f"plant.late_growth={late}", count=10)])
        for late in (0, 0.7)
    )
    assert slow[:, :3] == pytest.approx(quick[:, :3])
    assert (np.median(slow, axis=1) / slow.max(axis=1)).mean() > (
        np.median(quick, axis=1) / quick.max(axis=1)
    ).mean() + 0.05
