"""The two networks: one finds plants, and one maps the organs of a view."""

from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from synthplants.inference.models.instances.backbones import BACKBONES, backbone_features
from synthplants.inference.models.instances.codes.reader import CodeReader
from synthplants.inference.models.unet import Trunk, convolution, in_full_precision, output_layer
from synthplants.runtime.precision import autocast, has_bfloat16

# The finder's maps. A cell says whether a plant's middle is in it, how far off in cells, how large the plant is
# (the logarithm of its span over TYPICAL_SPAN), and the cosine and sine of twice its axis's angle.
HEAT, SHIFT, SPAN, AXIS = 0, slice(1, 3), 3, slice(4, 6)
FINDER_CELL = 4  # pixels
TYPICAL_SPAN = 32  # pixels

CELL = 2  # pixels of a cell of the segmenter's maps
_PRIORS = {"density": [-6.0], "centre": [-3.0], "edge": [-3.0], "mask": [-1.0] * CELL**2}
_PRIORS |= {"embedding": [0.0] * 6, "key": [0.0] * 6, "strictness": [0.0]}
_EXTENT_PRIORS = [0.0] * 4
_TYPICAL_SIDE = 10  # cells across the box that an output of 0 stands for
_POSITION_UNIT = 8  # a distance of this many cells adds 1 to the distance between two embeddings
_VECTOR_GAIN = 2.0  # lets outputs of about 1 reach across a leaf
_BEST_MATCH = 7.0  # the logit of a perfect match; belonging to no organ has 0
_LOGIT_SLOPE = 3.0  # how far the logit falls for each unit of distance between embeddings, before training

_BLACK_LEVEL = 0.06  # added before the logarithm, as a share of the picture's white level
_LEVEL_SAMPLES = 40  # rows and columns that a white level is taken from


