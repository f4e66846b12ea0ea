"""ImageJ's regions of interest: a zip file for each photograph, as the ROI Manager saves it, or single .roi files.

They do not name their photograph, so the file's name or its folder's must. The words in a region's name are its class.
"""

import os
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from synthplants.datasets.photos.formats.cellpose import without_those_of_masks
from synthplants.datasets.photos.formats.documents import at, reading
from synthplants.datasets.photos.shapes import figures
from synthplants.datasets.photos.shapes.figures import points
from synthplants.datasets.photos.shapes.record import UNNAMED, Geometry, ImageLabels, LabelSet, Shape
from synthplants.datasets.photos.text import read_bytes

if TYPE_CHECKING:
    from roifile import ImagejRoi

_SET_WORD = re.compile(r"^(roi[-_ ]?set|rois?)([-_. ]+|$)|[-_. ]*roi[-_ ]?set$|[-_. ]+rois?$", re.IGNORECASE)
_IMAGEJS_OWN_NAME = re.compile(r"\d{4,}(-\d+)+")  # where the region lies, such as 0120-0345
_UUID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")  # roifile's name for a region that was given none
_MOST_BYTES = 2**28  # of one zip file, unpacked
# The steps of a Java path, each with the count of points that follow it.
_MOVE, _CLOSE = 0, 4
_POINTS_OF_STEP = {_MOVE: 1, 1: 1, 2: 2, 3: 3, _CLOSE: 0}
_ALONG_A_CURVE = np.linspace(0, 1, 17)[1:, None]


def find(files: Sequence[Path]) -> list[Path]:
    found = [file for file in files if file.suffix.lower() == ".roi" or _is_roi_set(file)]
    return without_those_of_masks(found, "_rois", files)


def _is_roi_set(file: Path) -> bool:
    if file.suffix.lower() != ".zip":
        return False
    try:
        with zipfile.ZipFile(file) as archive:
            return bool(_members(archive))
    except (OSError, zipfile.BadZipFile, NotImplementedError, ValueError):
        return bool(_SET_WORD.search(file.stem))  # so that reading it says what is wrong


def _members(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    """Without the hidden copies that macOS adds."""
    members = archive.infolist()
    return [own for own in members if own.filename.lower().endswith(".roi") and "/._" not in f"/{own.filename}"]


def read(files: Sequence[Path]) -> Iterator[LabelSet]:
    images = []
    for file in files:
        is_single = file.suffix.lower() == ".roi"
        own_name = "" if _IMAGEJS_OWN_NAME.fullmatch(file.stem) else _SET_WORD.sub("", file.stem)
        names = [re.sub(r"[-_. ]+(roi|leaf)?[-_ ]?\d+$", "", own_name)] if is_single else []  # NAME_1.roi, NAME_2.roi
        names.append(_SET_WORD.sub("", os.path.basename(os.path.abspath(file.parent))))
        images.append(ImageLabels(file, _read_file(file), names, own_name=own_name, is_partial=is_single))
    yield LabelSet(images)


def _read_file(file: Path) -> list[Shape]:
    from roifile import ImagejRoi

    shapes = []
    with reading(file, "ImageJ ROI"):
        for name, data in _unpacked(file):
            with at(name) as place:
                try:
                    roi = ImagejRoi.frombytes(data)
                except struct.error:
                    raise ValueError("it is cut short") from None
                shapes += _shapes(place, roi, may_be_cellposes=file.stem.endswith("_rois"))
    return shapes


def _unpacked(file: Path) -> list[tuple[str, bytes]]:
    """Each region's file name and bytes. Nothing is written to disk."""
    if file.suffix.lower() == ".roi":
        return [(file.name, read_bytes(file))]
    try:
        with zipfile.ZipFile(file) as archive:
            members = _members(archive)
            if sum(member.file_size for member in members) > _MOST_BYTES:
                raise ValueError(f"it unpacks to more than {_MOST_BYTES >> 20} MB")
            return [(member.filename, archive.read(member)) for member in members]
    except (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error) as error:
        raise ValueError(error) from None


def _shapes(place: str, roi: "ImagejRoi", may_be_cellposes: bool) -> list[Shape]:
    from roifile import ROI_SUBTYPE, ROI_TYPE

    if roi.subtype in (ROI_SUBTYPE.TEXT, ROI_SUBTYPE.IMAGE, ROI_SUBTYPE.ARROW):  # notes on the picture
        return []
    words = re.findall(r"[^\W\d_]{2,}", _UUID.sub("", roi.name))  # numbers and single letters only tell regions apart
    label = " ".join(words) or (f"group {roi.group}" if roi.group else UNNAMED)
    if roi.roitype != ROI_TYPE.POINT:
        return [Shape(place, label, _geometry(roi, may_be_cellposes))]
    # Each point of a multi-point selection is an organ, and each of the tool's counters is a class.
    places = points(roi.coordinates())
    counters = np.zeros(len(places), int) if roi.counters is None else roi.counters
    return [
        Shape(place, f"counter {counter}" if counters.any() else label, figures.point(x, y))
        for (x, y), counter in zip(places, counters, strict=True)
    ]


def _geometry(roi: "ImagejRoi", may_be_cellposes: bool) -> Geometry:
    from roifile import ROI_SUBTYPE, ROI_TYPE

    if roi.multi_coordinates is not None:
        return Geometry(polygons=_rings(roi.multi_coordinates.tolist()), has_holes=True)
    if roi.roitype in (ROI_TYPE.RECT, ROI_TYPE.OVAL):
        whole = roi.left, roi.top, roi.right - roi.left, roi.bottom - roi.top
        box = np.array((roi.xd, roi.yd, roi.widthd, roi.heightd) if roi.subpixelrect else whole, float)
        return Geometry(box) if roi.roitype == ROI_TYPE.RECT else figures.ellipse(box[:2] + box[2:] / 2, box[2:] / 2)
    corners = points(roi.coordinates())
    if roi.subtype == ROI_SUBTYPE.ROTATED_RECT and len(corners) == 4:
        return Geometry(corners=corners)
    if may_be_cellposes and roi.roitype == ROI_TYPE.FREEHAND and np.isin(np.diff(corners, axis=0), (-1, 0, 1)).all():
        return figures.pixels_within(corners)  # Cellpose steps from one outermost pixel to the next
    if roi.roitype in (ROI_TYPE.POLYGON, ROI_TYPE.FREEHAND, ROI_TYPE.TRACED):
        return figures.polygon(corners)
    return figures.path(corners)


def _rings(path: list[float]) -> list[np.ndarray]:
    """The outlines of a composite selection, from a Java path. roifile's own reading stops at a curve."""
    rings: list[list[np.ndarray]] = []
    position = 0
    while position < len(path):
        step = int(path[position])
        end = position + 1 + 2 * _POINTS_OF_STEP[step]
        controls = list(points(path[position + 1 : end]))
        if step == _MOVE:
            rings.append([controls[0][None]])
        elif step != _CLOSE:
            rings[-1].append(_curve([rings[-1][-1][-1], *controls]))
        position = end
    return [ring for ring in map(np.concatenate, rings) if len(ring) >= 3]


def _curve(controls: list[np.ndarray]) -> np.ndarray:
    """(n, 2): points along a Bézier curve, after its first, by de Casteljau's rule."""
    if len(controls) == 2:
        return controls[1][None]
    while len(controls) > 1:
        controls = [start + _ALONG_A_CURVE * (end - start) for start, end in zip(controls, controls[1:], strict=False)]
    return controls[0]
