"""Finds the photograph that a tool's labels are of. Paths in label files are only compared, never opened."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from enum import IntEnum
from pathlib import Path

from synthplants.datasets.photos.finding.file_names import plain_folders
from synthplants.datasets.photos.finding.photo_index import PhotoIndex
from synthplants.datasets.photos.messages import refuse, warn_of_files
from synthplants.datasets.photos.shapes.record import ImageLabels, Shape
from synthplants.datasets.photos.text import as_text_cell, fold

_SPLITS = frozenset(("train", "val", "valid", "validation", "test"))


class _Evidence(IntEnum):
    """Why labels are taken to be of a photograph. The best comes first, and wins where two claim one photograph."""

    OWN_NAME = 0  # a.json beside a.jpg: files are renamed together, while the name inside goes stale
    NAME_INSIDE = 1
    LIKE_OWN_NAME = 2  # a.json beside a_rgb.jpg, or RoiSet.zip beside the only photograph
    FILE_NAME_ALONE = 3  # the folders inside are those of another computer


class PhotoFinder:
    """The photographs under `root`, indexed once, so that each look-up takes the same time however many they are."""

    def __init__(self, photos: Sequence[Path], root: Path) -> None:
        self.photos, self.root = photos, root
        self._below: dict[Path, list[Path]] = defaultdict(list)
        self._by_place: dict[tuple[str, ...], list[Path]] = defaultdict(list)
        for photo in photos:
            folders = photo.relative_to(root).parts[:-1]
            for folder in photo.parents[: len(folders) + 1]:
                self._below[folder].append(photo)
            for name in {photo.stem, photo.name}:
                self._by_place[_place(folders, name)].append(photo)
        self._indexes: dict[Path, PhotoIndex] = {}

    def index_for(self, folder: Path) -> PhotoIndex:
        """The photographs that a label file in this folder speaks of: those below it if there are any, else all."""
        folder = folder if folder in self._below else self.root
        if folder not in self._indexes:
            self._indexes[folder] = PhotoIndex(self._below.get(folder, []), folder)
        return self._indexes[folder]

    def named_like(self, file: Path, name: str, folder: Path) -> list[Path]:
        """The photographs of this name whose folders are like the file's below `folder`: labels/val like images/val."""
        folders = file.relative_to(folder).parts[:-1]
        exact = self._by_place.get(_place(folders, name), [])
        beside = [photo for photo in exact if photo.parent == file.parent]
        if exact:
            return beside or exact
        nearest = self._index_above(file)
        if nearest.root != self.root:
            found = _find(nearest, "/".join((*file.relative_to(nearest.root).parts[:-1], name)))
            if found:
                return found
        return _find(self.index_for(self.root), "/".join((*folders, name)))

    def pair(self, images: Sequence[ImageLabels], folder: Path) -> dict[Path, ImageLabels]:
        """Each photograph's labels. folder: where the label files were sought. Warnings name what is left over."""
        file_names = Counter(name for image in images for name in set(map(fold, _file_names(image))))
        claims = [(*self._candidates(image, folder, file_names), image) for image in images]
        paired: dict[Path, tuple[_Evidence, ImageLabels]] = {}
        further: dict[Path, list[Shape]] = defaultdict(list)
        problems, lone = [], []
        for evidence, found, image in sorted(claims, key=lambda claim: claim[0]):
            rival = paired.get(found[0]) if found else None
            if len(found) > 1:
                problems.append(f"{_described(image)} could belong to {found[0]} or {found[1]}.")
            elif rival is not None and rival[1].is_partial and image.is_partial:
                further[found[0]] += image.shapes
            elif not found or (rival is not None and rival[0] < evidence):
                lone.append(image)
            elif rival is None:
                paired[found[0]] = evidence, image
            elif rival[1].file == image.file:
                problems.append(f"{image.file} lists {found[0].name} twice.")
            else:
                problems.append(f"{image.file} and {rival[1].file} both label {found[0].name}.")
        refuse(problems)
        warn_of_lone_files(folder, [image.file for image in lone if image.own_name is not None])
        missing = [Path(image.names[-1]) for image in lone if image.own_name is None]
        if missing:
            warn_of_files(images[0].file, f"listed but missing from {self.root}, so left out", missing)
        by_name = [photo for photo, (evidence, _) in paired.items() if evidence is _Evidence.FILE_NAME_ALONE]
        warn_of_files(self.root, "paired with labels by file name alone, since those give other folders", by_name)
        return {photo: replace(image, shapes=[*image.shapes, *further[photo]]) for photo, (_, image) in paired.items()}

    def _candidates(self, image: ImageLabels, folder: Path, file_names: Counter[str]) -> tuple[_Evidence, list[Path]]:
        alike = self.named_like(image.file, image.own_name, folder) if image.own_name else []
        same = [photo for photo in alike if fold(image.own_name or "") in (fold(photo.stem), fold(photo.name))]
        if same:  # of a.jpg and a.png, the one that is named inside
            inside = set(map(fold, _file_names(image)))
            return _Evidence.OWN_NAME, [photo for photo in same if fold(photo.name) in inside] or same
        index = self.index_for(image.file.parent)
        for name in filter(None, image.names):
            nearest = index if index.has_exactly(as_text_cell(name)) else self._index_above(image.file)
            if found := _find(nearest, name) or _find(index, name):
                return _Evidence.NAME_INSIDE, _of_the_files_split(found, image.file)
        if image.own_name == "" and len(only := self._below.get(image.file.parent, [])) == 1:
            alike = only
        if alike:
            return _Evidence.LIKE_OWN_NAME, alike
        for name in _file_names(image):
            found = _find(index, name) if file_names[fold(name)] == 1 else []
            if len(found) == 1 and not self._is_of_another_split(found[0], image, folder):
                return _Evidence.FILE_NAME_ALONE, found
        return _Evidence.FILE_NAME_ALONE, []

    def _index_above(self, file: Path) -> PhotoIndex:
        """Of the nearest folder round a file that has photographs: day1/annotations/ is of day1/images/."""
        return self.index_for(next((folder for folder in file.parents if folder in self._below), self.root))

    def _is_of_another_split(self, photo: Path, image: ImageLabels, folder: Path) -> bool:
        """Splits often number their photographs alike, so val/001.jpg is not train/001.jpg."""
        written = re.split(r"[/\\]", "/".join((image.file.relative_to(folder).as_posix(), *image.names)))
        actual = photo.relative_to(self.root).parts
        theirs, own = (_SPLITS.intersection(map(fold, parts)) for parts in (written, actual))
        return bool(theirs and own and theirs.isdisjoint(own))


def warn_of_lone_files(folder: Path, files: Sequence[Path]) -> None:
    warn_of_files(folder, "labels without a photograph, left out", files)


def _find(index: PhotoIndex, name: str) -> list[Path]:
    """A name in a label file is as it is, where a table's may have a spreadsheet's apostrophe before it."""
    return index.find(as_text_cell(name))


def _of_the_files_split(found: list[Path], file: Path) -> list[Path]:
    """Among photographs of one name, instances_val.json is of the one in val/."""
    in_split = [photo for photo in found if fold(file.stem).endswith(fold(photo.parent.name))]
    return in_split if len(in_split) == 1 else found


def _place(folders: Sequence[str], name: str) -> tuple[str, ...]:
    return (*plain_folders([fold(part) for part in folders]), fold(name))


def _file_names(image: ImageLabels) -> list[str]:
    """What it calls its photograph, without folders."""
    return [re.split(r"[/\\]", name)[-1] for name in (*image.names, image.own_name) if name]


def _described(image: ImageLabels) -> str:
    return str(image.file) if image.own_name is not None else f"{image.names[-1]} in {image.file}"
