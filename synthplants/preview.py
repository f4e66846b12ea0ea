"""A look at a config, with no dataset written."""

from dataclasses import dataclass

from PIL import Image

from synthplants.config.composition import Folder, Overrides
from synthplants.config.settings import constant, text
from synthplants.errors import ConfigError
from synthplants.labels.sheets import SHOWN, sheet_of, shown
from synthplants.pipeline import Pipeline

_MOST_SHOWN = 120


@dataclass(frozen=True)
class PreviewSettings:
    n: int = constant(1, _MOST_SHOWN, "Plants to show", integer=True)
    out: str = text("The picture to write: a .png or .jpg file")


def contact_sheet(
    config: Overrides | Pipeline = (), n: int = SHOWN, *, config_dir: Folder | None = None
) -> Image.Image:
    """A picture of a config's first n plants, each beside its organs' masks and above its counts.

    config, config_dir: as `Pipeline` takes them, or a pipeline.
    """
    if not 1 <= n <= _MOST_SHOWN:
        raise ConfigError(f"n={n} is out of range. Allowed: 1 to {_MOST_SHOWN}.")
    pipeline = config if isinstance(config, Pipeline) else Pipeline(config, config_dir=config_dir)
    return sheet_of(shown(pipeline.sample(pipeline.schedule.first_sample(plant))) for plant in range(n))
