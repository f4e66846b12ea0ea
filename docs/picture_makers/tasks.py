"""The README's picture, and those of fields.md and health.md: images above what a network is to learn from them."""

from functools import partial

from picture_makers.tiles import grid, rendered, tile

from synthplants.imaging.colors import id_colors
from synthplants.preview import label_colors

# Each tile is a caption, its overrides and a sample's index.
EVEN = "camera.effects.exposure=0.2 camera.effects.haze=0 camera.effects.sensor=colour"
ROWS = "scene.gaps=0.05 scene.row_spacing_in_plants=1.8 scene.plant_spacing_in_plants=0.8 scene.width_in_plants=3.5"
FIELD = f"task=crop_weed mix={{}} {ROWS} scene.stand.age=1 scene.stand.weed_size=1.2 scene.weed_cover=0.4"
BEET = f"{FIELD} {EVEN} plant.leaf_count=9"
WHEAT = f"task=wheat_heads {EVEN} scene.width_mm=300 scene.light.preset=haze camera.effects.defocus_chance=0"
LEAF = f"task=lesions mix={{}} {EVEN} camera.fill=1 scene.underside=0 health.incidence=1 health.second_symptom=none"
TASKS = [
    ("leaf_count", f"task=leaf_count mix={{}} {EVEN} plant.leaf_count=17 scene.preset=pot camera.fill=0.85", 4),
    ("maize_leaf_count", "task=maize_leaf_count mix={} plant.leaf_count=13", 3),
    ("crop_weed", f"{BEET} scene.light.preset=sun scene.light.rig_shadow=0", 1),
    ("wheat_heads", f"{WHEAT} plant.heading.stage=0.5 scene.light.canopy_shade=1.8 camera.effects.exposure=0.6", 1),
    ("lesions", f"{LEAF} scene.place=paper health.symptom=ringed_spots health.severity=0.15", 5),
    (
        "roots",
        "task=roots mix={} plant.preset=rapeseed plant.day=10 scene.ground=blue scene.view_mm=null camera.roll=0",
        4,
    ),
]
FIELDS = [
    ("sugar beet", f"{BEET} scene.light.preset=low_sun scene.ground.surface=crusted", 5),
    ("maize, by phone", f"{BEET} plant=maize camera=phone plant.leaf_count=4", 1),
    (
        "carrot, red_nir",
        f"{FIELD} plant=carrot plant.leaf_count=5 camera=red_nir scene.light.preset=lamps",
        3,
    ),
    ("lettuce, by drone", f"{BEET} plant=lettuce camera=field_drone plant.leaf_count=14", 0),
    ("ripe wheat", f"{WHEAT} plant.heading.stage=0.92", 2),
]
HEALTH = [
    (symptom, f"{LEAF} scene.place={place} health.symptom={symptom} health.severity={severity}", index)
    for index, (symptom, place, severity) in enumerate(
        [
            ("round_spots", "paper", 0.12),
            ("rust_patches", "plant", 0.15),
            ("margin_blight", "ground", 0.25),
            ("powdery_mildew", "plant", 0.3),
            ("winding_mines", "scanner", 0.08),
            ("interveinal_yellowing", "paper", 0.45),
        ]
    )
]


def above_their_labels(shown):
    images, labels = [], []
    for caption, overrides, index in shown:
        sample = rendered(overrides, index)
        kinds = ("ear",) if "wheat_heads" in overrides else ("crop", "lesion") if sample.layers else None
        colors = label_colors(sample, kinds)
        images.append(tile(sample.image, caption))
        labels.append(tile(id_colors(sample.instances) if colors is None else colors))
    return grid(images + labels, columns=len(shown))


PICTURES = {
    name: partial(above_their_labels, shown)
    for name, shown in [("tasks", TASKS), ("fields", FIELDS), ("health", HEALTH)]
}
