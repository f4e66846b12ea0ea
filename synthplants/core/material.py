"""Surface appearance. Colours are display values (as in an sRGB picture) from 0 to 1."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class Texture:
    """A repeating picture that multiplies vertex colours; 128 leaves them as they are.

    pixels: uint8 (H, W, 3), sides powers of two; u runs along W and v along H, from the first row.
    Renderers keep a copy of each Texture object, so make each once and reuse it, and never change its pixels.
    A material's relief and its cut-out are textures too: see `from_heights` and `from_mask`.
    """

    pixels: np.ndarray

    def __post_init__(self) -> None:
        shape = self.pixels.shape
        if self.pixels.dtype != np.uint8 or shape[2:] != (3,) or any(n < 1 or n & (n - 1) for n in shape[:2]):
            raise ValueError(f"A texture is uint8 (H, W, 3) with sides that are powers of two, not {shape}.")

    @classmethod
    def from_gain(cls, gain: np.ndarray) -> "Texture":
        """From factors (H, W) or (H, W, 3), 0 to 2."""
        pixels = np.clip(gain * 128 + 0.5, 0, 255).astype(np.uint8)
        return cls(pixels if pixels.ndim == 3 else np.repeat(pixels[..., None], 3, axis=2))

    @classmethod
    def from_heights(cls, heights: np.ndarray, stretch: float = 1.0) -> "Texture":
        """A relief, from heights (H, W) towards the side that the normals point to, measured in widths of a texel.

        stretch: a texel's length along v over its width along u, as it lies on the surface.
        Red holds the slope along u and green the slope along v, from -1 to 1, with 128 for level.
        Blue is 0, and renderers ignore it.
        """
        along_u = (np.roll(heights, -1, axis=1) - np.roll(heights, 1, axis=1)) / 2
        along_v = (np.roll(heights, -1, axis=0) - np.roll(heights, 1, axis=0)) / (2 * stretch)
        return cls.from_gain(1 + np.stack([along_u, along_v, np.full_like(along_u, -1)], axis=-1))

    @classmethod
    def from_mask(cls, mask: np.ndarray) -> "Texture":
        """A cut-out, from a mask (H, W) that is 1 where the surface is and 0 where it is cut away.

        Values in between, as along a smoothed edge, place the cut to within a part of a texel.
        """
        return cls.from_gain(np.asarray(mask, np.float32) * (255 / 128))


@dataclass(frozen=True, eq=False)
class HealthMap:
    """states: uint8 (H, W) of any size: 1 healthy, 2 lesion, 3 yellowed and 4 dead.

    It lies over a surface as a texture does, and is read at the nearest texel.
    """

    states: np.ndarray


NO_TINT = (1.0, 1.0, 1.0)
CUT_LEVEL = 127.5  # a surface is cut away where its cut-out's red, interpolated between texels, is below this


@dataclass(frozen=True)
class Material:
    """How a surface looks. Its front is the side that its normals point to, which is a blade's upper side."""

    texture: Texture | None = None
    gloss: float = 0.0  # strength of the highlight, 0 to 1
    shininess: float = 20.0  # larger makes the highlight smaller
    translucency: float = 0.0  # share of direct light that shows on the unlit side
    casts_shadow: bool = True
    lit: bool = True  # false for a sky or a far backdrop, drawn in its own colours
    living: bool = False  # marks scenery as part of a plant, for cameras that tell plants from things
    neighbour: bool = False  # marks scenery as an unlabelled copy of the plant, which the `roles` layer calls crop
    relief: Texture | None = None  # from `Texture.from_heights`; it tilts the surface to the light, and moves no label
    relief_strength: float = 1.0  # a factor on the relief's slopes
    back_tint: tuple[float, float, float] = NO_TINT  # factors on red, green and blue, where the back is seen
    cutout: Texture | None = None  # from `Texture.from_mask`; what it cuts away has no colour, label, depth or shadow
    health: HealthMap | None = None  # for labels; renderers ignore it

    @property
    def is_tissue(self) -> bool:
        """Whether scenery of this material is part of a plant. Only leaves and petals let light through."""
        return self.living or self.translucency > 0


MATTE = Material()
