"""What the commands that run a model on photographs share."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from synthplants.errors import SynthplantsError

if TYPE_CHECKING:
    from synthplants.inference import Counted, Model, Segmentation

WEIGHTS_HELP = "a weights file, a run, or a shipped model: rosette (the default), wheat, apple, apple_large or soybean"


def add_photo_arguments(parser: argparse.ArgumentParser, with_resize: bool = True) -> None:
    parser.add_argument("paths", nargs="+", type=Path, metavar="PHOTO_OR_FOLDER")
    parser.add_argument("--weights", metavar="W", help=WEIGHTS_HELP)
    parser.add_argument("--each-plant", action="store_true", help="find every plant of a tray, with its row and column")
    parser.add_argument(
        "--grid", metavar="ROWSxCOLUMNS", help="the tray's cells, such as 4x5: each gets a row, empty or not"
    )
    parser.add_argument("--overlay", type=Path, metavar="DIR", help="draw what was found, as DIR/NAME_overlay.jpg")
    add_model_arguments(parser, with_resize)


def add_model_arguments(parser: argparse.ArgumentParser, with_resize: bool = True) -> None:
    parser.set_defaults(resize=None)
    if with_resize:
        parser.add_argument(
            "--resize",
            type=float,
            metavar="F",
            help="for a model of tiles, such as apple: scale photographs by F, in place of the model's own choice",
        )
    parser.add_argument("--device", default="cpu", choices=("cpu", "cuda", "mps", "auto"), help="default: cpu")


def chosen_model(args: argparse.Namespace) -> "Model":
    """Call this before importing anything that needs torch, which loads quicker here."""
    from synthplants.runtime.heap import collector_paused

    with collector_paused():
        from synthplants.inference.model import load_model
        from synthplants.runtime.heap import keep_freed_memory

    keep_freed_memory()
    model = load_model(args.weights, args.device)
    return model if args.resize is None else model.with_photo_scale(args.resize)


def say(message: str) -> None:
    print(f"synthplants: {message}", file=sys.stderr)


def remark_on(name: str, found: "Counted | Segmentation", model: "Model") -> None:
    """Says what a bare number would hide."""
    if not found.count:
        say(f"{name}: no {model.target if model.takes_tiles else 'plant'} was found, so the count is 0.")
    elif found.other_plants:
        say(f"{name}: shows {found.other_plants + 1} plants or more, and one was taken. For all, add --each-plant.")
    for warning in found.warnings:
        say(f"{name}: {warning}")


def named_photos(paths: Sequence[Path]) -> tuple[dict[Path, str], bool]:
    """Each photograph with its name in the table, and whether every argument gave one. The others are named."""
    from synthplants.inference.photo_files import gather_photos

    photos, problems = gather_photos(paths)
    if not photos:
        raise SynthplantsError("\n".join(problems))
    for problem in problems:
        say(problem)
    return photos, not problems
