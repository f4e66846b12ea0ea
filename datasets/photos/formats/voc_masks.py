"""Pascal VOC's mask folders, where they hold several classes: `SegmentationClass` gives each object's class.

With one class there is nothing to choose, and `SegmentationObject` is read as any other folder of masks.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from PIL import Image

from synthplants.datasets.photos.masks.reading import VOC_VOID_COLOUR, VOID, boxes_of_mask, read_leaf_mask
from synthplants.datasets.photos.shapes import figures
from synthplants.datasets.photos.shapes.record import ImageLabels, LabelSet, Shape
from synthplants.datasets.photos.text import fold, read_text
from synthplants.errors import SynthplantsError
from synthplants.imaging.images import decode

_NO_CLASS = ("0", str(VOID), "000000", f"{VOC_VOID_COLOUR:06x}")


def find(files: Sequence[Path]) -> list[Path]:
    masks = [file for file in files if fold(file.parent.name) == "segmentationobject" and _twin(file).is_file()]
    classes: set[str] = set()
    for file in masks:
        values, form = _class_values(_twin(file))
        classes |= {format(value, form) for value in np.unique(values).tolist()}.difference(_NO_CLASS)
        if len(classes) > 1:
            return masks
    return []


def read(files: Sequence[Path]) -> Iterator[LabelSet]:
    images = [_read_file(file) for file in files]
    used = {shape.label for image in images for shape in image.shapes}
    yield LabelSet(images, {key: name for key, name in _class_names(files[0].parent.parent) if key in used})


def _read_file(file: Path) -> ImageLabels:
    objects = read_leaf_mask(file)
    classes, form = _class_values(_twin(file))
    if classes.shape != objects.shape:
        raise SynthplantsError(f"{file} and {_twin(file)} are not of one size.")
    shapes = []
    for number, (left, top, width, height) in enumerate(boxes_of_mask(objects).astype(int).tolist(), 1):
        window = np.s_[top : top + height, left : left + width]
        covered = objects[window] == number
        values, areas = np.unique(classes[window][covered], return_counts=True)
        label = format(int(values[areas.argmax()]), form)
        if label not in _NO_CLASS:
            shapes.append(Shape(f"object {number}", label, figures.pixels(covered, left, top)))
    return ImageLabels(file, shapes, canvas=(objects.shape[1], objects.shape[0]), own_name=file.stem)


def _twin(file: Path) -> Path:
    return file.parent.with_name("SegmentationClass") / file.name


def _class_values(file: Path) -> tuple[np.ndarray, str]:
    """int (H, W): each pixel's index or packed colour; and the format that makes a class's id of such a value."""
    picture = decode(file)
    if not isinstance(picture, Image.Image):
        return picture.values[..., 0].astype(int), "d"
    if len(picture.getbands()) == 1:
        return np.asarray(picture).astype(int), "d"
    return np.asarray(picture.convert("RGB")) @ np.array([1 << 16, 1 << 8, 1]), "06x"


def _class_names(folder: Path) -> Iterator[tuple[str, str]]:
    """Ids and names, from Labelme's lines of a name or CVAT's of `name:red,green,blue::`. A line's index is an id."""
    for file in filter(Path.is_file, (folder / "labelmap.txt", folder / "class_names.txt")):
        lines = [line for line in read_text(file).splitlines() if line.strip() and not line.startswith("#")]
        for index, line in enumerate(lines):
            name, colour, *_ = (*line.split(":"), "")
            yield str(index), name.strip()
            channels = [channel.strip() for channel in colour.split(",")]
            if all(map(str.isdecimal, channels)):
                yield "".join(f"{int(channel):02x}" for channel in channels), name.strip()
