"""Makes what `out` names."""

import os
import re
from pathlib import Path

from synthplants.config.composition import Config
from synthplants.datasets.storage.writer import write_samples
from synthplants.errors import ConfigError, SynthplantsError
from synthplants.growth.job import GrowSettings, prepare
from synthplants.growth.pictures import encode_gif, encode_png, life
from synthplants.pipeline import Pipeline
from synthplants.runtime.files import replacing
from synthplants.staging.scenes.tray import Tray

_SUFFIXES = (".gif", ".png", ".glb", ".ply")


def write_growth(config: Config) -> Path:
    """Run one job of conf/grow.yaml, and give the file or folder that it wrote."""
    settings, pipeline = prepare(config)
    if settings.out is None:
        raise ConfigError(f"Name what to write, such as out=growth.gif: a {', '.join(_SUFFIXES)} file or a folder.")
    out = Path(settings.out).expanduser()
    is_file = re.fullmatch(r"\.[A-Za-z][A-Za-z0-9]*", out.suffix) and not settings.out.endswith(("/", os.sep))
    suffix = out.suffix.lower() if is_file else ""
    if (suffix in ("", ".gif") or settings.shows_several) and isinstance(settings.scene, Tray):
        raise ConfigError(
            "scene=tray holds many plants, but a GIF, a series or a comparison follows one plant. Choose another scene."
        )
    if settings.codes and suffix not in (".gif", ".png"):
        raise ConfigError(f"codes are drawn on a .gif or .png only. out={out} names its organs without that setting.")
    if not suffix:
        write_samples(life(pipeline, settings), out, {key: value for key, value in config.items() if key != "out"})
    elif out.is_dir():
        raise SynthplantsError(f"out={out} is a folder. Choose another name, or end it with / for a series.")
    else:
        _replace(out, _encode(suffix, pipeline, settings))
    return out


def _encode(suffix: str, pipeline: Pipeline, settings: GrowSettings) -> bytes:
    if suffix in (".gif", ".png"):
        return (encode_gif if suffix == ".gif" else encode_png)(pipeline, settings)
    plant = pipeline.plant(settings.index)
    if suffix in plant.documents:
        return plant.documents[suffix]().encode()
    if suffix not in _SUFFIXES:
        raise ConfigError(
            f"out={settings.out}: this plant cannot be saved as {suffix}. "
            f"Allowed: {', '.join([*_SUFFIXES, *plant.documents])}, or a folder (end its name with /)."
        )
    from synthplants.growth.models import encode_glb, encode_ply  # trimesh is slow to import

    return (encode_glb if suffix == ".glb" else encode_ply)(plant)


def _replace(path: Path, data: bytes) -> None:
    """An earlier file stays until the new one is whole."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as draft:
            draft.write_bytes(data)
    except OSError as error:
        reason = f"{error.filename} is not a folder" if isinstance(error, FileExistsError) else error.strerror
        raise SynthplantsError(f"Cannot write out={path}: {reason}.") from None
