"""The photographs that a user names, and the places of the files that are written for each. Needs no torch."""

import os
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from synthplants.datasets.photos.finding.file_names import OVERLAY_END
from synthplants.datasets.photos.finding.pictures import companions, find_photos
from synthplants.errors import SynthplantsError
from synthplants.inference.results import Counted, Segmentation
from synthplants.inference.results.overlay import draw_overlay
from synthplants.runtime.files import save_picture

Photos = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]  # a folder, or photographs and folders


def as_paths(photos: Photos) -> list[Path]:
    return [Path(path) for path in ([photos] if isinstance(photos, str | os.PathLike) else photos)]


def all_photos(photos: Photos) -> dict[Path, str]:
    """As `gather_photos`, for work that needs every argument to be sound."""
    found, problems = gather_photos(as_paths(photos))
    if problems:
        raise SynthplantsError("\n".join(problems))
    return found


def gather_photos(paths: Sequence[Path]) -> tuple[dict[Path, str], list[str]]:
    """Each photograph with its name in the table, and what is wrong with the arguments."""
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
        print(f"synthplants: left out {len(beside)} label files, such as {min(beside)}", file=sys.stderr)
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


class Overlays:
    """Draws into a folder; into none if that is None."""

    def __init__(self, photos: Sequence[Path], folder: Path | None, target: str) -> None:
        self._paths = output_paths(photos, folder, OVERLAY_END, "--overlay") if folder else {}
        self._target = target

    def draw(self, photo: Path, image: np.ndarray, found: Counted | Segmentation) -> None:
        if self._paths:
            self._paths[photo].parent.mkdir(parents=True, exist_ok=True)
            save_picture(draw_overlay(image, found.as_marks(), self._target), self._paths[photo], quality=92)
