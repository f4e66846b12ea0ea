"""Tracking on exact masks, so that any wrong link is the tracker's own."""

from dataclasses import replace

import numpy as np
import pytest

from synthplants import Pipeline
from synthplants.inference import FoundOrgan, FoundPlant, Segmentation
from synthplants.inference.results import mask_box
from synthplants.inference.tracking.linking import link
from synthplants.inference.tracking.observations import observe
from synthplants.inference.tracking.relabelling import relabelled, tracked_plant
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


def tracked_masks(masks, weak=None):
    found = list(map(as_found, masks))
    plant = tracked_plant(1, (1, 1), 1, [observe(own, own.plants[0], frame) for frame, own in enumerate(found)])
    return [
        relabelled(own, k, [plant], (), lambda k=k: as_found((weak or masks)[k])).labels for k, own in enumerate(found)
    ]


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


def test_the_series_mends_a_split_leaf_and_recovers_a_missed_one(masks):
    faulty = [own.copy() for own in masks]
    rows, columns = np.nonzero(masks[4] == 3)
    faulty[4][rows[: len(rows) // 4], columns[: len(rows) // 4]] = 40
    faulty[6][masks[6] == 5] = 0
    for mended, whole in zip(tracked_masks(faulty, weak=masks), tracked_masks(masks), strict=True):
        assert np.array_equal(mended, whole)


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
    plants = tray.in_reading_order()
    assert [cell for cell, _ in plants] == [(row, column) for row in (1, 2) for column in (1, 2, 3)]
    assert [len(series) for _, series in plants] == [3, 5, 5, 5, 5, 5]
