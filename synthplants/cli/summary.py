"""`synthplants summary`."""

import argparse
import json
import sys
from collections.abc import Sequence
from pathlib import Path

from synthplants.cli.options import command_parser
from synthplants.errors import SynthplantsError
from synthplants.runtime.files import save_picture

_EXAMPLE = """summary data/rosettes
summary data/rosettes --against photos/ --out summary.png"""
_DETAILS = """Prints the numbers of samples and plants in each split and each source of a mix. For each kind of organ
it gives histograms of the visible counts, the sizes and the hidden shares. It reads the labels, and no image."""
_SUFFIXES = (".png", ".jpg", ".jpeg")


def main(argv: Sequence[str]) -> int:
    args = _parse(argv)

    from synthplants.datasets.summary.measuring import Photographs, summarise
    from synthplants.datasets.summary.picture import as_picture
    from synthplants.datasets.summary.text import ASCII_BARS, BLOCK_BARS, as_text

    against = None if args.against is None else Photographs(args.against, args.labels, args.column)
    summary = summarise(args.dataset, against, args.target)
    if args.json:
        print(json.dumps(summary, indent=1))
    else:
        encoding = sys.stdout.encoding or "utf-8"
        text = as_text(summary, BLOCK_BARS if encoding.lower().startswith("utf") else ASCII_BARS)
        print(text.encode(encoding, "backslashreplace").decode(encoding))  # a folder's name may be any bytes
    if args.out is not None:
        args.out.parent.mkdir(parents=True, exist_ok=True)
        save_picture(as_picture(summary), args.out)
        print(f"Wrote {args.out}", file=sys.stderr)
    return 0


def _parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = command_parser("summary", _EXAMPLE, _DETAILS)
    parser.add_argument("dataset", type=Path, metavar="DATASET", help="a folder that `synthplants render` wrote")
    parser.add_argument("--against", type=Path, metavar="PHOTOS", help="labelled photographs to show beside it")
    parser.add_argument(
        "--labels", type=Path, metavar="PATH", help="their labels, if those are not found by themselves"
    )
    parser.add_argument("--column", metavar="NAME", help="their column of counts, or the classes of their boxes")
    parser.add_argument("--target", metavar="KIND", help="show only this kind of organ, such as fruit")
    parser.add_argument("--out", type=Path, metavar="PICTURE", help="draw the histograms into a .png or .jpg file")
    parser.add_argument("--json", action="store_true", help="print the summary as JSON")
    args = parser.parse_args(argv)
    if args.against is None and (args.labels or args.column):
        raise SynthplantsError("--labels and --column describe the photographs of --against, which is not given.")
    if args.out is not None:
        _check_out(args.out, args.dataset, args.against)
    return args


def _check_out(out: Path, dataset: Path, against: Path | None) -> None:
    if out.suffix.lower() not in _SUFFIXES or out.is_dir():
        raise SynthplantsError(f"--out {out} is not a picture's name. Allowed: {', '.join(_SUFFIXES)}.")
    for folder in filter(None, (dataset, against)):
        if out.resolve().is_relative_to(folder.expanduser().resolve()) and out.exists():
            raise SynthplantsError(f"--out {out} would replace a file of {folder}. Choose a place outside it.")
    if out.resolve().is_relative_to(dataset.expanduser().resolve()):
        print(
            f"synthplants: --out {out} is in the dataset, so `verify` will name it as an added file.", file=sys.stderr
        )
