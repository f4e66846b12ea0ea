"""Starts a new model from what another has learnt of edges, shapes and shading."""

from synthplants.errors import ConfigError
from synthplants.inference.model import Model
from synthplants.inference.models.base import Network

_SAME_PART = {"counter": "segmenter", "segmenter": "counter"}  # their trunks are built alike


def copy_matching_layers(network: Network, target: str, donor: Model) -> None:
    """Copies every layer that has the same name and shape in both.

    The output layers are copied only from the same kind of network for the same organ, where they mean the same.
    """
    same_outputs = type(donor.network) is type(network) and donor.target == target
    own, copied = network.state_dict(), {}
    for name, tensor in donor.network.state_dict().items():
        part, _, layer = name.partition(".")
        for match in (name, f"{_SAME_PART.get(part)}.{layer}"):
            fits = match in own and own[match].shape == tensor.shape and tensor.ndim > 0
            if fits and (same_outputs or "output" not in name):
                copied[match] = tensor
    if not copied:
        raise ConfigError("warm_start: those weights share no layer with this model. Check model and model.width.")
    network.load_state_dict(copied, strict=False)
