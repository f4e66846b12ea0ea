"""Starts a new model from what another has learnt of edges, shapes and shading."""

from synthplants.errors import ConfigError
from synthplants.inference.model import Model
from synthplants.inference.models.base import Network

_SAME_PART = {"counter": "segmenter", "segmenter": "counter"}  # their trunks are built alike


def copy_matching_layers(network: Network, donor: Model) -> None:
    """Copies every layer that has the same name and shape in both, but for the outputs, which mean other things."""
    own, copied = network.state_dict(), {}
    for name, tensor in donor.network.state_dict().items():
        part, _, layer = name.partition(".")
        for match in (name, f"{_SAME_PART.get(part)}.{layer}"):
            if match in own and own[match].shape == tensor.shape and tensor.ndim and "output" not in name:
                copied[match] = tensor
    if not copied:
        raise ConfigError("warm_start: those weights share no layer with this model. Check model and model.width.")
    network.load_state_dict(copied, strict=False)
