"""What a real camera does to the picture.

Nothing here moves an edge, so the labels stay exact. `stretch` does, and is therefore left to the `Camera`.
"""

from dataclasses import dataclass, replace
from typing import Any

import imagecodecs
import numpy as np

from synthplants.config.distributions import Fixed
from synthplants.config.drawing import between, draw, draw_again, varies
from synthplants.config.recording import note_used
from synthplants.config.settings import choice, number
from synthplants.core.camera import Camera
from synthplants.imaging.colors import DISPLAY_GAMMA, LUMA
from synthplants.imaging.defocus import defocus
from synthplants.imaging.exposure import NOISE_STARTS, Exposure, Gains, expose
from synthplants.imaging.lamps import LAMPS, lamp_gains
from synthplants.imaging.motion import streak
from synthplants.imaging.resampling import resize
from synthplants.imaging.sensors import SENSORS

_LEAST_BLUR_PX = 0.3  # a smaller sigma changes no pixel
_WIDEST_MARGIN = 0.15  # between the plant and the padding, as a share of the plant's longer side


@dataclass(frozen=True)
class Effects:
    sensor: str = choice(SENSORS, "What the camera records; the last three are approximations", default="colour")
    lamp: str = choice(tuple(LAMPS), "The colour of the light, as a colour or grey sensor sees it", default="white")
    lamp_strength: float = number(0, 2, "How much of that colour the white balance leaves", default=[0.45, 1.25])
    dim: float = number(0, 1, "Chance of too little light: a dark picture with few levels and more noise", default=0)
    dim_stops: float = number(0, 8, "Stops of light that it lacks", default=[2, 5.5])
    dim_brightened: float = number(0, 1, "Chance that it is brightened again afterwards", default=0.3)
    occlusion: float = number(0, 1, "Darkening in creases and beside an overlapping edge")
    exposure: float = number(-3, 3, "Stops of exposure")
    warmth: float = number(-0.5, 0.5, "White balance, blue to orange")
    tint: float = number(-0.5, 0.5, "White balance, magenta to green")
    gamma: float = number(0.3, 3, "Tone curve; above 1 darkens the mid tones")
    haze: float = number(0, 0.5, "Lift of the blacks")
    saturation: float = number(0, 3, "Colour saturation; 1 keeps it")
    vignette: float = number(0, 1, "Darkening of the corners")
    blur: float = number(0, 5, "Lens blur, sigma in percent of the image's longer side")
    sharpening: float = number(0, 3, "Strength of the unsharp mask that phones apply", default=0)
    sharpening_px: float = number(0.4, 10, "Its sigma, in pixels", default=[0.6, 2])
    noise: float = number(0, 0.3, "Sensor noise, standard deviation as a share of white")
    low_resolution: float = number(0, 1, "Chance that the picture is an enlarged small one")
    resolution: float = number(0.05, 1, "That small picture's size, as a share of the image's")
    jpeg: float = number(0, 1, "Chance of JPEG artefacts")
    jpeg_quality: int = number(1, 100, "Their quality", integer=True)
    padding: float = number(0, 1, "Chance that all but a box round the plant is padded with black")
    # The optional effects. They stand last: see `with_optional_effects`.
    motion_blur: float = number(0, 20, "Length of a streak, in percent of the image's longer side", default=0)
    motion_angle: float = number(-360, 360, "Its direction, in degrees anticlockwise from level", default=[0, 180])
    motion_blur_chance: float = number(0, 1, "Chance that a picture has that streak", default=1)
    stretch: float = number(0.1, 10, "Factor on the width over the height of all things; labels follow", default=1)
    stretch_chance: float = number(0, 1, "Chance that a picture has that stretch", default=1)
    defocus: float = number(0, 5, "Depth of field: sigma of the far background's blur, in percent", default=0)
    defocus_chance: float = number(0, 1, "Chance that a picture has that depth of field", default=1)


_OPTIONAL_SETTINGS = 7
_ALL_OFF = (Fixed(0), Fixed(1), Fixed(0))  # motion blur, stretch and defocus


