"""`synthplants preview`."""

from collections.abc import Sequence
from pathlib import Path

from synthplants.cli.options import compose_jobs
from synthplants.errors import ConfigError
from synthplants.runtime.files import save_picture

_EXAMPLE = """\
preview plant=wheat
preview plant=arabidopsis 'plant.leaf_count=[4,8]' scene=moss out=moss.png"""
_DETAILS = "It writes one picture, over any file of that name, and no dataset."
_SUFFIXES = (".png", ".jpg", ".jpeg")


def main(argv: Sequence[str]) -> int:
    for config in compose_jobs("preview", argv, _EXAMPLE, _DETAILS):
        from synthplants.config.building import build
        from synthplants.pipeline import KEYS, Pipeline
        from synthplants.preview import PreviewSettings, contact_sheet

        settings = build(PreviewSettings, {key: value for key, value in config.items() if key not in KEYS})
        out = Path(settings.out).expanduser()
        if out.suffix.lower() not in _SUFFIXES:
            raise ConfigError(f"out={out} is not a picture's name. Allowed: {', '.join(_SUFFIXES)}.")
        sheet = contact_sheet(Pipeline.from_config({key: config[key] for key in KEYS if key in config}), settings.n)
        out.parent.mkdir(parents=True, exist_ok=True)
        save_picture(sheet, out)
        print(f"Wrote {out}", flush=True)
    return 0
