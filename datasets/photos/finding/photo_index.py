"""Finds the photograph that a table's cell means.

Cells are only compared with files that were found in the folder. None is ever opened as a path.
"""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

from synthplants.datasets.photos.finding.file_names import PICTURE_SUFFIXES, plain_folders, split_role
from synthplants.datasets.photos.text import INVISIBLE, fold, from_text_cell

_SHOWN_LETTERS = 200


class PhotoIndex:
    def __init__(self, photos: Sequence[Path], root: Path) -> None:
        self.root = root
        self._folders = {photo: [fold(part) for part in photo.relative_to(root).parts[:-1]] for photo in photos}
        self._by_spelling: dict[tuple[int, str], list[Path]] = defaultdict(list)
        self._by_name = {photo.relative_to(root).as_posix(): photo for photo in photos}
        self._namesakes: dict[tuple[int, str], _Namesakes] = {}
        self._found: dict[str, list[Path]] = {}
        for photo in photos:
            for spelling in enumerate(_spellings(photo.name)):
                self._by_spelling[spelling].append(photo)

    def find(self, cell: str) -> list[Path]:
        """The photographs that fit best: one, none, or several if the name is ambiguous."""
        if cell not in self._found:
            # An apostrophe may be our guard against formulas, part of the name, or a spreadsheet's mark of text.
            readings = dict.fromkeys([from_text_cell(cell), cell, cell.removeprefix("'")])
            self._found[cell] = next(filter(None, map(self._find, readings)), [])
        return self._found[cell]

    def has_exactly(self, cell: str) -> bool:
        """Whether the cell is a photograph's name to the letter, as `count` writes it."""
        return from_text_cell(cell) in self._by_name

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
        if cell in self._by_name:
            return [self._by_name[cell]]
        *parts, name = re.split(r"[/\\]", cell)
        folders = [fold(part) for part in parts if part != "."]
        for spelling in enumerate(_spellings(name)):
            if spelling not in self._by_spelling:
                continue
            if spelling not in self._namesakes:
                photos = self._by_spelling[spelling]
                self._namesakes[spelling] = _Namesakes({photo: self._folders[photo] for photo in photos})
            if found := self._namesakes[spelling].fitting(folders):
                return found
        return []


def _spellings(name: str) -> list[str]:
    """From the exact to the loosest. The last is for spreadsheets, which drop a number's leading zeros."""
    folded = fold(name).translate(INVISIBLE).strip()
    has_suffix = folded.endswith(PICTURE_SUFFIXES)
    exact_stem = name.rpartition(".")[0] if has_suffix else name
    stem = folded.rpartition(".")[0].strip() if has_suffix else folded
    bare = split_role(stem)[0]
    return [name, folded, exact_stem, stem, bare, bare.lstrip("0") or "0" if bare.isdecimal() else bare]


class _Namesakes:
    """The photographs that share a spelling of their name, by their folders. A search does not grow with them."""

    def __init__(self, folders: Mapping[Path, list[str]]) -> None:
        self._exact: dict[tuple[str, ...], list[Path]] = defaultdict(list)
        self._plain: dict[tuple[str, ...], list[Path]] = defaultdict(list)
        self._ending: dict[tuple[str, ...], list[Path]] = defaultdict(list)
        for photo, actual in folders.items():
            plain = tuple(plain_folders(actual))
            self._exact[tuple(actual)].append(photo)
            self._plain[plain].append(photo)
            for start in range(len(plain) + 1):
                self._ending[plain[start:]].append(photo)

    def fitting(self, written: list[str]) -> list[Path]:
        """Those whose last folders agree with the most of a cell's. Either path may begin higher up."""
        plain = tuple(plain_folders(written))
        found = self._exact.get(tuple(written)) or self._ending.get(plain)
        shorter = (self._plain.get(plain[start:]) for start in range(1, len(plain) + 1))
        return found or next(filter(None, shorter), [])