def with_optional_effects(drawn: Effects, ranges: Effects, rng: np.random.Generator) -> Effects:
    """Settles motion blur, stretch and defocus. Call it straight after `drawn` was drawn from `ranges` with `rng`.

    They have a random stream of their own, so a seed's other effects and framing are the same with and without them.
    """
    stream: Any = rng.bit_generator
    stream.advance(-_OPTIONAL_SETTINGS)  # `draw` took a number for each of them
    if (ranges.motion_blur, ranges.stretch, ranges.defocus) == _ALL_OFF:
        return drawn
    own_rng = rng.spawn(1)[0]
    own = draw_again(ranges, own_rng)
    to_streak, to_stretch, to_defocus = own_rng.random(3).tolist()
    settled: dict[str, Any] = {
        "motion_blur": own.motion_blur if to_streak < own.motion_blur_chance else 0.0,
        "motion_angle": own.motion_angle,
        "stretch": own.stretch if to_stretch < own.stretch_chance else 1.0,
        "defocus": own.defocus if to_defocus < own.defocus_chance else 0.0,
    }
    chances = {name: getattr(own, name) for name in ("motion_blur_chance", "stretch_chance", "defocus_chance")}
    note_used(ranges, settled | chances)
    return replace(drawn, **settled)


@dataclass(frozen=True)
class _GreyResponse:
    """Grey pictures come from sensors of many kinds, and from colour pictures by many formulas."""

    red: float = varies("loguniform(0.5, 2)", "Factor on red's share in the usual formula")
    blue: float = varies("loguniform(0.5, 2.5)", "Factor on blue's share")


@dataclass(frozen=True)
class _Cleanness:
    """What a sensor beyond colour keeps of the effects that an ordinary camera would have."""

    exposure: float = between(0.3, 0.7, "Share of the exposure's error")
    infrared_occlusion: float = between(0.2, 1, "Leaves pass infrared on into the creases")
    fluorescence_haze: float = varies("triangular(0, 0, 0.4)", "The filter keeps stray light out")
    fluorescence_noise: float = varies("triangular(0, 0, 1)", "The dark frame is subtracted")


_GREY_RESPONSE, _CLEANNESS = _GreyResponse(), _Cleanness()


def develop(
    color: np.ndarray,
    depth: np.ndarray,
    camera: Camera,
    plant_box: np.ndarray,
    drawn: Effects,
    rng: np.random.Generator,
    noise_rng: np.random.Generator | None = None,
) -> np.ndarray:
    """uint8 (H, W, 3) from a frame's colour. drawn: a draw of `Effects`. plant_box: least and greatest x, y."""
    height, width = depth.shape
    # All are drawn, used or not, so that changing one chance leaves the other effects alone.
    to_dim, to_brighten, to_shrink, to_compress, to_pad = rng.random(5).tolist()
    noise_starts = (noise_rng or rng).integers(0, NOISE_STARTS, (height,))
    grey = drawn.sensor not in ("colour", "red_nir")
    if drawn.sensor != "colour":
        drawn = _suited_to_sensor(drawn, rng)

    blur_px = drawn.blur * max(height, width) / 100
    # Shot noise is about even in display values, so dim light lowers the picture and leaves the noise.
    light = 2 ** (-drawn.dim_stops / DISPLAY_GAMMA) if to_dim < drawn.dim else 1.0
    exposure = Exposure(
        pixel_mm=1 / camera.pixels_per_mm,
        farthest_mm=2 * camera.distance,  # a far backdrop has no creases to shade
        occlusion=drawn.occlusion,
        vignette=drawn.vignette,
        gains=_channel_gains(drawn, rng),
        gamma=drawn.gamma,
        haze=drawn.haze,
        saturation=drawn.saturation,
        blur_px=blur_px if blur_px > _LEAST_BLUR_PX else 0.0,
        sharpening=drawn.sharpening,
        sharpening_px=drawn.sharpening_px,
        light=light,
        noise=drawn.noise,
        grey_noise=grey,
    )
    if drawn.motion_blur or drawn.defocus:  # these blur the shading too, but not the sensor's noise
        color = expose(color, depth, replace(exposure, light=1.0, noise=0.0), noise_starts)
        if drawn.defocus:
            color = defocus(color, depth, camera.distance, drawn.defocus * max(height, width) / 100)
        if drawn.motion_blur:
            color = streak(color, drawn.motion_blur * max(height, width) / 100, drawn.motion_angle)
        exposure = Exposure(light=light, noise=drawn.noise, grey_noise=grey)
    pixels = expose(color, depth, exposure, noise_starts)
    if light < 1 and to_brighten < drawn.dim_brightened:
        pixels = np.minimum(np.arange(256) / light + 0.5, 255).astype(np.uint8)[pixels]

    shrink, compress = to_shrink < drawn.low_resolution, to_compress < drawn.jpeg
    if shrink or compress:
        pixels = _degrade(pixels, drawn.resolution if shrink else 1.0, drawn.jpeg_quality if compress else None)
    if to_pad < drawn.padding:
        _pad(pixels, plant_box, rng)
    return pixels


