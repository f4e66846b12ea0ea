"""The kinds of network. Stored weights name one of `ARCHITECTURES`, never a class to import."""

from synthplants.errors import ConfigError
from synthplants.inference.models.base import Network
from synthplants.inference.models.centres import Centres, CentresNetwork
from synthplants.inference.models.instances import Instances, InstancesNetwork
from synthplants.inference.models.ubbens import Ubbens, UbbensNetwork

Architecture = Centres | Instances | Ubbens  # the settings of the `model` config group

ARCHITECTURES: dict[str, type[Architecture]] = {"centres": Centres, "instances": Instances, "ubbens": Ubbens}
_NETWORKS: dict[type, type] = {Centres: CentresNetwork, Instances: InstancesNetwork, Ubbens: UbbensNetwork}


def name_of(architecture: Architecture) -> str:
    for name, cls in ARCHITECTURES.items():
        if type(architecture) is cls:
            return name
    raise ConfigError(f"model: only {', '.join(ARCHITECTURES)} can be trained.")


def build_network(architecture: Architecture) -> Network:
    """With random weights, from torch's global generator."""
    return _NETWORKS[ARCHITECTURES[name_of(architecture)]](architecture)
