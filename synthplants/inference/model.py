"""A trained model, and its weights file."""

import copy
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
import torch
from PIL import Image

from synthplants.config.building import build
from synthplants.errors import ConfigError, SynthplantsError
from synthplants.imaging.images import as_photo
from synthplants.inference.architectures import ARCHITECTURES, Architecture, build_network, name_of
from synthplants.inference.doubt.describing import Description, describe
from synthplants.inference.doubt.experience import PREFIX, Experience
from synthplants.inference.models.base import Network
from synthplants.inference.models.instances import Instances, InstancesNetwork
from synthplants.inference.models.instances.backbones import load_backbone
from synthplants.inference.results import Counted, Segmentation, enclosing
from synthplants.inference.results.grid import Grid, parse_grid
from synthplants.inference.results.warnings import exposure_warnings
from synthplants.inference.storage import check_weights, read_tensors, write_tensors
from synthplants.runtime.threads import exclusive_use

Photo = np.ndarray | Image.Image | str | PathLike[str]
Found = TypeVar("Found", Counted, Segmentation)

SHIPPED = Path(__file__).with_name("shipped")
DEFAULT_MODEL = "rosette"
WEIGHTS_NAME = "weights.safetensors"


@dataclass(frozen=True, eq=False)
class Model:
    """target: the kind of organ that it finds. experience: what its training images were like, if that is known.

    Its methods take a photograph as a uint8 array (H, W, 3), a PIL image or a path.
    """

    architecture: Architecture
    network: Network
    target: str
    experience: Experience | None = None

    @property
    def makes_masks(self) -> bool:
        return isinstance(self.network, InstancesNetwork)

    @property
    def takes_tiles(self) -> bool:
        return isinstance(self.architecture, Instances) and self.architecture.view == "tiles"

    @property
    def codes(self) -> tuple[str, ...]:
        """The codes that it can give organs; none for most older weights, and for models of tiles."""
        return self.architecture.code_list if isinstance(self.architecture, Instances) else ()

    @property
    def photo_scale(self) -> float:
        """The fixed factor by which a model of tiles scales photographs; 1 for any other."""
        return self.architecture.photo_scale if isinstance(self.architecture, Instances) and self.takes_tiles else 1.0

    def tensors(self) -> dict[str, torch.Tensor]:
        """What its weights file holds."""
        tensors = {**self.network.state_dict(), **(self.experience.as_tensors() if self.experience else {})}
        return {name: tensor.cpu().contiguous() for name, tensor in tensors.items()}

    def count(self, image: Photo) -> Counted:
        """Count the organs of the photograph's main plant; with a model of tiles, all that it shows."""
        if self.makes_masks:
            return self.segment(image).as_counted()
        pixels = as_photo(image)
        with torch.inference_mode(), exclusive_use(self.network.device):
            counted = self.network.eval().count(pixels)
        warnings = exposure_warnings(pixels, counted.box)
        return self._with_doubt(replace(counted, image=pixels, warnings=(*warnings, *counted.warnings)), pixels)

    def segment(
        self, image: Photo, *, each_plant: bool = False, min_score: float | None = None, grid: str | Grid | None = None
    ) -> Segmentation:
        """The photograph's plants and the masks of their organs.

        each_plant: every plant of a tray, not only the main one. min_score: 0 to 1, in place of the model's own
        choice of organs. grid: the tray's rows and columns, as "4x5"; each plant then has the number of its cell.
        """
        each_plant = each_plant or grid is not None
        self.check_segmenting(each_plant, min_score)
        network = cast(InstancesNetwork, self.network.eval())
        pixels = as_photo(image)
        with torch.inference_mode(), exclusive_use(self.network.device):
            found = network.segment(pixels, self.target, each_plant, min_score, parse_grid(grid))
        warnings = exposure_warnings(pixels, enclosing([plant.box for plant in found.plants]))
        return self._with_doubt(replace(found, image=pixels, warnings=(*warnings, *found.warnings)), pixels)

    def count_or_segment(self, image: Photo) -> Counted | Segmentation:
        """The fullest answer that it can give."""
        return self.segment(image) if self.makes_masks else self.count(image)

    def describe(self, image: np.ndarray, found: Counted | Segmentation) -> Description:
        """found: its answer for that image."""
        with torch.inference_mode(), exclusive_use(self.network.device):
            return describe(self.network.eval(), image, found, self.takes_tiles, self.photo_scale)

    def embed(self, image: np.ndarray) -> np.ndarray:
        """How the network sees a whole image, as a vector."""
        return self.describe(image, Counted(0)).embedding

    def _with_doubt(self, found: Found, image: np.ndarray) -> Found:
        if self.experience is None:
            return found
        lacks_plant = not found.count and not self.takes_tiles  # a tile with no fruit is ordinary
        doubt, differences = self.experience.judge(self.describe(image, found), lacks_plant)
        return replace(found, doubt=doubt, _differences=differences)

    def check_segmenting(self, each_plant: bool, min_score: float | None) -> None:
        """Raises what `segment` would, before any photograph is read."""
        if not self.makes_masks:
            raise SynthplantsError("These weights count and make no masks. Train with model=instances for masks.")
        if each_plant and self.takes_tiles:
            raise SynthplantsError(f"This model finds every {self.target} and no plants: drop --each-plant or --grid.")
        if min_score is not None and not 0 <= min_score <= 1:
            raise ConfigError(f"A least score of {min_score} is out of range. Allowed: 0 to 1.")

    def with_photo_scale(self, scale: float) -> "Model":
        """A model of tiles that scales photographs by this factor, in place of its own choice."""
        if not self.takes_tiles:
            raise ConfigError("Only a model of tiles, such as apple or soybean, is told the photographs' scale.")
        settings = {**asdict(self.architecture), "photo_scale": scale, "organ_px": None}
        return self.with_settings(build(Instances, settings, "model"))

    def with_settings(self, architecture: Instances) -> "Model":
        """A copy with other settings, which must leave its layers as they are."""
        network = cast(InstancesNetwork, copy.deepcopy(self.network))
        network.settings = architecture
        return replace(self, architecture=architecture, network=network)


