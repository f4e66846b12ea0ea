"""The settings of `model=instances`."""

from dataclasses import dataclass
from typing import Any, Literal

from synthplants.config.settings import constant, flag, option, setting
from synthplants.errors import ConfigError
from synthplants.inference.models.instances.backbones import BACKBONES

# The default threshold on an organ's score. It is high for tiles, where no density limits the count, and low for
# a strip, since even a faint centre along an ear is seldom a false one.
_LEAST_SCORES = {"tiles": 0.4, "square": 0.2, "auto": 0.2, "strip": 0.05}
_LEAST_SCORE_OVER_SCALES = 0.3  # a mean over several scales is lower than the best of them


def _parse_codes(raw: Any) -> Literal["auto"] | tuple[str, ...]:
    if raw == "auto":
        return "auto"
    if not isinstance(raw, list | tuple) or not raw or not all(isinstance(code, str) and code for code in raw):
        raise ValueError("it is not a list of codes")
    return tuple(raw)


@dataclass(frozen=True)
class Instances:
    DEFAULTS = "model/instances"

    view: str = option(
        ("auto", "square", "strip", "tiles"),
        "A square round each plant, a strip along each ear, or tiles of the whole picture; auto asks the species",
    )
    size: int = constant(
        32, 512, "Side of a square or a tile, a multiple of 16; a strip has as many pixels", integer=True
    )
    width: int = constant(8, 128, "Channels of the first layer; later ones have up to 8 times as many", integer=True)
    zoom: float | None = constant(
        1, 3, "Magnification of a square's middle; null is 1.6 for rosettes, else 1", optional=True
    )
    least_share: float = constant(0, 1, "Organs that show less than this share of the largest one's area are left out")
    photo_scale: float = constant(
        0.01, 10, "With tiles: the factor that brings photographs to the scale of the synthetic images"
    )
    min_score: float | None = constant(
        0.01,
        1,
        "The least score of an organ; null is 0.4 for tiles or 0.3 with organ_px, 0.2 for a square, 0.05 for a strip",
        optional=True,
    )
    least_side: float = constant(0, 256, "With tiles: organs of fewer pixels across are too far away to be counted")
    boxes: str = option(("visible", "whole"), "With tiles: an organ's box holds what shows, or its hidden parts too")
    organ_px: float | None = constant(
        8,
        128,
        "With tiles: seek organs at every scale that makes them about this many pixels wide, unless photo_scale is set",
        optional=True,
        default=None,
    )
    backbone: str | None = option(
        tuple(BACKBONES), "A frozen pretrained network whose features the segmenter uses", optional=True, default=None
    )
    steady: bool = flag("Give counts that hardly depend on the CPU or on the crop, which takes longer", default=False)
    holds_bent_ears: bool = flag("With a strip: zoom out until it holds the whole of a bent ear", default=False)
    stalks: bool = flag("A leaf's mask includes its petiole", default=True)
    codes: Literal["auto"] | tuple[str, ...] | None = setting(
        _parse_codes,
        "auto, a list such as [C1,C2,L1]",
        "The organs' codes to learn, in their order; auto takes those of the species, and none with tiles",
        optional=True,
        default=None,
    )

    def __post_init__(self) -> None:
        if self.view not in ("auto", "tiles") and (self.least_side or self.organ_px or self.boxes == "whole"):
            raise ConfigError(
                f"model.least_side, model.organ_px and model.boxes are for model.view=tiles, not {self.view}."
            )
        if self.view == "tiles" and self.code_list:
            raise ConfigError("model.codes needs the whole plant in view, so it is not for model.view=tiles.")
        if self.size % 16:
            raise ConfigError(f"model.size={self.size} is not allowed. Allowed: a multiple of 16.")

    @property
    def code_list(self) -> tuple[str, ...]:
        """Empty for a model that learns none. Training replaces `auto` with a list."""
        return self.codes if isinstance(self.codes, tuple) else ()

    @property
    def averages_views(self) -> bool:
        """What `steady` does to a count: it is the mean over two views that are centred on the plant."""
        return self.steady

    @property
    def is_for_rosettes(self) -> bool:
        """Only rosettes have their middle magnified."""
        return (self.zoom or 1) > 1

    @property
    def wanted_organ_px(self) -> float | None:
        """`organ_px`, or None if photographs are scaled by `photo_scale`."""
        return self.organ_px if self.photo_scale == 1 else None

    @property
    def least_score(self) -> float:
        return self.min_score or (_LEAST_SCORE_OVER_SCALES if self.wanted_organ_px else _LEAST_SCORES[self.view])
