"""Whether a stored run may go on under the config that is now given."""

import hashlib
import logging
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from synthplants import __version__
from synthplants.config.comparing import changed_keys
from synthplants.datasets.photos import LabelledPhoto, read_boxes, read_instances

_GENERATOR = ("plant.", "scene.", "camera.")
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
