"""`scene=plot` as a whole: where its plants stand, that its labels are true, and that its pool changes no sample."""

import numpy as np
import pytest

from synthplants import Pipeline, SynthplantsError
from synthplants.staging.scenes.plot import planting, runs, sight, site

SMALL_PLANTS = ["plant=arabidopsis", "plant.leaf_count=6", "scene=plot"]
ONE_SOIL = ["scene.ground.surface=crusted", "scene.light.preset=sun", "scene.light.elevation=40"]
EXACT_ROWS = ["scene.row_spacing_mm=200", "scene.plant_spacing_mm=50", "scene.scatter=0"]
FULL_ROWS = ["scene.gaps=0", "scene.doubles=0"]
ONE_SQUARE_METRE = ["camera=fixed", "camera.projection=orthographic", "camera.mm_per_px=10", "size=100"]


@pytest.fixture
def plot(quick_pipeline):
    return lambda *overrides: quick_pipeline([*SMALL_PLANTS, *ONE_SOIL, "size=64", "layers=[roles]", *overrides])


def stems(sample, role):
    """(n, 2): the pixels at which the plants of a role leave the ground, within the picture."""
    points = np.array([one["stem"][:2] for one in sample.individuals if one["role"] == role]).reshape(-1, 2)
    return points[((points >= 0) & (points < sample.image.shape[0])).all(axis=1)]


def test_the_crop_stands_at_the_spacings_that_were_asked(plot):
    sample = plot(*ONE_SQUARE_METRE, *EXACT_ROWS, *FULL_ROWS).sample(0)
    x, y = stems(sample, "crop").T
    assert len(x) == 100
    assert np.diff(np.unique(x.round(1))) == pytest.approx([20] * 4, abs=0.11)
    assert np.diff(np.unique(y.round(1))) == pytest.approx([5] * 19, abs=0.11)


@pytest.mark.parametrize(("gaps", "doubles"), [(0.4, 0), (0, 0.5), (0.5, 0.5)])
def test_gaps_doubles_and_weeds_have_their_densities(plot, gaps, doubles):
    chances = [f"scene.gaps={gaps}", f"scene.doubles={doubles}", "scene.weeds_per_m2=80"]
    pipeline = plot(*ONE_SQUARE_METRE, *EXACT_ROWS, *chances)
    samples = [pipeline.sample(4 * index) for index in range(8)]
    assert np.mean([len(stems(s, "crop")) for s in samples]) == pytest.approx(100 * (1 - gaps) * (1 + doubles), rel=0.1)
    assert np.mean([len(stems(s, "weed")) for s in samples]) == pytest.approx(80, rel=0.15)


def test_patchy_weeds_crowd_more_than_even_ones(plot):
    def dispersion(patchiness):
        """Variance over mean of the counts in quadrats, which is 1 for a Poisson process."""
        pipeline = plot(*ONE_SQUARE_METRE, *EXACT_ROWS, "scene.weeds_per_m2=600", f"scene.patchiness={patchiness}")
        places = [stems(pipeline.sample(4 * index), "weed") for index in range(3)]
        counts = np.array([np.histogram2d(*own.T, bins=10, range=[[0, 100]] * 2)[0] for own in places])
        return counts.var() / counts.mean()

    assert dispersion(0) == pytest.approx(1, abs=0.25)
    assert dispersion(1) > 1.6


@pytest.mark.parametrize("none", ["scene.weeds=[]", "scene.weeds=null", "scene.weeds_per_m2=0"])
def test_a_plot_may_have_no_weeds(plot, none):
    assert set(np.unique(plot(none).sample(0).layers["roles"])) == {0, 1}


def test_bare_soil_has_no_labels_whatever_lies_on_it_and_still_counts_leaves(plot):
    litter = [f"scene.ground.{name}=0.2" for name in ("clods", "stones", "straw", "dead_leaves", "algae")]
    sample = plot("scene.gaps=1", "scene.weeds=[]", "scene.light.rig_shadow=1", *litter).sample(0)
    assert not sample.layers["roles"].any() and not sample.instances.any()
    assert sample.individuals == [] and sample.counts["leaf"] == 0
    assert sample.depth.min() > 0


def test_a_sample_does_not_depend_on_those_made_before_it(plot):
    settings = ["scene.stand_uses=2", "draws=true"]
    in_order = plot(*settings)
    samples = [in_order.sample(index) for index in range(14)]
    for index in (13, 4):
        alone = plot(*settings).sample(index)
        assert np.array_equal(alone.image, samples[index].image)
        assert alone.individuals == samples[index].individuals
        assert alone.draws == samples[index].draws


def test_stands_are_shared_for_a_while_and_differ_with_the_seed(plot):
    def leaf_areas(index, *overrides):
        sample = plot(
            *ONE_SQUARE_METRE, *EXACT_ROWS, "scene.weeds=[]", "scene.tilt=0", "scene.size_spread=0", *overrides
        ).sample(index)
        return {organ["length_mm"] for organ in sample.organs if organ["kind"] == "leaf"}

    first = leaf_areas(0)
    assert leaf_areas(4) == first
    for other in (leaf_areas(4, "scene.stand_uses=1"), leaf_areas(400), leaf_areas(0, "seed=1")):
        assert len(other & first) < len(first) / 4


