"""The pictures of roots.md and cabinet.md."""

import numpy as np
from picture_makers.tiles import SIDE, grid, rendered, tile
from PIL import Image, ImageDraw

ORDER_COLORS = ("#ffd23c", "#3cc8ff", "#ff64c8")

# Each tile is a caption, its overrides and a sample's index.
SEEDLINGS = "plant=seedling_roots"
ROOTS = [
    ("a cereal", f"{SEEDLINGS} scene=paper plant.preset=cereal plant.day=4 scene.ground=grey scene.seedlings=3", 1),
    ("rapeseed", f"{SEEDLINGS} plant.preset=rapeseed plant.day=9 scene.ground=blue scene.fixtures=1", 4),
    ("on agar", f"{SEEDLINGS} scene=agar plant.preset=arabidopsis plant.day=12 scene.ground=dark scene.seedlings=4", 2),
    ("a rhizotron", f"{SEEDLINGS} scene=rhizotron plant.preset=maize plant.day=6 scene.seedlings=2", 1),
    ("a minirhizotron", "plant=soil_roots scene.dimming=0.55", 1),
]
MAIZE = "plant=maize scene=cabinet plant.leaf_count=11 plant.pose.soil_mm=200 scene.turn=10 scene.rails=1"
CABINETS = [
    ("framed=booth", f"{MAIZE} scene.framed=booth scene.wall=white", 1),
    ("framed=pot", f"{MAIZE} scene.framed=pot scene.wall=blue scene.stakes=1", 4),
    ("camera=top", f"{MAIZE} camera=top camera.elevation=90 scene.framed=pot scene.wall=white", 4),
    ("a cage", "plant=tomato scene=cabinet plant.leaf_count=11 scene.cage=1 scene.support_mm=350 scene.framed=pot", 1),
    ("maize_leaf_count", "task=maize_leaf_count plant.leaf_count=15 mix={}", 2),
]


def centre_lines(sample):
    picture = Image.new("RGB", (2 * SIDE, 2 * SIDE))
    for organ in sample.organs:
        if "centre_line" in organ:
            ImageDraw.Draw(picture).line(organ["centre_line"], ORDER_COLORS[organ["order"]], width=2)
    return np.asarray(picture)


def roots():
    samples = {caption: rendered(overrides, index) for caption, overrides, index in ROOTS}
    images = [tile(sample.image, caption) for caption, sample in samples.items()]
    return grid(images + [tile(centre_lines(sample)) for sample in samples.values()], columns=len(ROOTS))


def cabinet():
    images = [tile(rendered(overrides, index).image, caption) for caption, overrides, index in CABINETS]
    return grid(images, columns=len(CABINETS))


PICTURES = {"roots": roots, "cabinet": cabinet}
