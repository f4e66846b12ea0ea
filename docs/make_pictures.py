"""Makes every picture of the docs, from our own renders and scores.

python docs/make_pictures.py docs/pictures [NAME...]

The files in picture_makers/ add their own `PICTURES`: a picture's name, and a function that gives a PIL image.
"""

import io
import json
import sys
from functools import partial
from pathlib import Path

import numpy as np
from picture_makers import roots, shoots, tasks
from picture_makers.tiles import grid, rendered, tile
from PIL import Image, ImageDraw

from synthplants import Pipeline, contact_sheet
from synthplants.imaging.colors import id_colors

# Each tile is a caption, its overrides and a sample's index.
SPECIES = {
    "rosette": [
        ("arabidopsis", "plant=arabidopsis scene=soil plant.leaf_count=22 camera.fill=0.92", 1),
        ("a seedling", "plant=arabidopsis scene=moss plant.leaf_count=6 camera.fill=0.8", 2),
        ("a dwarf", "plant=arabidopsis scene=cell plant.habit=0.5 plant.dwarfism=1 camera.fill=0.85", 3),
        ("red", "plant=arabidopsis scene=mesh plant.anthocyanin=1 plant.leaf_count=14 camera.fill=0.9", 4),
        ("tobacco", "plant=tobacco scene=pot plant.leaf_count=8 camera.fill=0.9", 5),
        ("brassica", "plant=brassica scene=board scene.neighbours=0 plant.leaf_count=7 camera.fill=0.9", 8),
    ],
    "medicago": [
        ("day 10", "plant=medicago plant.day=10 camera=top camera.fill=0.8", 0),
        ("day 21", "plant=medicago plant.day=21 camera=top camera.fill=0.9", 1),
        ("day 40", "plant=medicago plant.day=40 camera=top camera.fill=0.95", 2),
        ("from the side", "plant=medicago plant.day=34 camera=side camera.fill=0.9", 3),
        ("low phosphorus", "plant=medicago plant.day=36 plant.nutrition=low_phosphorus camera=top camera.fill=0.9", 4),
        ("low nitrogen", "plant=medicago plant.day=36 plant.nutrition=low_nitrogen camera=top camera.fill=0.9", 4),
    ],
    "spike": [
        ("two-rowed", "plant=spike plant.rows=two scene=scanner scene.framed=body", 0),
        ("six-rowed", "plant=spike plant.rows=six scene=cloth scene.framed=body", 1),
        ("deficiens", "plant=spike plant.rows=deficiens scene=cloth scene.framed=body", 2),
        ("hooded", "plant=spike plant.awn=hooded scene=cloth", 3),
        ("with its awns", "plant=spike plant.awn=long scene=tabletop", 4),
        ("in the field", "plant=spike plant.ripeness=0.3 scene=field", 5),
    ],
    "wheat": [
        ("bread", "plant=wheat plant.species=bread plant.awns=tipped plant.ripeness=0.3 camera.fill=0.9", 1),
        ("durum", "plant=wheat plant.species=durum plant.awn_blackness=1 plant.ripeness=1 camera.fill=0.8", 2),
        ("spelt", "plant=wheat plant.species=spelt plant.redness=0.6 plant.ripeness=1 camera.fill=0.9", 7),
        ("emmer", "plant=wheat plant.species=emmer scene.ground=blue scene.props.clip=1 camera.fill=0.7", 3),
        ("einkorn", "plant=wheat plant.species=einkorn scene.ground=black_cloth camera.fill=0.85", 5),
        ("club, from the face", "plant=wheat plant.species=bread plant.preset=club scene.quarter_turn=1", 13),
    ],
    "soybean": [
        ("a seedling", "plant=soybean plant.day=9", 0),
        ("in a pot", "plant=soybean plant.day=16 scene=pot camera=oblique camera.fill=0.9", 1),
        ("wild type", "plant=soybean_roots plant.genotype=bragg plant.day=16", 2),
        ("mutant", "plant=soybean_roots plant.genotype=nts1116 plant.day=16", 1),
        ("field roots", "plant=soybean_field", 3),
        ("a wider patch", "plant=soybean_field scene.view_mm=120", 4),
    ],
    "apple": [
        ("in winter", "plant=apple plant.preset=winter plant.year=5", 0),
        ("in blossom", "plant=apple plant.preset=blossom plant.year=4", 1),
        ("in fruit", "plant=apple plant.year=5 camera.fill=1.2", 3),
        ("green", "plant=apple camera=canopy plant.cultivar=green camera.width_mm=550", 35),
        ("from a drone", "plant=apple camera=drone plant.cultivar=red camera.width_mm=900", 35),
        ("a close-up", "plant=apple camera=fruit_closeup plant.cultivar=fuji camera.width_mm=280", 0),
    ],
}
ONE_PLANT = "plant=arabidopsis plant.leaf_count=13 camera.fill=0.7"
BENCHES = ("soil", "moss", "algae", "mesh", "pot", "cell", "board", "backdrop", "black")
SCENES = [
    *((name, f"{ONE_PLANT} scene={name}", index) for index, name in enumerate(BENCHES)),
    ("tray", "plant=arabidopsis scene=tray scene.rows=3 scene.columns=3 scene.ground=vermiculite", 2),
    ("chamber", "plant=medicago plant.day=30 scene=chamber camera.fill=0.7", 0),
    *((name, f"plant=spike scene={name}", 1) for name in ("scanner", "cloth", "field")),
    ("tabletop", "plant=wheat scene=tabletop camera.fill=0.35", 0),
    ("washed", "plant=soybean_roots scene=washed", 0),
    ("wash_tray", "plant=soybean_field scene=wash_tray", 0),
    ("orchard", "plant=apple scene=orchard", 0),
]
VIEWS = ("top", "oblique", "side", "clean", "grey", "near_infrared", "fluorescence")
POTTED = "plant=arabidopsis plant.leaf_count=16 scene=pot camera.fill=0.8"
CAMERAS = [
    *((name, f"{POTTED} camera={name}", 3) for name in VIEWS),
    *((f"lamp={name}", f"{POTTED} camera.effects.lamp={name}", 3) for name in ("magenta", "sodium", "red", "blue")),
    ("dim=1", f"{POTTED} camera.effects.dim=1 camera.effects.dim_brightened=0", 3),
]


