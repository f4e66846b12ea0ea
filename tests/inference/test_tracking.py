"""Tracking on exact masks, so that any wrong link is the tracker's own."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from synthplants import Pipeline
from synthplants.inference import FoundOrgan, FoundPlant, Segmentation
from synthplants.inference.results import mask_box
from synthplants.inference.tracking.growth import tracked_organ
from synthplants.inference.tracking.leaves import TrackedPlant, leaves_of, relabelled, values_by_frame
from synthplants.inference.tracking.linking import link
from synthplants.inference.tracking.observations import observe
from synthplants.inference.tracking.trays import Tray

CLIP = ["seed=3", "plant=arabidopsis", "plant.leaf_count=10", "plant.habit=1.3", "scene=black", "camera=clean"]
LEAST_SHARE = 0.018  # the default of model.least_share


def as_found(truth):
    """A segmentation of these masks that numbers them by area, as a model does not know their ids."""
    ids, areas = np.unique(truth[truth > 0], return_counts=True)
    labels, organs = np.zeros_like(truth), []
    for number, true_id in enumerate(ids[np.argsort(areas)], 1):
        pixels = truth == true_id
        labels[pixels] = number
        y, x = np.median(np.nonzero(pixels), axis=1)
        organs.append(FoundOrgan(number, 1, "leaf", 0.9, mask_box(pixels), int(pixels.sum()), (x, y)))
    return Segmentation(labels, (FoundPlant(1, 1, 1, mask_box(labels), len(organs)),), tuple(organs))


def true_masks(*overrides, plant=0):
    pipeline = Pipeline([*CLIP, "clip.frames=10", "clip.start=0.55", "size=256", *overrides])
    return [pipeline.sample(10 * plant + frame).instances for frame in range(10)]


def without_slivers(masks):
    """As a model gives them: it learns no leaf that shows so little, and two pixels could be of any leaf."""
    areas = np.bincount(masks.ravel())
    return masks * (areas >= LEAST_SHARE * areas[1:].max())[masks]


def tracked_plant(found):
    series = [observe(own, own.plants[0], frame) for frame, own in enumerate(found)]
    return TrackedPlant(1, (1, 1), series, dict(enumerate(leaves_of(series), 1)))


def tracked_masks(masks):
    found = list(map(as_found, masks))
    plants = [tracked_plant(found)]
    return [relabelled(own, values_by_frame(plants)[k], plants, ()).labels for k, own in enumerate(found)]


def share_kept(tracked, truth):
    """Of all sightings of true leaves, those that have their leaf's commonest value."""
    values = {}
    for ours, theirs in zip(tracked, truth, strict=True):
        for leaf in np.unique(theirs[theirs > 0]):
            values.setdefault(leaf, []).append(np.bincount(ours[theirs == leaf]).argmax())
    commonest = {leaf: np.bincount(own).argmax() for leaf, own in values.items()}
    assert len(set(commonest.values())) == len(commonest)
    return sum(own.count(commonest[leaf]) for leaf, own in values.items()) / sum(map(len, values.values()))


@pytest.fixture(scope="module")
def masks():
    return true_masks()


@pytest.mark.parametrize("plant", range(3))
def test_leaves_keep_their_values_though_the_pot_is_turned_at_random(plant):
    truth = list(map(without_slivers, true_masks("clip.turn=[0,360]", "camera.fill=0.65", plant=plant)))
    assert share_kept(tracked_masks(truth), truth) > 0.95


def test_a_picture_of_another_scale_and_a_gap_break_no_track(masks):
    truth = [*masks[:3], masks[3][::2, ::2], masks[4], *masks[8:]]
    assert share_kept(tracked_masks(truth), truth) > 0.95


def test_a_leaf_that_is_hidden_for_some_frames_keeps_its_value(masks):
    hidden = [own * (own != 4) if 3 <= frame < 8 else own for frame, own in enumerate(masks)]
    tracked = tracked_masks(hidden)
    assert set(tracked[2][masks[2] == 4]) == set(tracked[8][masks[8] == 4]) != {0}


def test_a_leaf_that_shows_only_once_is_dropped(masks):
    truth = list(map(without_slivers, masks))
    faulty = [own.copy() for own in truth]
    faulty[2][2:12, 2:12] = 40  # before any leaf is hidden, which it could be taken for
    assert np.array_equal(tracked_masks(faulty), tracked_masks(truth))


@pytest.mark.parametrize("fate", ["stays free", "is overgrown while it grows", "shrinks", "vanishes"])
def test_a_covered_leaf_is_flagged_and_the_leaf_on_top_is_not(fate):
    y, x = np.mgrid[-100:100, -100:100]
    series = []
    for frame in range(5):
        truth, radius = np.zeros((200, 200), np.uint16), 22 + 3 * frame
        truth[np.hypot(x + 45, y) < radius] = 1
        if not (fate == "vanishes" and frame == 4):
            truth[np.hypot(x - 45, y) < (20 if fate == "shrinks" and frame == 4 else radius)] = 2
        if fate == "is overgrown while it grows":
            truth[np.hypot(x - 45, y - 30) < radius - 4] = 3
        series.append(truth)
    plant = tracked_plant(list(map(as_found, series)))
    frames = [SimpleNamespace(name="", time=frame) for frame in range(5)]
    flags = {
        int(series[0][tracked_masks(series)[0] == value][0]): tracked_organ(plant, value, "", frames, [1] * 5).covered
        for value in plant.leaves
    }
    assert [leaf for leaf, covered in flags.items() if covered] == ([] if fate == "stays free" else [2])


def test_false_leaves_do_not_pile_up_in_a_long_series(masks, monkeypatch):
    from synthplants.inference.tracking import linking

    found, rng, remembered = as_found(masks[-1]), np.random.default_rng(0), []
    seen = observe(found, found.plants[0], 0)
    strays = [
        replace(seen, positions=np.append(90 * np.exp(7j * rng.random()), seen.positions[1:])) for _ in range(150)
    ]
    costs = linking.miss_costs
    monkeypatch.setattr(linking, "miss_costs", lambda known: remembered.append(len(known.tracks)) or costs(known))
    tracks = link(strays)
    assert all(np.array_equal(own[2:], tracks[0][2:]) for own in tracks) and max(remembered) < 3 * len(seen.ids)


def test_a_trays_plants_keep_their_places_when_it_shifts_and_one_comes_late(masks):
    found = as_found(masks[0])
    seen, tray = observe(found, found.plants[0], 0), Tray()
    places = [complex(x, y) for y in (100, 300) for x in (100, 300, 500)]
    for frame, shift in enumerate([0, 10, 95 + 20j, 100, 100]):
        standing = places[1:] if frame < 2 else places[::-1]
        tray.add([replace(seen, frame=frame, centre=place + shift) for place in standing], 700, 400)
    plants = tray.numbered()
    assert [cell for _, cell, _ in plants] == [(row, column) for row in (1, 2) for column in (1, 2, 3)]
    assert [len(series) for _, _, series in plants] == [3, 5, 5, 5, 5, 5]
