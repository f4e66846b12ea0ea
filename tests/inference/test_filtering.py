import numpy as np
import torch

from synthplants.inference.models.instances import plants as search
from synthplants.inference.models.instances.filtering import Detection, non_maximum_suppression, with_small_plants
from synthplants.inference.models.instances.regions import Region


def test_a_rosettes_heart_is_no_plant_of_its_own():
    plant, heart = Detection(Region(100, 100, 120), 0.8), Detection(Region(104, 98, 40), 0.9)
    assert non_maximum_suppression([heart, plant]) == [plant]


def test_four_plants_that_look_like_one_from_afar_stay_four():
    plants = [Detection(Region(x, y, 80), 0.9) for x in (50, 150) for y in (50, 150)]
    assert non_maximum_suppression([Detection(Region(100, 100, 400), 0.6), *plants]) == plants


def test_a_doubtful_speck_is_a_runt_only_if_it_is_green_like_the_rest_and_in_an_empty_cell():
    green, gold = (0.3, 0.5, 0.2), (0.42, 0.35, 0.23)
    plants = [Detection(Region(x, 0, 80), 0.9, green) for x in (0, 100, 200)]
    seedling, crumb, moss = (
        Detection(Region(x, 100 * (x < 150), 10), 0.6, t) for x, t in ((0, green), (100, gold), (245, green))
    )
    assert with_small_plants(plants, [crumb, moss, seedling]) == [*plants, seedling]


def test_a_false_detection_of_the_whole_tray_hides_no_plant(monkeypatch):
    tray = Detection(Region(240, 160, 400), 0.97)
    plants = [Detection(Region(x, y, 100), 0.9, (0.3, 0.5, 0.2)) for y in (80, 240) for x in (80, 240, 400)]
    monkeypatch.setattr(search, "detect_plants", lambda finder, image, sides: [tray, *plants])
    monkeypatch.setattr(
        search.PlantSearch, "_checked", lambda self, found, frame_size: None if found == tray else found
    )
    regions = search.PlantSearch(None, None, torch.nn.Linear(1, 1), np.zeros((320, 480, 3), np.uint8)).every_plant()
    assert set(regions) == {plant.region for plant in plants}