def above_their_masks(shown):
    samples = {caption: rendered(overrides, index) for caption, overrides, index in shown}
    images = [tile(sample.image, caption) for caption, sample in samples.items()]
    return grid(images + [tile(id_colors(sample.instances)) for sample in samples.values()])


def images_alone(shown):
    return grid([tile(rendered(overrides, index).image, caption) for caption, overrides, index in shown])


def layers():
    plant = "plant=medicago plant.day=26 camera=top camera.fill=0.95"
    sample = rendered(f"{plant} layers=[normals,amodal,keypoints,leaflets,metamers]", 1)
    on_plant = sample.depth[sample.instances > 0]
    nearness = np.interp(sample.depth, (on_plant.min(), on_plant.max()), (255, 60)).astype(np.uint8)
    most_hidden = max(sample.organs, key=lambda organ: organ["amodal_area"] - organ["area"])
    whole = np.where(sample.layers["amodal"][most_hidden["id"]][..., None], np.uint8(255), sample.image)
    marked = Image.fromarray(sample.image)
    for base, tip in sample.layers["keypoints"].tolist():
        ImageDraw.Draw(marked).circle(base[:2], 5, fill="cyan")
        ImageDraw.Draw(marked).circle(tip[:2], 5, fill="magenta")
    shown = {
        "image": sample.image,
        "instances": id_colors(sample.instances),
        "classes": id_colors(sample.classes),
        "depth": np.dstack([nearness] * 3),
        "normals": (127 + 127 * sample.layers["normals"] * (1, -1, -1)).astype(np.uint8),
        "amodal, one leaf": whole,
        "keypoints": np.asarray(marked),
        "leaflets": id_colors(sample.layers["leaflets"]),
        "metamers": id_colors(sample.layers["metamers"]),
    }
    return grid([tile(pixels, name) for name, pixels in shown.items()], columns=5)


def preview():
    return contact_sheet(["plant=arabidopsis"], n=6)


def segmented_tray():
    from synthplants.inference import load_model  # only this picture needs torch
    from synthplants.inference.results.overlay import draw_overlay

    tray = "scene=tray plant=arabidopsis plant.leaf_count=14 scene.rows=3 scene.columns=4 scene.spacing=1.3"
    image = Pipeline([*tray.split(), "scene.neighbours=0", "size=1200x900"]).sample(1).image
    return draw_overlay(image, load_model().segment(image, each_plant=True).as_marks(), "leaf")


def learning_curve():
    """learning_curve.json is the `curve` in the results.json of the command that benchmark.md gives."""
    from synthplants.train.benchmark.plots import curve_figure  # needs matplotlib

    drawn = io.BytesIO()
    curve_figure(json.loads(Path(__file__).with_name("learning_curve.json").read_text())).savefig(drawn, dpi=110)
    return Image.open(drawn).convert("RGB")


PICTURES = {
    **{name: partial(above_their_masks, shown) for name, shown in SPECIES.items()},
    "scenes": partial(images_alone, SCENES),
    "cameras": partial(images_alone, CAMERAS),
    "layers": layers,
    "preview": preview,
    "segmented_tray": segmented_tray,
    "learning_curve": learning_curve,
    **roots.PICTURES,
    **shoots.PICTURES,
    **tasks.PICTURES,
}

if __name__ == "__main__":
    folder, names = Path(sys.argv[1]), sys.argv[2:] or PICTURES
    folder.mkdir(parents=True, exist_ok=True)
    for name in names:
        PICTURES[name]().save(folder / f"{name}.jpg", quality=78, subsampling=0, optimize=True)
