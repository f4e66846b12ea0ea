"""A look at a config, with no dataset written."""

from dataclasses import dataclass

import numpy as np
from PIL import Image

from synthplants.config.composition import Folder, Overrides
from synthplants.config.distributions import Fixed, Value
from synthplants.config.settings import constant, text
from synthplants.core.plant import facts_of
from synthplants.errors import ConfigError
from synthplants.imaging.colors import id_colors
from synthplants.labels.choosing import Census
from synthplants.labels.sample import Sample
from synthplants.labels.sheets import SHOWN, sheet_of_tiles, shown, tile_of
from synthplants.pipeline import Pipeline

_MOST_SHOWN = 120
_MOST_PIXELS = 80_000_000  # of all the images together; Pillow will not open a picture of much over twice that
_UNLABELLED_GREY = 70  # for the parts of a plant that are of none of the config's `kinds`
# Layers that say what a task is about, with a colour for each value. The first that a sample has is shown.
_LAYER_COLORS = {
    "health": np.array([(0, 0, 0), (60, 160, 70), (230, 50, 60), (240, 220, 60), (140, 100, 60)], np.uint8),
    "roles": np.array([(0, 0, 0), (60, 200, 60), (230, 60, 60)], np.uint8),
}


@dataclass(frozen=True)
class PreviewSettings:
    n: int = constant(1, _MOST_SHOWN, "Plants to show", integer=True)
    out: str = text("The picture to write: a .png or .jpg file")


def contact_sheet(
    config: Overrides | Pipeline = (), n: int = SHOWN, *, config_dir: Folder | None = None
) -> Image.Image:
    """A picture of a config's first n plants, each beside its labels and above its counts. No image is shrunk.

    config, config_dir: as `Pipeline` takes them, or a pipeline. A lone shoot is shown from its youngest to its oldest.
    """
    if not 1 <= n <= _MOST_SHOWN:
        raise ConfigError(f"n={n} is out of range. Allowed: 1 to {_MOST_SHOWN}.")
    pipeline = config if isinstance(config, Pipeline) else Pipeline(config, config_dir=config_dir)
    width, height = pipeline._settings.size
    if n * width * height > _MOST_PIXELS:
        most = _MOST_PIXELS // (width * height)
        raise ConfigError(f"n={n} images of {width}x{height} are too many for one picture. Set n={most} or fewer.")
    tiles = []
    for plant, (title, own) in enumerate(_at_even_ages(pipeline, n)):
        sample = own.sample(own.schedule.first_sample(plant))
        colors = label_colors(sample, own._settings.kinds)
        tiles.append(tile_of(*shown(sample), colors=colors, title=title, may_shrink=False))
    return sheet_of_tiles(tiles)


def _at_even_ages(pipeline: Pipeline, n: int) -> list[tuple[str, Pipeline]]:
    """For each tile, what to add to its caption and the pipeline that makes it.

    Whoever writes a crop's file needs to see all its ages, which a few random plants may miss.
    """
    config, species = pipeline.config, pipeline._settings.plant
    key = facts_of(species).age_setting or ""
    ages = getattr(species, key, None)
    is_lone_shoot = "file_name" in config["plant"] and len(pipeline.sources) == 1 and not config.get("task")
    if not is_lone_shoot or not isinstance(ages, Value) or isinstance(ages, Fixed):
        return [("", pipeline)] * n
    return [
        (f"  {key}={age:g}", Pipeline.from_config({**config, "plant": {**config["plant"], key: age}}))
        for age in map(ages.quantile, np.linspace(0, 1 - 1e-9, n).tolist())
    ]


def label_colors(sample: Sample, kinds: tuple[str, ...] | None) -> np.ndarray | None:
    """uint8 (H, W, 3): what a network is to learn from the sample. None leaves it at the masks of all its organs."""
    if kinds is None:
        return None
    if not set(kinds) & {organ["kind"] for organ in sample.organs}:
        for layer, colors in _LAYER_COLORS.items():
            if layer in sample.layers:
                return colors[sample.layers[layer]]
    counted = [organ["id"] for _, organ in Census.of_sample(sample).visible(kinds)]
    colors = id_colors(sample.instances)
    colors[(sample.instances > 0) & ~np.isin(sample.instances, counted)] = _UNLABELLED_GREY
    return colors
