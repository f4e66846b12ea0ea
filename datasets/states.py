"""Tells a loader's saved state which config it was saved under, so that resuming under another one is noticed."""

import hashlib
import json
import warnings
from collections.abc import Mapping
from typing import Any

CONFIG = "config"  # the key of a state that holds its config's digest; the states of earlier releases have none
_LABEL_KEYS = ("layers", "kinds", "draws")  # config keys that change no image
_DIGEST_BYTES = 6  # a whole number of 48 bits is kept exactly by JSON and by floats


def config_digest(config: Mapping[str, Any], **choices: Any) -> int:
    """A number that stands for the settings that shape the images. choices: others that decide what an index is."""
    shaping = {key: value for key, value in config.items() if key not in _LABEL_KEYS}
    with_text_keys = json.loads(json.dumps([shaping, choices], default=str))  # keys of mixed types cannot be sorted
    return int.from_bytes(hashlib.sha256(json.dumps(with_text_keys, sort_keys=True).encode()).digest()[:_DIGEST_BYTES])


def warn_if_saved_elsewhere(state: Mapping[str, Any], digest: int) -> None:
    if state.get(CONFIG, digest) != digest:
        warnings.warn(
            "This state was saved by a dataset with another config or seed. The loader goes on from the saved "
            "position, but its samples are not the ones that the saved run would have met.",
            stacklevel=3,
        )


class ConfigAsState:
    """For a dataset that is read by index. The loader keeps the position, so the config is all that it has to save."""

    _config_digest: int

    def state_dict(self) -> dict[str, int]:
        """What torchdata's `StatefulDataLoader` saves of the dataset."""
        return {CONFIG: self._config_digest}

    def load_state_dict(self, state: Mapping[str, int]) -> None:
        """Warns if the state was saved under another config."""
        warn_if_saved_elsewhere(state, self._config_digest)
