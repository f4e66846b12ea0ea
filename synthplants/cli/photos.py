"""What the commands that run a model on photographs share."""

import argparse
import os
import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from synthplants.errors import SynthplantsError
from synthplants.runtime.files import is_draft

if TYPE_CHECKING:
    import numpy as np

    from synthplants.inference import Counted, Model, Segmentation

WEIGHTS_HELP = "a weights file, a run, or a shipped model: rosette (the default), wheat, apple or soybean"


def add_photo_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", type=Path, metavar="PHOTO_OR_FOLDER")
    parser.add_argument("--weights", metavar="W", help=WEIGHTS_HELP)
    parser.add_argument("--each-plant", action="store_true", help="find every plant of a tray, with its row and column")
    parser.add_argument("--overlay", type=Path, metavar="DIR", help="draw what was found, as DIR/NAME_overlay.jpg")
    add_model_arguments(parser)


def add_model_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--resize",
        type=float,
        metavar="F",
        help="for a model of tiles, such as apple: scale photographs by F, in place of the model's own factor",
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
    photos, problems = _gather(paths)
    if not photos:
        raise SynthplantsError("\n".join(problems))
    for problem in problems:
        say(problem)
    return photos, not problems


def _gather(paths: Sequence[Path]) -> tuple[dict[Path, str], list[str]]:
    """Each photograph with its name in the table, and what is wrong with the arguments."""
    from synthplants.datasets.photos.pictures import companions, find_photos

    photos, problems = {}, []
    beside = companions([path for path in paths if path.is_file()])
    for path in paths:
        if path.is_dir():
            found = find_photos(path)
            photos.update(
                {photo: (photo.relative_to(path) if len(paths) == 1 else photo).as_posix() for photo in found}
            )
            if not found:
                problems.append(f"{path} holds no photographs.")
        elif not path.exists():
            problems.append(f"{path} does not exist.")
        elif path not in beside:
            photos[path] = path.as_posix()
    if beside:
        say(f"left out {len(beside)} label files, such as {min(beside)}")
    return photos, problems


def output_paths(photos: Sequence[Path], folder: Path, ending: str, flag: str) -> dict[Path, Path]:
    """A place for a file of each photograph. They keep the photographs' subfolders, and no two share a name."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise SynthplantsError(f"{flag} {folder} cannot be made: {error.strerror}.") from None
    if not os.access(folder, os.W_OK):
        raise SynthplantsError(f"{flag} {folder} cannot be written. Choose another folder.")
    whole = [Path(os.path.abspath(photo)) for photo in photos]
    common = os.path.commonpath([path.parent for path in whole])
    stems = [str(path.with_suffix("")).casefold() for path in whole]
    if len(set(stems)) == len(stems):
        whole = [path.with_suffix("") for path in whole]
    return {photo: folder / f"{path.relative_to(common)}{ending}" for photo, path in zip(photos, whole, strict=True)}


def clear_drafts(outputs: Iterable[Path]) -> None:
    """Removes the partial files that a killed run left beside these, with the same suffixes."""
    for folder, suffix in {(path.parent, path.suffix) for path in outputs}:
        for draft in filter(is_draft, folder.glob(f".*{suffix}")):
            with suppress(OSError):
                draft.unlink()


class Overlays:
    """Draws into a folder; into none if that is None."""

    def __init__(self, photos: Sequence[Path], folder: Path | None, target: str) -> None:
        from synthplants.datasets.photos.roles import OVERLAY_END

        self._paths = output_paths(photos, folder, OVERLAY_END, "--overlay") if folder else {}
        self._target = target

    def draw(self, photo: Path, image: "np.ndarray", found: "Counted | Segmentation") -> None:
        from synthplants.inference.results.overlay import draw_overlay

        if self._paths:
            self._paths[photo].parent.mkdir(parents=True, exist_ok=True)
            draw_overlay(image, found.as_marks(), self._target).save(self._paths[photo], quality=92)
