"""Finds the photograph that a table's cell means.

Cells are only compared with files that were found in the folder. None is ever opened as a path.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from synthplants.datasets.photos.roles import PICTURE_SUFFIXES, fold, plain_folders, split_role

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_SHOWN_LETTERS = 200


def as_text_cell(name: str) -> str:
    """A name that a spreadsheet will not run as a formula. `PhotoIndex` finds it all the same."""
    return f"'{name}" if name.startswith(_FORMULA_STARTS) or name.lstrip().startswith(_FORMULA_STARTS) else name


class PhotoIndex:
    def __init__(self, photos: Sequence[Path], root: Path) -> None:
        self.root = root
        self._folders = {photo: [fold(part) for part in photo.relative_to(root).parts[:-1]] for photo in photos}
        self._by_spelling: dict[tuple[int, str], list[Path]] = defaultdict(list)
        self._found = {photo.relative_to(root).as_posix(): [photo] for photo in photos}
        for photo in photos:
            for spelling in enumerate(_spellings(photo.name)):
                self._by_spelling[spelling].append(photo)

    def find(self, cell: str) -> list[Path]:
        """The photographs that fit best: one, none, or several if the name is ambiguous."""
        if cell not in self._found:
            self._found[cell] = self._find(cell) or (self._find(cell[1:]) if cell.startswith("'") else [])
        return self._found[cell]

    def one(self, cell: str) -> Path:
        """The photograph that a cell means. Raises ValueError with the reason."""
        if not cell:
            raise ValueError("the file name is blank")
        found = self.find(cell)
        if not found:
            shown = cell[:_SHOWN_LETTERS] if cell.isprintable() else repr(cell[:_SHOWN_LETTERS])
            raise ValueError(f"the photograph {shown} is missing from {self.root}")
        if len(found) > 1:
            first, second = (photo.relative_to(self.root).as_posix() for photo in found[:2])
            raise ValueError(f"{cell} could be {first} or {second}. Write the whole name")
        return found[0]

    def _find(self, cell: str) -> list[Path]:
        *parts, name = re.split(r"[/\\]", cell)
        folders = [fold(part) for part in parts if part != "."]
        for spelling in enumerate(_spellings(name)):
            found = self._by_spelling.get(spelling, [])
            fits = {photo: _fit(folders, self._folders[photo]) for photo in found}
            best = max(fits.values(), default=-1)
            if best >= 0:
                return [photo for photo in found if fits[photo] == best]
        return []


def index_for(folder: Path, photos: Sequence[Path], root: Path) -> PhotoIndex:
    """The photographs that a label file in this folder speaks of: those below it if there are any, else all."""
    below = [photo for photo in photos if photo.is_relative_to(folder)]
    return PhotoIndex(below, folder) if below else PhotoIndex(photos, root)


def _spellings(name: str) -> list[str]:
    """From the exact to the loosest. The last is for spreadsheets, which drop a number's leading zeros."""
    folded = fold(name).strip()
    stem = folded.rpartition(".")[0] if folded.endswith(PICTURE_SUFFIXES) else folded
    bare = split_role(stem)[0]
    return [name, folded, stem, bare, bare.lstrip("0") or "0" if bare.isdecimal() else bare]


def _fit(written: list[str], actual: list[str]) -> int:
    """How well a cell's folders agree with a photograph's; -1 if they differ. Either may begin higher up."""
    if written == actual:
        return 1000
    written, actual = plain_folders(written), plain_folders(actual)
    shared = min(len(written), len(actual))
    return shared if written[len(written) - shared :] == actual[len(actual) - shared :] else -1
