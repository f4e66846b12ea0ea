"""A small transformer whose tokens are the organs of one plant."""

from dataclasses import dataclass

import torch
from torch import nn

from synthplants.inference.models.instances.codes.outlines import AZIMUTH, DISTANCE, LOG_AREA, LOG_REACH, MEASURES
from synthplants.runtime.precision import autocast

STAGES = 10  # a code's last digit, in a species whose codes have one
_WIDTH = 64  # numbers in each organ's token
_HIDDEN_WIDTH = 96
_PAIR_WIDTH = 16
_HEADS = 4
_LAYERS = 3
_HARMONICS = (1, 2, 3)  # of the angle between two organs
_PADDING_LOGIT = -1e4


@dataclass(frozen=True, eq=False)
class CodeLogits:
    """For B plants of N organs. places: (B, N, codes). stages: (B, N, STAGES).

    order: (B, N), which is greater for an organ that comes later in the list of codes.
    """

    places: torch.Tensor
    stages: torch.Tensor
    order: torch.Tensor


class _Layer(nn.Module):
    """Attention that also sees how two organs lie to each other, so that it can follow a spiral of leaves."""

    def __init__(self) -> None:
        super().__init__()
        self.norm = nn.LayerNorm(_WIDTH)
        self.attend = nn.Linear(_WIDTH, 3 * _WIDTH)
        self.pair_bias = nn.Linear(_PAIR_WIDTH, _HEADS)
        self.merge = nn.Linear(_WIDTH + _HEADS * _PAIR_WIDTH, _WIDTH)
        self.feed_forward = nn.Sequential(
            nn.LayerNorm(_WIDTH), nn.Linear(_WIDTH, _HIDDEN_WIDTH), nn.ReLU(), nn.Linear(_HIDDEN_WIDTH, _WIDTH)
        )

    def forward(self, tokens: torch.Tensor, pairs: torch.Tensor, present: torch.Tensor) -> torch.Tensor:
        queries, keys, values = self.attend(self.norm(tokens)).unflatten(2, (3, _HEADS, -1)).permute(2, 0, 3, 1, 4)
        logits = queries @ keys.mT / keys.shape[-1] ** 0.5 + self.pair_bias(pairs).movedim(-1, 1)
        weights = logits.masked_fill(~present[:, None, None], _PADDING_LOGIT).softmax(-1)
        seen = [(weights @ values).transpose(1, 2).flatten(2), (weights.transpose(1, 2) @ pairs).flatten(2)]
        tokens = tokens + self.merge(torch.cat(seen, dim=2))
        return tokens + self.feed_forward(tokens)


class CodeReader(nn.Module):
    def __init__(self, feature_count: int, code_count: int) -> None:
        super().__init__()
        self.from_features = nn.Linear(feature_count, _WIDTH)
        self.from_outlines = nn.Linear(MEASURES - 1, _WIDTH)
        self.from_pairs = nn.Sequential(
            nn.Linear(2 * len(_HARMONICS) + 3, 2 * _PAIR_WIDTH), nn.ReLU(), nn.Linear(2 * _PAIR_WIDTH, _PAIR_WIDTH)
        )
        self.layers = nn.ModuleList(_Layer() for _ in range(_LAYERS))
        self.norm = nn.LayerNorm(_WIDTH)
        self.output_places = nn.Linear(_WIDTH, code_count)
        self.output_stages = nn.Linear(_WIDTH, STAGES)
        self.output_order = nn.Linear(_WIDTH, 3)

    def forward(self, features: torch.Tensor, outlines: torch.Tensor, present: torch.Tensor) -> CodeLogits:
        """features: (B, N, C), the segmenter's, averaged over each organ. outlines: (B, N, MEASURES).

        present: bool (B, N), False for padding.
        """
        with autocast(features.device, bfloat16=False):
            tokens = self.from_features(features.float()) + self.from_outlines(outlines[..., AZIMUTH + 1 :])
            pairs = self.from_pairs(_pair_measures(outlines))
            for layer in self.layers:
                tokens = layer(tokens, pairs, present)
            tokens = self.norm(tokens)
            order, unseen, log_spread = self.output_order(tokens).unbind(2)
            # Attention cannot count. So an organ's expected place is the number of organs that come before it,
            # plus those that the reader thinks are hidden. The 0.5 is the organ's comparison with itself.
            before = (order_logits(order).sigmoid() * present[:, None]).sum(2) - 0.5
            places = torch.arange(self.output_places.out_features, device=tokens.device)
            misses = (places - (before + unseen)[..., None]) / (2 * log_spread.clamp(-2, 4).exp()[..., None])
            # Student's t, so that one wrong comparison does not rule a code out.
            logits = self.output_places(tokens) - 4 * (misses.square() / 4).log1p()
            return CodeLogits(logits, self.output_stages(tokens), order)


def order_logits(order: torch.Tensor) -> torch.Tensor:
    """(B, N, N): that organ i comes after organ j."""
    return 4 * (order[:, :, None] - order[:, None])


def _pair_measures(outlines: torch.Tensor) -> torch.Tensor:
    """(B, N, N, 9): the angle from one organ to another, and the ratios of their sizes."""
    differences = outlines[:, None] - outlines[:, :, None]
    angles = differences[..., AZIMUTH, None] * outlines.new_tensor(_HARMONICS)
    return torch.cat([angles.cos(), angles.sin(), 2 * differences[..., [LOG_AREA, LOG_REACH, DISTANCE]]], dim=3)
