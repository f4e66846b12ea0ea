"""A real camera's calibration: what its file says, checked, and the same camera for an image of another size."""

import logging
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from synthplants.config.paths import user_path
from synthplants.core.lens import COEFFICIENT_COUNTS, WIDEST_DEGREES, Box, Lens, fitted_to_frame
from synthplants.core.limits import MAX_SIDE, MIN_SIDE
from synthplants.errors import ConfigError
from synthplants.staging.cameras.calibration_files import numbers_in, read_entries

# The names of entries, in lower case and without underscores, as OpenCV's samples, ROS and common scripts write them.
_MATRIX = re.compile(r"cameramatrix|cammatrix|intrinsics?(matrix)?|k|mtx")
_ONE_OF_SEVERAL = re.compile(r"(m|k|mtx|cameramatrix|cam)(\d|l|r|left|right)|(left|right)(k|cameramatrix)")
_DISTORTION = re.compile(r"dist(ortion)?(coef+s?|coefficients?|matrix)?|d")
_WIDTH, _HEIGHT = re.compile(r"(image|img)?width"), re.compile(r"(image|img)?height")
_SIZE = re.compile(r"(image|img)size|(camera)?resolution")
_IS_FISHEYE = re.compile(r"(is|use|has)?fisheye(model|lens|camera|mode)?")
_DISTORTION_MODEL = re.compile(r"dist(ortion)?(model|type)")
_MODEL = re.compile(r".*(model|type|projection|lens)(name)?")  # these may also hold the camera's make
_PART_OF_A_LENS = re.compile(r"dist(?!ance)|radial|tangential|prism|lens.*(coef|param)|^(lens|kc|xi|k[1-6]|p[12])$")

_FLAGS = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}
_PLAIN_MODELS = ("plumbbob", "rationalpolynomial", "radtan", "radialtangential", "brownconrady")
_FISHEYE_MODELS = ("equidistant", "fisheye", "opencvfisheye", "kannalabrandt", "kannalabrandt4", "pinholeequi")
_MODELS_NAMED = "plumb_bob, rational_polynomial, radtan, equidistant, fisheye"
# Lenses that we cannot render, which must not be taken for a plain one.
_OTHER_MODELS = re.compile(r"fisheye|kannala|equi|omni|scaramuzza|sphere|unified|^(mei|e?ucm|ds|fov|kb\d)$")
_MOST_SKEW_PX = 0.5  # that leaving the skew out may move a pixel
_LEAST_HELD = 0.85  # of the way to the corners, where a board is seldom held and many calibrations fail
_FOCAL_RANGE = (0.05, 1000)  # in the image's longer side
_MOST_OFF_CENTRE = 0.2  # of a side: a principal point farther from the middle shows that `size` is not the camera's


@dataclass(frozen=True)
class Intrinsics:
    """For one size of image, with the centre of the top left pixel at (0.5, 0.5)."""

    focal_x: float
    focal_y: float
    centre: tuple[float, float]
    lens: Lens | None


@dataclass(frozen=True)
class Calibration:
    """As the file has it: the centre of the top left pixel is (0, 0). size: of its images, if the file gives it."""

    file: Path
    size: tuple[int, int] | None
    focals: tuple[float, float]
    principal_point: tuple[float, float]
    coefficients: tuple[float, ...]
    fisheye: bool

    def own_size(self) -> tuple[int, int]:
        """Its size, or a whole fraction of one that is too large to render."""
        if self.size is None:
            raise _refusal(self.file, "it has no image_width and image_height. Give them as size=WIDTHxHEIGHT")
        divisor = math.ceil(max(self.size) / MAX_SIDE)
        return max(round(self.size[0] / divisor), MIN_SIDE), max(round(self.size[1] / divisor), MIN_SIDE)


def read_calibration(raw: Any) -> Calibration:
    """From the value of `camera.calibration`."""
    file = user_path(raw)
    try:
        return _interpret(file, read_entries(file))
    except ValueError as error:
        raise _refusal(file, str(error)) from None