def shipped_names() -> list[str]:
    return sorted(file.stem for file in SHIPPED.glob("*.safetensors"))


def load_model(weights: str | PathLike[str] | None = None, device: str = "cpu") -> Model:
    """weights: a weights file, a training run's folder, or a shipped model's name; by default `rosette`.

    A file or folder of a shipped model's name wins. device: cpu, cuda, mps, or auto for the best there is.
    """
    path = _weights_file(weights)
    tensors, header = read_tensors(path, "weights")
    try:
        architecture = build(ARCHITECTURES[header["architecture"]], header["model"], "model")
        network = new_network(architecture, 0)
        check_weights(path, tensors, None if "checksum" in header else network.state_dict())
        network.load_state_dict({name: tensor for name, tensor in tensors.items() if not name.startswith(PREFIX)})
        experience = Experience.from_tensors(tensors)
        target = str(header["target"])
    except (KeyError, TypeError, RuntimeError, ConfigError) as error:
        reason = " ".join(str(error).split())[:200]
        raise SynthplantsError(f"{path} does not hold a model that this version knows: {reason}") from None
    return Model(architecture, to_device(network, architecture, choose_device(device)).eval(), target, experience)


def stored_recipe(weights: str | PathLike[str] | None) -> dict[str, Any]:
    """The config that trained them. It may come from anyone, so never build what it names."""
    return dict(read_tensors(_weights_file(weights), "weights")[1].get("recipe", {}))


def _weights_file(weights: str | PathLike[str] | None) -> Path:
    if weights is None:
        return SHIPPED / f"{DEFAULT_MODEL}.safetensors"
    path, is_shipped = Path(weights), str(weights) in shipped_names()
    if path.is_dir() and ((path / WEIGHTS_NAME).exists() or not is_shipped):  # not photographs in a folder `wheat`
        return path / WEIGHTS_NAME
    if path.is_file():
        return path
    if is_shipped:
        return SHIPPED / f"{weights}.safetensors"
    raise SynthplantsError(f"There is no weights file at {path}. Shipped models: {', '.join(shipped_names())}.")


def save_model(model: Model, path: Path, recipe: Mapping[str, Any]) -> None:
    """recipe: how it was trained. It is stored for people to read, and nothing that it names is ever imported."""
    name, settings = name_of(model.architecture), asdict(model.architecture)
    description = {"architecture": name, "model": settings, "target": model.target, "recipe": recipe}
    write_tensors(path, "weights", model.tensors(), description)


def new_network(architecture: Architecture, seed: int) -> Network:
    with torch.random.fork_rng(devices=[]):  # torch initialises from its global generator: leave that as it was
        torch.default_generator.manual_seed(seed)
        network = build_network(architecture)
    return network.to(memory_format=torch.channels_last)  # type: ignore[call-overload]


def to_device(network: Network, architecture: Architecture, device: torch.device) -> Network:
    """Also loads any backbone, so that a missing one is reported before the work begins."""
    network = network.to(device)
    if isinstance(architecture, Instances) and architecture.backbone is not None:
        load_backbone(architecture.backbone, network.device)
    return network


def choose_device(name: str) -> torch.device:
    present = {"cuda": torch.cuda.is_available(), "mps": torch.backends.mps.is_available(), "cpu": True}
    available = [kind for kind, there in present.items() if there]
    if name != "auto" and name not in available:
        raise ConfigError(f"device={name}: torch finds no such device. Allowed here: auto, {', '.join(available)}.")
    return torch.device(available[0] if name == "auto" else name)
