"""Small U-Nets of plain convolutions, which a CPU runs near its peak rate."""

from collections.abc import Sequence

import torch
from torch import nn
from torch.nn import functional

from synthplants.runtime.precision import autocast

_BLACK_LEVEL = 12.0  # added to 8-bit values before their logarithm
_MID_GREY_LOG = 4.4  # taken off that logarithm


def convolution(inputs: int, outputs: int, side: int = 3, stride: int = 1) -> nn.Sequential:
    layer = nn.Conv2d(inputs, outputs, side, stride, (side - 1) // 2, bias=False)
    return nn.Sequential(layer, nn.BatchNorm2d(outputs), nn.ReLU(inplace=True))


def output_layer(inputs: int, priors: Sequence[float]) -> nn.Conv2d:
    """A map for each prior, which is about what that map holds before any training."""
    layer = nn.Conv2d(inputs, len(priors), 1)
    assert layer.bias is not None
    layer.bias.data = torch.tensor(priors)
    layer.weight.data *= 0.1
    return layer


def in_full_precision(layer: nn.Module, features: torch.Tensor) -> torch.Tensor:
    """Runs an output layer in float32, because a count is a sum of thousands of its values."""
    with autocast(features.device, bfloat16=False):
        return layer(features.float())


class _Residual(nn.Module):
    def __init__(self, channels: int, identity: bool = False) -> None:
        """identity: it starts as the identity, so that a warm start from a trunk without this block works."""
        super().__init__()
        self.body = nn.Sequential(convolution(channels, channels), convolution(channels, channels)[:2])
        if identity:
            nn.init.zeros_(self.body.get_parameter("1.1.weight"))

    def forward(self, features: torch.Tensor) -> torch.Tensor:
        return torch.relu_(self.body(features) + features)


class Trunk(nn.Module):
    """widths: channels at 1/2, 1/4, 1/8 ... of the image's size. deepest_blocks: residual blocks at the last."""

    def __init__(self, widths: Sequence[int], deepest_blocks: int = 1) -> None:
        super().__init__()
        self.stem = convolution(3, widths[0], 4, 2)
        pairs = list(zip(widths, widths[1:], strict=False))
        stages = [nn.Sequential(convolution(a, b, 3, 2), _Residual(b)) for a, b in pairs]
        stages[-1].extend(nn.Sequential(*(_Residual(widths[-1], identity=True) for _ in range(deepest_blocks - 1))))
        self.down = nn.ModuleList(stages)
        self.narrow = nn.ModuleList(nn.Conv2d(b, a, 1, bias=False) for a, b in pairs[:0:-1])
        self.up = nn.ModuleList(convolution(a, a) for a, _ in pairs[:0:-1])

    def features(self, planes: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor]:
        """From (B, 3, H, W): the first layer's features at 1/2 of that size, and the last one's at 1/4."""
        first = features = self.stem(planes)
        levels = []
        for stage in self.down:
            levels.append(features := stage(features))
        return first, self.decode(levels)

    def mean_features(self, planes: torch.Tensor) -> torch.Tensor:
        """(B, n): the encoder's features at 1/8 of the size and below, each averaged over the picture."""
        features, means = self.stem(planes), []
        for stage in self.down:
            means.append((features := stage(features)).mean((2, 3)))
        return torch.cat(means[1:], dim=1)

    def decode(self, levels: Sequence[torch.Tensor]) -> torch.Tensor:
        """The U-Net's way up, from the encoder's features at 1/4, 1/8 ... of the image's size to those at 1/4."""
        features = levels[-1]
        for narrow, stage, skip in zip(self.narrow, self.up, levels[-2::-1], strict=True):
            features = stage(functional.interpolate(narrow(features), scale_factor=2.0) + skip)
        return features


class UNet(Trunk):
    """From uint8 images (B, S, S, 3) to float32 logits (B, maps, S / 2, S / 2). priors: each map's first logit."""

    def __init__(self, widths: Sequence[int], priors: Sequence[float]) -> None:
        super().__init__(widths)
        self.output = output_layer(widths[1], [prior for prior in priors for _ in range(4)])

    def forward(self, images: torch.Tensor) -> torch.Tensor:
        _, features = self.features(self.planes(images))
        return functional.pixel_shuffle(in_full_precision(self.output, features), 2).contiguous()

    @staticmethod
    def planes(images: torch.Tensor) -> torch.Tensor:
        """The input (B, 3, S, S). It is a logarithm, in which a dark leaf has the contrast of a bright one."""
        return (images.permute(0, 3, 1, 2) + _BLACK_LEVEL).log_().sub_(_MID_GREY_LOG)