@lru_cache(maxsize=16)
def intrinsics_at(calibration: Calibration, width: int, height: int) -> Intrinsics:
    """The camera whose photographs are resized to this size. Raises ConfigError if it has another shape."""
    own_width, own_height = calibration.size or (width, height)
    (focal_x, focal_y), (x, y) = calibration.focals, calibration.principal_point
    file, x, y = calibration.file, x + 0.5, y + 0.5
    if abs(width * own_height - height * own_width) > max(own_width, own_height):  # more than a pixel's rounding
        fitting = f"size={own_width}x{own_height} or {width}x{round(width * own_height / own_width)}"
        raise _refusal(file, f"its images have another shape than size={width}x{height}. Use that of {fitting}")
    if calibration.size is None and max(abs(x / width - 0.5), abs(y / height - 0.5)) > _MOST_OFF_CENTRE:
        advice = "Add image_width and image_height to the file, or give the camera's own size"
        raise _refusal(file, f"its principal point ({x:g}, {y:g}) does not suit size={width}x{height}. {advice}")
    if not (0 < x < own_width and 0 < y < own_height):
        raise _refusal(file, f"its principal point ({x:g}, {y:g}) is outside its {own_width}x{own_height} image")
    if not all(
        _FOCAL_RANGE[0] <= focal / max(own_width, own_height) <= _FOCAL_RANGE[1] for focal in (focal_x, focal_y)
    ):
        raise _refusal(file, f"its focal lengths, {focal_x:g} and {focal_y:g}, cannot be in pixels")

    lens = None
    if calibration.fisheye or any(calibration.coefficients):
        frame = (-x / focal_x, -y / focal_y, (own_width - x) / focal_x, (own_height - y) / focal_y)
        lens = _lens_for(calibration, frame)
    across, down = width / own_width, height / own_height
    return Intrinsics(focal_x * across, focal_y * down, (x * across, y * down), lens)


def _lens_for(calibration: Calibration, frame: Box) -> Lens:
    file, unfitted = calibration.file, Lens(calibration.coefficients, calibration.fisheye)
    lens, held = fitted_to_frame(unfitted, frame)
    if held >= 1:
        return lens
    if math.isclose(lens.reach, unfitted.reach):
        raise _refusal(file, f"its corners see over {WIDEST_DEGREES} degrees from the axis. Calibrate a cropped image")
    fault = f"its distortion turns back {max(held, 0):.0%} of the way to the corners"
    advice = "Calibrate again with the board in the corners too"
    if held < _LEAST_HELD:
        raise _refusal(file, f"{fault}. {advice}")
    logging.getLogger("synthplants").warning(f"synthplants: {file}: {fault}, so beyond that it is a guess. {advice}.")
    return lens


def _refusal(file: Path, reason: str) -> ConfigError:
    return ConfigError(f"camera.calibration={file}: {reason}.")


def _interpret(file: Path, entries: dict[str, Any]) -> Calibration:
    matrix = _numbers(entries, _MATRIX, "camera matrix", (9,))
    if (
        matrix is None
        and len(numbered := [name for name in entries if _ONE_OF_SEVERAL.fullmatch(_plain_name(name))]) > 1
    ):
        raise ValueError(
            f"it holds several cameras, {' and '.join(numbered)}. Keep one of them, with its matrix named "
            "camera_matrix and its lens named distortion_coefficients"
        )
    if matrix is None:
        raise ValueError("it has no camera_matrix. Give the YAML, XML or JSON file that OpenCV or ROS saved")
    focal_x, skew, x, zero, focal_y, y, *last_row = matrix
    if not (focal_x > 0 and focal_y > 0 and zero == 0 and last_row == [0, 0, 1]):
        raise ValueError(f"its camera matrix, {matrix}, is not [fx, 0, cx, 0, fy, cy, 0, 0, 1] with fx and fy above 0")
    if abs(skew * y / focal_y) > _MOST_SKEW_PX:
        raise ValueError(f"its camera matrix has a skew of {skew:g}. Calibrate with the skew fixed at 0")
    region = entries.get("roi")
    if isinstance(region, dict) and (region.get("x_offset") or region.get("y_offset")):
        raise ValueError("it has a region of interest. Give the calibration of the whole image")
    fisheye = _is_fisheye(entries)
    return Calibration(file, _size(entries), (focal_x, focal_y), (x, y), _coefficients(entries, fisheye), fisheye)


