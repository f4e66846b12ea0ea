"""Whether a stored run may go on under the config that is now given."""

import hashlib
import logging
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from synthplants import __version__
from synthplants.config.comparing import changed_keys
from synthplants.config.composition import compose
from synthplants.datasets.photos import LabelledPhoto, read_boxes, read_instances

_GENERATOR = ("plant.", "scene.", "camera.")
# The shipped models' recipes by their organ, and the settings of theirs that may differ between versions.
_RECIPES = {"leaf": "train_rosette", "spikelet": "train_wheat", "fruit": "train_apple", "nodule": "train_soybean"}
_RECIPE_KEYS = ("seed", "size", "views", "steps", "batch_size", "learning_rate", "reuse", "warm_start")
_log = logging.getLogger("synthplants")


def differences(stored: Mapping[str, Any], wanted: Mapping[str, Any], free: Collection[str], version: str) -> list[str]:
    """The keys that forbid it. free: those that may change. version: of the package that stored the run.

    The same command gives other ranges for plants and scenes in a later version, so those only get a warning.
    """
    changed = changed_keys(stored, wanted, free)
    if version == __version__:
        return changed
    revised = [key for key in changed if key.startswith(_GENERATOR) and not key.endswith("._target_")]
    if revised == changed and revised:
        _log.warning(
            "This run was begun by version %s. It goes on with the present %s%s.",
            version,
            ", ".join(revised[:5]),
            " ..." if revised[5:] else "",
        )
    return [key for key in changed if key not in revised]


def with_stored_recipe(stored: Mapping[str, Any], wanted: Mapping[str, Any], version: str) -> dict[str, Any]:
    """`wanted`, with the stored values in place of those that a shipped model's recipe has changed since `version`.

    So `train --config-name train_apple` goes on with its run's own batch size, steps and mix after an upgrade.
    """
    if version == __version__ or wanted.get("target") not in _RECIPES:
        return dict(wanted)
    recipe = compose(_RECIPES[wanted["target"]])
    if wanted["model"].get("_target_") != recipe["model"]["_target_"]:
        return dict(wanted)

    def merged(old: Mapping[str, Any], new: Mapping[str, Any], today: Mapping[str, Any]) -> dict[str, Any]:
        return {key: old[key] if key in old and value == today.get(key) else value for key, value in new.items()}

    config = {**wanted, **merged({key: stored[key] for key in _RECIPE_KEYS if key in stored}, wanted, recipe)}
    config["model"] = merged(stored["model"], wanted["model"], recipe["model"])
    # A mix's entries follow the user's other settings, so only their names tell that they are the recipe's.
    if recipe["mix"] and wanted["mix"].keys() == recipe["mix"].keys():
        config["mix"] = stored.get("mix", {})
    if kept := changed_keys(config, wanted):
        _log.warning("This run was begun by version %s, and keeps its own %s.", version, ", ".join(kept[:5]))
    return config


def photos_checksum(photos: Sequence[LabelledPhoto]) -> str:
    """Changes when a photograph is added, removed or edited, or when its count, mask or boxes are."""
    digest = hashlib.sha256()
    for photo in photos:
        digest.update(hashlib.sha256(photo.path.read_bytes()).digest() + f"{photo.count};".encode())
        labels = read_instances(photo)
        if labels is None:
            labels = read_boxes(photo)
        if labels is not None:
            digest.update(labels.astype("<f4").tobytes())
    return digest.hexdigest()