@pytest.mark.parametrize("camera", [["camera=phone"], ["camera=field", "camera.projection=orthographic"]])
def test_leaving_out_what_is_not_in_view_loses_no_plant(plot, monkeypatch, camera):
    settings = [*camera, "scene.lodging=30", "scene.weed_cover=0.4", "scene.light.canopy_shade=0"]
    monkeypatch.setattr(planting, "_LEVEL_BOUNDS", np.array([0, 0]))  # one level of detail, however many are kept
    culled = [plot(*settings).sample(index) for index in range(3)]
    reaches, sow, sorted_by = sight.Sight.reaches, site.Site._sow, runs.CutPlant.sorted_by
    monkeypatch.setattr(sight.Sight, "reaches", lambda self, foot, top, radius: reaches(self, foot, top, 3 * radius))
    monkeypatch.setattr(site.Site, "_sow", lambda self, area: sow(self, area.grown_by(100)))
    monkeypatch.setattr(runs.CutPlant, "sorted_by", lambda *given: (seen := sorted_by(*given)[0] | True, ~seen))
    for index, sample in enumerate(culled):
        whole = plot(*settings).sample(index)
        assert len(whole.individuals) > len(sample.individuals)
        assert np.array_equal(whole.layers["roles"], sample.layers["roles"])
        assert np.abs(whole.image.astype(int) - sample.image).mean() < 1  # nor any shadow


def test_every_view_of_a_plot_shows_the_same_plants(plot):
    pipeline = plot(*ONE_SQUARE_METRE, "scene.row_spacing_mm=200", "scene.plant_spacing_mm=90", "views=2")
    front, back = pipeline.sample(0), pipeline.sample(1)
    for role in ("crop", "weed"):
        # Stems outside the picture are compared too: one exactly on its edge is inside in only one of the views.
        upright, turned = (
            np.array([one["stem"][:2] for one in view.individuals if one["role"] == role]) for view in (front, back)
        )
        assert len(turned) > 10
        assert np.sort(100 - turned, axis=0) == pytest.approx(np.sort(upright, axis=0), abs=0.02)


def test_a_rig_darkens_the_picture_and_is_never_in_it(plot):
    without, under = (plot(f"scene.light.rig_shadow={chance}", "camera.elevation=[40,90]") for chance in (0, 1))
    darkening = []
    for index in range(6):
        lit, shaded = without.sample(index), under.sample(index)
        assert np.array_equal(lit.instances, shaded.instances) and np.allclose(lit.depth, shaded.depth, rtol=1e-3)
        darkening.append((shaded.image.mean(axis=2) < 0.75 * lit.image.mean(axis=2)).mean())
    assert np.mean(darkening) > 0.04


def test_plants_get_fewer_triangles_as_they_get_fewer_pixels(plot):
    def faces_for_each_plant(size):
        sample = plot("scene.width_in_plants=12", "scene.weeds=[]", f"size={size}").sample(0)
        return (sample._scene.mesh.faces[:, 3] > 0).sum() / len(sample.individuals)

    assert faces_for_each_plant(128) < faces_for_each_plant(2048) / 2


@pytest.mark.parametrize("projection", ["perspective", "orthographic"])
@pytest.mark.parametrize("elevation", [-20, 0, 12])
def test_a_camera_may_look_at_the_horizon_or_the_sky(plot, projection, elevation):
    sample = plot(f"camera.projection={projection}", f"camera.elevation={elevation}").sample(0)
    assert len(sample.individuals) < 3000
    assert elevation < 0 or (sample.layers["roles"] == 1).any()


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (["scene.weeds_per_m2=1000000"], "weeds_per_m2"),
        (["scene.plant_spacing_mm=0"], "plant_spacing_mm"),
        (["scene.width_mm=90000"], "square metres .* limit is 100,000"),
        (["camera=fixed", "camera.mm_per_px=1000", "size=4096"], "camera.mm_per_px"),
    ],
)
def test_absurd_plots_are_refused(plot, overrides, message):
    with pytest.raises(SynthplantsError, match=message):
        plot(*overrides).sample(0)


def test_a_users_own_weed_travels_with_the_config(tmp_path):
    (tmp_path / "plant").mkdir()
    (tmp_path / "plant" / "my_weed.yaml").write_text("defaults: [medicago, _self_]\n")
    overrides = [*SMALL_PLANTS, *ONE_SOIL, "size=64", "scene.weeds=[my_weed]", "scene.weed_cover=0.4"]
    pipeline = Pipeline(overrides, config_dir=tmp_path)
    sample = Pipeline.from_config(pipeline.config).sample(0)
    assert {(one["role"], one["species"]) for one in sample.individuals} == {
        ("crop", "arabidopsis"),
        ("weed", "medicago"),
    }
    with pytest.raises(SynthplantsError, match="scene.weeds.*my_weed"):
        Pipeline(overrides)


def test_the_skys_sheen_pales_the_leaves_and_changes_no_label(plot):
    matte, shining = (plot("camera=clean", f"scene.light.sky_sheen={sheen}").sample(0) for sheen in (0, 0.8))
    on_plants = matte.instances > 0
    assert np.array_equal(matte.instances, shining.instances)
    assert shining.image[on_plants, 2].mean() > matte.image[on_plants, 2].mean() + 15