def _is_fisheye(entries: dict[str, Any]) -> bool:
    """Files name the lens's model under many keys, at any depth, or have a flag for a fisheye."""
    verdicts = {}
    for place, name, value in _every_entry(entries):
        word = str(value).lower() if isinstance(value, str | int | float) else ""
        if _IS_FISHEYE.fullmatch(name) and word:
            if word not in _FLAGS:
                raise ValueError(f"its {place}, {value}, is neither true nor false")
            verdicts[place] = _FLAGS[word]
        elif _MODEL.fullmatch(name) and word:
            model = _plain_name(word)
            if model in _FISHEYE_MODELS or model in _PLAIN_MODELS:
                verdicts[place] = model in _FISHEYE_MODELS
            elif _DISTORTION_MODEL.fullmatch(name) or _OTHER_MODELS.search(model):
                raise ValueError(f"its {place}, {value}, is not one of {_MODELS_NAMED}")
    if len(set(verdicts.values())) > 1:
        raise ValueError(f"its {' and '.join(verdicts)} disagree on whether the lens is a fisheye")
    return any(verdicts.values())


def _coefficients(entries: dict[str, Any], fisheye: bool) -> tuple[float, ...]:
    listed = numbers_in(entries.get(_name(entries, _DISTORTION) or "")) or []
    is_padded = fisheye and len(listed) > 4 and not any(listed[4:])  # as RealSense's ROS driver does, with zeros
    counts = (len(listed),) if is_padded else (4,) if fisheye else (0, *COEFFICIENT_COUNTS)
    coefficients = _numbers(entries, _DISTORTION, "distortion", counts)
    advice = "Give all the lens's coefficients as one list named distortion_coefficients, in OpenCV's order"
    # A lens, or a part of one, under a name that we do not know must not be silently left out.
    for name, value in entries.items() if coefficients is None else ():
        if len(numbers_in(value) or ()) in COEFFICIENT_COUNTS or re.match(r"(?i)dist(?!ance)|[kp]1$", name):
            raise ValueError(f"it has {name} but no distortion_coefficients. {advice}")
    for place, name, value in _every_entry(entries):
        if _PART_OF_A_LENS.search(name) and not set(numbers_in(value) or ()) <= {0, *(coefficients or ())}:
            raise ValueError(f"it has {place}, which looks like a part of the lens's distortion. {advice}")
    return tuple(coefficients or ())[: 4 if fisheye else None]


def _every_entry(node: Any, above: str = "") -> Iterator[tuple[str, str, Any]]:
    """The entries at every depth: each one's dotted place, its `_plain_name` and its value."""
    if isinstance(node, list):
        for item in node:
            yield from _every_entry(item, above)
    elif isinstance(node, dict):
        for name, value in node.items():
            yield f"{above}{name}", _plain_name(str(name)), value
            yield from _every_entry(value, f"{above}{name}.")


def _plain_name(name: str) -> str:
    return re.sub(r"[\s_-]", "", name.lower())


def _size(entries: dict[str, Any]) -> tuple[int, int] | None:
    sides = [*(_numbers(entries, _WIDTH, "width", (1,)) or ()), *(_numbers(entries, _HEIGHT, "height", (1,)) or ())]
    sides = sides or _numbers(entries, _SIZE, "image size", (2,)) or []
    if not sides:
        return None
    if len(sides) != 2 or not all(side >= 1 and side.is_integer() for side in sides):
        raise ValueError(f"its image size, {sides}, is not a width and a height in whole pixels")
    return int(sides[0]), int(sides[1])


def _numbers(entries: dict[str, Any], names: re.Pattern[str], what: str, counts: tuple[int, ...]) -> list[float] | None:
    """Those of the entry with one of these names; None if there is none."""
    name = _name(entries, names)
    if name is None:
        return None
    numbers = numbers_in(entries[name])
    if numbers is None or not all(map(math.isfinite, numbers)):
        raise ValueError(f"its {what}, {name}, holds something other than finite numbers")
    if len(numbers) not in counts:
        allowed = " or ".join(str(count) for count in counts if count)
        raise ValueError(f"its {what}, {name}, has {len(numbers)} numbers and needs {allowed}")
    return numbers


def _name(entries: dict[str, Any], names: re.Pattern[str]) -> str | None:
    found = [name for name in entries if names.fullmatch(_plain_name(name))]
    if any(entries[name] != entries[found[0]] for name in found[1:]):
        raise ValueError(f"it has {' and '.join(found)}, which differ. Keep one of them")
    return found[0] if found else None
