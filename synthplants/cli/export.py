"""`synthplants export`."""

import argparse
from collections.abc import Sequence

from synthplants.cli.options import command_parser

_EXAMPLE = """\
export data/rosettes --to coco --out data/rosettes-coco
export data/medicago --to yolo --kinds leaf,flower --out data/medicago-yolo
export data/field --to yolo_boxes --kinds crop,weed --out data/field-yolo
export data/ears --to coco --masks polygon --kinds spikelet --without-parts awn --out data/ears-coco"""


def main(argv: Sequence[str]) -> int:
    arguments = vars(_parser().parse_args(argv))

    from synthplants.datasets.exporters import export

    count = export(**arguments)
    print(f"{arguments['out']} holds {count:,} images as {arguments['to']}.")
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = command_parser("export", _EXAMPLE)
    parser.add_argument("dataset", metavar="DATASET", help="a folder that `synthplants render` wrote")
    parser.add_argument(
        "--to",
        required=True,
        metavar="FORMAT",
        help="coco, cvat, yolo, yolo_boxes, cvppp, huggingface, youtube_vis, or my_package.my_function",
    )
    parser.add_argument("--out", required=True, metavar="DIR", help="a new or empty folder")
    parser.add_argument("--split", choices=["train", "val", "test"], help="only this split")

    keep = parser.add_argument_group("what to label").add_argument
    keep(
        "--kinds",
        type=_names,
        default=[],
        metavar="A,B",
        help="organs, plant, crop, weed or lesion, in class order (default: the config's kinds, or else all organs)",
    )
    # Flags may be shortened, and --k meant --kinds before any other began so.
    keep("--k", dest="kinds", type=_names, default=[], help=argparse.SUPPRESS)
    keep("--min-area", type=int, metavar="PIXELS", help="organs that show this much (default: as rendered)")
    keep("--min-visible", type=float, default=0.0, metavar="SHARE", help="organs of which this share shows, 0 to 1")
    keep("--plants", type=_numbers, metavar="1,2", help="the organs of these plants; 1 is the subject")
    keep("--without-parts", type=_names, default=[], metavar="A,B", help="leave parts, such as awn, out of the masks")

    style = parser.add_argument_group("for some formats").add_argument
    style("--masks", metavar="rle|polygon", help="coco, cvat: how masks are written (default: rle)")
    style(
        "--keypoint-origin",
        metavar="corner|center",
        help="coco, cvat: where (0, 0) lies in the top left pixel; Detectron2 takes center (default: corner)",
    )
    style(
        "--pieces",
        metavar="near|all",
        help="yolo: which pieces of an organ to join; near gives the best masks, all exact boxes (default: near)",
    )
    return parser


def _names(text: str) -> list[str]:
    return text.replace(",", " ").split()


def _numbers(text: str) -> list[int]:
    try:
        return [int(word) for word in _names(text)]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text} is not a list of whole numbers, such as 1,2") from None
