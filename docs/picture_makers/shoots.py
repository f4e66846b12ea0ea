"""The gallery's rows of crops and weeds, and the picture of add_your_crop.md."""

from functools import partial
from pathlib import Path

from picture_makers.tiles import grid, rendered, tile

SIDE = 200
EXAMPLES = Path(__file__).parents[2] / "examples/conf"
ABOVE = "scene=soil scene.ground=soil scene.clutter=0 scene.neighbours=0 scene.stickers=0 camera=clean camera.fill=0.92"
BESIDE = "scene=cabinet scene.wall=white scene.framed=plant scene.stakes=0 scene.cage=0 scene.rails=0 scene.turn=10"
# Each plant's `leaf_count` when young, half grown and old.
CROPS = {
    "maize": (3, 8, 17),
    "sorghum": (3, 8, 14),
    "wheat_plant": (3, 6, 10),
    "barley_plant": (3, 6, 10),
    "sugar_beet": (4, 8, 18),
    "lettuce": (4, 10, 26),
    "carrot": (3, 6, 10),
    "celery": (5, 8, 15),
    "bean": (4, 6, 10),
    "tomato": (4, 7, 13),
    "sunflower": (4, 8, 16),
}
WEEDS = {
    "lambsquarters": (4, 8, 16),
    "pigweed": (3, 7, 14),
    "purslane": (4, 8, 14),
    "barnyard_grass": (2, 5, 8),
    "chamomile": (4, 9, 18),
    "cleavers": (6, 14, 30),
    "dandelion": (4, 8, 16),
    "any_shoot": (4, 8, 14),
}


def rows(plants):
    tiles = []
    for name, (young, middle, old) in plants.items():
        shown = [(ABOVE, young), (ABOVE, middle), (ABOVE, old), (BESIDE, middle), (BESIDE, old)]
        for place, (view, age) in enumerate(shown):
            sample = rendered(f"plant={name} plant.leaf_count={age} {view}", 1 + place, SIDE)
            tiles.append(tile(sample.image, "" if place else name, SIDE))
    return grid(tiles, columns=5)


def cotton():
    ages = (2, 4, 6, 9, 13)
    samples = [
        rendered(f"plant=cotton plant.leaf_count={age} {view}", age, config_dir=EXAMPLES)
        for view in (ABOVE, BESIDE)
        for age in ages
    ]
    return grid([tile(sample.image) for sample in samples], columns=len(ages))


PICTURES = {"crops": partial(rows, CROPS), "weeds": partial(rows, WEEDS), "cotton": cotton}
