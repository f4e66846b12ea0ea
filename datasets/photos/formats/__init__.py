"""A reader for each tool's labels. All give the record in `record.py`. A new tool is a module and an entry here."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from synthplants.datasets.photos.formats import cellpose, coco, cvat, darwin, imagej, labelme, via, voc, voc_masks, yolo
from synthplants.datasets.photos.shapes.record import LabelSet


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


COCO = LabelFormat("COCO", coco.find, coco.read)
YOLO = LabelFormat("YOLO", yolo.find, yolo.read, needs_photo=True)
# Of the formats that a folder holds, the first is read.
FORMATS = (
    COCO,
    YOLO,
    LabelFormat("Labelme", labelme.find, labelme.read, fills_boxes=True),
    LabelFormat("CVAT", cvat.find, cvat.read, fills_boxes=True, lists_unlabelled=True),
    LabelFormat("Darwin", darwin.find, darwin.read, lists_unlabelled=True),
    LabelFormat("VIA", via.find, via.read, fills_boxes=True, lists_unlabelled=True),
    LabelFormat("Pascal VOC", voc.find, voc.read),
    LabelFormat("Pascal VOC masks", voc_masks.find, voc_masks.read),
    LabelFormat("ImageJ", imagej.find, imagej.read, fills_boxes=True),
    LabelFormat("Cellpose", cellpose.find, cellpose.read),
)