def _suited_to_sensor(drawn: Effects, rng: np.random.Generator) -> Effects:
    """The effects of a sensor that records no true colour."""
    if drawn.sensor == "grey":
        return replace(drawn, saturation=0.0)
    if drawn.sensor == "red_nir":  # red and blue hold one band, so nothing can part them
        return replace(drawn, warmth=0.0, lamp="white")
    kept = draw(_CLEANNESS, rng)
    # These rigs bring their own light, and expose for the leaves, which are the brightest things they see.
    drawn = replace(drawn, saturation=0.0, lamp="white", exposure=drawn.exposure * kept.exposure)
    if drawn.sensor == "near_infrared":
        return replace(drawn, occlusion=drawn.occlusion * kept.infrared_occlusion)
    return replace(drawn, haze=drawn.haze * kept.fluorescence_haze, noise=drawn.noise * kept.fluorescence_noise)


def _channel_gains(drawn: Effects, rng: np.random.Generator) -> Gains:
    """Factors on the display values of red, green and blue."""
    gain = 2 ** (drawn.exposure / DISPLAY_GAMMA)
    red, green, blue = gain * (1 + drawn.warmth), gain * (1 + drawn.tint), gain * (1 - drawn.warmth)
    if drawn.lamp != "white":
        red, green, blue = (lamp_gains(drawn.lamp, drawn.lamp_strength, rng) * (red, green, blue)).tolist()
    if drawn.sensor == "grey":
        response = draw(_GREY_RESPONSE, rng)
        shares = np.array([response.red, 1, response.blue])
        red, green, blue = (shares / (shares @ LUMA) * (red, green, blue)).tolist()
    return red, green, blue


def _pad(pixels: np.ndarray, plant_box: np.ndarray, rng: np.random.Generator) -> None:
    """Blacken all but a box round the plant, as a crop does that is padded to a square."""
    left, top, right, bottom = plant_box.tolist()
    widest = _WIDEST_MARGIN * max(right - left, bottom - top, 0)
    before, above, after, below = (widest * rng.random(4) ** 2).astype(int).tolist()
    pixels[:, : max(left - before, 0)] = 0
    pixels[: max(top - above, 0)] = 0
    pixels[:, right + 1 + after :] = 0
    pixels[bottom + 1 + below :] = 0


def _degrade(pixels: np.ndarray, resolution: float, quality: int | None) -> np.ndarray:
    height, width = pixels.shape[:2]
    if resolution < 1:
        pixels = resize(pixels, max(round(width * resolution), 1), max(round(height * resolution), 1))
    if quality is not None:
        pixels = imagecodecs.jpeg8_decode(imagecodecs.jpeg8_encode(pixels, quality, subsampling="420"))
    return resize(pixels, width, height) if resolution < 1 else pixels
