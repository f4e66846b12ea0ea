"""A reader for each tool's labels. Each gives the records of `shapes/record.py`, and has an entry here."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from synthplants.datasets.photos.formats import cellpose, coco, cvat, darwin, imagej, labelme, via, voc, voc_masks, yolo
from synthplants.datasets.photos.formats.documents import reading
from synthplants.datasets.photos.shapes.record import ImageLabels, LabelSet


@dataclass(frozen=True)
class LabelFormat:
    """find: picks this tool's files among a folder's. read: translates one or more of those.

    fills_boxes: the tool paints a box that is drawn among outlines into its masks.
    lists_unlabelled: its files also list the photographs that nobody has labelled yet.
    needs_photo: a file is of this format only if it is named after a photograph, since any rows of numbers look so.
    """

    name: str
    find: Callable[[Sequence[Path]], list[Path]]
    read: Callable[[Sequence[Path]], Iterator[LabelSet]]
    fills_boxes: bool = False
    lists_unlabelled: bool = False
    needs_photo: bool = False


def _with_a_file_for_each_photo(
    name: str, find: Callable[[Sequence[Path]], list[Path]], read_file: Callable[[Path], ImageLabels], **traits: bool
) -> LabelFormat:
    def read(files: Sequence[Path]) -> Iterator[LabelSet]:
        images = []
        for file in files:
            with reading(file, name):
                images.append(read_file(file))
        yield LabelSet(images)

    return LabelFormat(name, find, read, **traits)


COCO = LabelFormat("COCO", coco.find, coco.read)
YOLO = LabelFormat("YOLO", yolo.find, yolo.read, needs_photo=True)
# Of the formats that a folder holds, the first is read.
FORMATS = (
    COCO,
    YOLO,
    _with_a_file_for_each_photo("Labelme", labelme.find, labelme.read_file, fills_boxes=True),
    LabelFormat("CVAT", cvat.find, cvat.read, fills_boxes=True, lists_unlabelled=True),
    _with_a_file_for_each_photo("Darwin", darwin.find, darwin.read_file, lists_unlabelled=True),
    LabelFormat("VIA", via.find, via.read, fills_boxes=True, lists_unlabelled=True),
    _with_a_file_for_each_photo("Pascal VOC", voc.find, voc.read_file),
    LabelFormat("Pascal VOC masks", voc_masks.find, voc_masks.read),
    LabelFormat("ImageJ", imagej.find, imagej.read, fills_boxes=True),
    _with_a_file_for_each_photo("Cellpose", cellpose.find, cellpose.read_file),
)