def white_level(image: np.ndarray) -> np.ndarray:
    """float32 (3,): how bright a picture (H, W, 3) is in each channel, whatever share of it is black.

    Dividing by it takes out the exposure, and half of a colour cast: the rest may be the plant's own colour.
    """
    step = max(min(image.shape[:2]) // _LEVEL_SAMPLES, 1)
    values = image[::step, ::step].reshape(-1, 3).T.astype(np.float32, order="C") + 1
    levels = (values * values).sum(axis=1) / values.sum(axis=1)
    return np.sqrt(levels * levels.mean())


def input_planes(images: torch.Tensor, levels: torch.Tensor) -> torch.Tensor:
    """The network's input (B, 3, H, W). It is a logarithm, in which a dark leaf has the contrast of a bright one."""
    return (images / levels[:, None, None]).add_(_BLACK_LEVEL).log_().permute(0, 3, 1, 2)


def _precision(network: nn.Module, in_float32: bool, device: torch.device) -> AbstractContextManager:
    """bfloat16 is quicker, but changes about one count in eight. In training, the training loop chooses."""
    return nullcontext() if network.training else autocast(device, bfloat16=not in_float32 and has_bfloat16(device))


class Finder(Trunk):
    def __init__(self, width: int, in_float32: bool) -> None:
        super().__init__([width * k for k in (1, 2, 3, 4)])
        self.in_float32 = in_float32
        self.output = output_layer(2 * width, (-4.0, 0.0, 0.0, 0.0, 0.0, 0.0))

    def forward(self, images: torch.Tensor, levels: torch.Tensor) -> torch.Tensor:
        """float32 (B, 6, H / 4, W / 4) from uint8 images (B, H, W, 3) and their white levels (B, 3)."""
        with _precision(self, self.in_float32, images.device):
            return in_full_precision(self.output, self.features(input_planes(images, levels))[1])


@dataclass(frozen=True, eq=False)
class Maps:
    """What the segmenter says of views (B, H, W): float32 (B, H / 2, W / 2) logits, but for the ones named.

    density: sums to the count. centre: peaks on each organ. edge: where two meet. mask: (B, H, W), any organ.
    embedding, key: (B, 6, H / 2, W / 2). Every pixel has an embedding, and belongs to the organ whose key, read at
    that organ's centre, is nearest to it. The cell's position is added to two of the six numbers, so that far organs
    differ by default; four are free, to part organs that overlap.
    strictness: how fast the match with a key falls with the distance from it.
    extent: (B, 4, H / 2, W / 2) for `whole_boxes`; it has no channel in a model of visible boxes.
    features: (B, C, H / 4, W / 4) for the code reader, ending in each cell's x and y; None in a model without codes.
    """

    density: torch.Tensor
    centre: torch.Tensor
    edge: torch.Tensor
    mask: torch.Tensor
    embedding: torch.Tensor
    key: torch.Tensor
    strictness: torch.Tensor
    extent: torch.Tensor
    features: torch.Tensor | None = None


class Segmenter(Trunk):
    def __init__(
        self, width: int, with_extents: bool, backbone: str | None, in_float32: bool, code_count: int = 0
    ) -> None:
        super().__init__([width * k for k in (1, 3, 6, 8)], deepest_blocks=2)
        self.backbone, self.in_float32 = backbone, in_float32
        self.enlarge = nn.ConvTranspose2d(3 * width, 2 * width, 2, 2, bias=False)
        self.detail = nn.Conv2d(width, 2 * width, 1, bias=False)
        self.fine = convolution(2 * width, 2 * width)
        groups = [*_PRIORS.values(), _EXTENT_PRIORS if with_extents else []]
        self._channels = [len(priors) for priors in groups]
        self.output = output_layer(2 * width, [prior for priors in groups for prior in priors])
        if backbone is not None:
            self.from_backbone = convolution(BACKBONES[backbone].channels, 6 * width, side=1)
        self.code_reader = CodeReader(3 * width + 2, code_count) if code_count else None

    def forward(self, images: torch.Tensor, levels: torch.Tensor) -> Maps:
        """From uint8 images (B, H, W, 3) and their white levels (B, 3)."""
        with _precision(self, self.in_float32, images.device):
            planes = input_planes(images, levels)
            first, last = self.features(planes) if self.backbone is None else self._with_backbone(planes, images)
            features = self.fine(self.enlarge(last) + self.detail(first)).flatten(2)
        with autocast(images.device, bfloat16=False):  # a count is a sum of thousands of these
            # As a product of matrices, each map comes out in one piece, which is much quicker to learn from.
            assert self.output.bias is not None
            planes = self.output.weight.flatten(1).expand(len(images), -1, -1)
            planes = torch.baddbmm(self.output.bias[:, None], planes, features.float()).unflatten(2, first.shape[2:])
        density, centre, edge, mask, embedding, key, strictness, extent = planes.split(self._channels, dim=1)
        mask = functional.pixel_shuffle(mask, CELL)
        for_codes = None if self.code_reader is None else _with_positions(last.float())
        return Maps(
            density[:, 0], centre[:, 0], edge[:, 0], mask[:, 0], embedding, key, strictness[:, 0], extent, for_codes
        )

    def _with_backbone(self, planes: torch.Tensor, images: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor]:
        """As `features`, with the backbone's features added to our own at 1/8 of the image's size."""
        assert self.backbone is not None
        first = self.stem(planes)
        quarter = self.down[0](first)
        own = self.down[1](quarter)
        if self.training:
            # Our own features are enough for synthetic images, and the network would learn to ignore the backbone's,
            # which carry over to photographs better. So every other example must do without our own.
            own = own * (torch.arange(len(own), device=own.device) % 2)[:, None, None, None]
        pretrained = self.from_backbone(backbone_features(self.backbone, images))
        eighth = own + functional.interpolate(pretrained, own.shape[2:], mode="bilinear")
        return first, self.decode([quarter, eighth, self.down[2](eighth)])


def _with_positions(features: torch.Tensor) -> torch.Tensor:
    """(B, C + 2, H, W): with x and y, from -2 to 2. By them the code reader tells the order along an ear."""
    rows, columns = (torch.linspace(-2, 2, side, device=features.device) for side in features.shape[2:])
    positions = torch.stack(torch.meshgrid(columns, rows, indexing="xy"))
    return torch.cat([features, positions.expand(len(features), -1, -1, -1)], dim=1)


def vectors(values: torch.Tensor, positions: torch.Tensor) -> torch.Tensor:
    """(..., 6) from `embedding` or `key` values (..., 6) that were read at positions (..., 2): x and y in cells."""
    return _VECTOR_GAIN * values + functional.pad(positions / _POSITION_UNIT, (0, 4))


def whole_boxes(values: torch.Tensor, positions: torch.Tensor) -> torch.Tensor:
    """(..., 4): left, top, right and bottom in cells, from `extent` values (..., 4) read at positions (..., 2).

    The values are the shift to the box's middle, as a share of its sides, and the logarithms of those.
    """
    sides = _TYPICAL_SIDE * values[..., 2:].clamp(-3, 3).exp()
    middles = positions + values[..., :2] * sides
    return torch.cat([middles - sides / 2, middles + sides / 2], dim=-1)


def match_logits(embeddings: torch.Tensor, keys: torch.Tensor, strictness: torch.Tensor) -> torch.Tensor:
    """(B, P, N): how well P pixels' vectors (B, P, 6) match N organs' keys (B, N, 6). strictness: (B, N)."""
    with autocast(keys.device, bfloat16=False):
        lengths = embeddings.square().sum(2)[:, :, None] + keys.square().sum(2)[:, None]
        squares = torch.baddbmm(lengths, embeddings, keys.transpose(1, 2), alpha=-2)
        distances = (squares.clamp(min=0) + 0.02).sqrt()  # rounded off at 0, where a root has no slope
        return _BEST_MATCH - _LOGIT_SLOPE * strictness.clamp(-3, 3).exp()[:, None] * distances
