"""The folder that `segment` and `track` write, and the label image of each photograph in it.

A label image also holds what it was made from, and its organs. So an interrupted run needs no other file to resume.
"""

import hashlib
import json
import os
import re
import zlib
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from PIL import Image, PngImagePlugin

from synthplants import __version__
from synthplants.datasets.photos.finding.headers import SEGMENT_SOFTWARE, TRACK_SOFTWARE, written_by
from synthplants.errors import SynthplantsError
from synthplants.inference.results import FoundOrgan, FoundPlant, Segmentation
from synthplants.inference.results.grid import Grid
from synthplants.inference.tables import HEADERS
from synthplants.runtime.files import is_draft, replacing
from synthplants.runtime.parsing import parse_json

if TYPE_CHECKING:
    from synthplants.inference.model import Model

LABEL_END = "_label.png"
PLOT_NAME = "growth.png"
_RESULT_KEY = "synthplants result"  # in a label image's metadata, for the JSON that resuming reads
_PNG_START = b"\x89PNG\r\n\x1a\n"
_MAKER_WITHIN_BYTES = 80  # our files name their maker right after the PNG header


@contextmanager
def sole_writer(folder: Path) -> Iterator[None]:
    """Keeps a second `segment` out of the folder, where the system can lock one. A killed run leaves no lock."""
    descriptor = None
    try:
        with suppress(ImportError, OSError):  # Windows, and file systems without locks
            import fcntl

            descriptor = os.open(folder, os.O_RDONLY)
            try:
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise SynthplantsError(f"Another run is writing to {folder}. Wait, or choose another --out.") from None
        yield
    finally:
        if descriptor is not None:
            os.close(descriptor)


@contextmanager
def writing_results(folder: Path, labels: Collection[Path], command: str) -> Iterator[None]:
    """Locks the folder, refuses if any work of the user's would be lost, and clears away a killed run's drafts."""
    with sole_writer(folder):
        # A lab's own masks have the very names that ours do.
        for path in filter(Path.exists, [*labels, *(folder / name for name in (*HEADERS, PLOT_NAME))]):
            if not _is_ours(path):
                raise SynthplantsError(f"{path} was not written by {command}, and would be lost. Choose another --out.")
            if path.suffix == ".png" and _was_painted_on(path):
                raise SynthplantsError(f"{path} has been edited, and would be lost. Move it, or choose another --out.")
        for place in {folder, *(path.parent for path in labels)}:
            for draft in filter(is_draft, [*place.glob(".*.png"), *place.glob(".*.csv")]):
                draft.unlink(missing_ok=True)
        yield


def remove_tables(folder: Path) -> None:
    """Before any mask changes: an older table or plot must not stand beside a new mask."""
    for name in (*HEADERS, PLOT_NAME):
        (folder / name).unlink(missing_ok=True)


def other_labels(labels: Iterable[Path]) -> list[Path]:
    """The label images beside these that earlier runs wrote, for other photographs."""
    own = set(labels)
    beside = {path for folder in {path.parent for path in own} for path in folder.glob(f"*{LABEL_END}")}
    return sorted(filter(_is_ours, beside - own))


def _is_ours(path: Path) -> bool:
    """A file that a power cut left empty or cut short counts too."""
    with suppress(OSError), open(path, "rb") as file:
        if path.name in HEADERS:
            header = file.readline().decode(errors="replace")
            return not header or re.fullmatch(HEADERS[path.name] + "\r?\n", header) is not None
        start = file.read(_MAKER_WITHIN_BYTES)
        is_stub = len(start) < _MAKER_WITHIN_BYTES and _PNG_START.startswith(start[:8]) and b"IDAT" not in start
        maker = TRACK_SOFTWARE if path.name == PLOT_NAME else SEGMENT_SOFTWARE
        return is_stub or f"Software\0{maker}".encode() in start or written_by(path) == maker
    return False


def _was_painted_on(path: Path) -> bool:
    """Whether a whole label image has other pixels than were written. Some editors keep its metadata."""
    with suppress(Exception):  # a damaged or older file is made again
        labels, result = _read_label_image(path)
        return zlib.crc32(labels.tobytes()) != result["labels_crc32"]
    return False


def _read_label_image(path: Path) -> tuple[np.ndarray, dict[str, Any]]:
    with Image.open(path, formats=["PNG"]) as image:
        image.verify()  # decoding alone does not notice a file that is cut after its pixels
    with Image.open(path, formats=["PNG"]) as image:
        return np.asarray(image, np.uint16), parse_json(image.info[_RESULT_KEY])


def method_of(model: "Model", each_plant: bool, min_score: float | None, grid: Grid | None) -> str:
    """All but the photograph that a result depends on. --resize is among the model's settings."""
    from synthplants.inference.storage import checksum_of

    checksum, device = checksum_of(model.tensors()), model.network.device.type
    return repr((__version__, model.architecture, model.target, checksum, device, (each_plant, min_score, grid)))


def source_of(photo: Path, method: str) -> str | None:
    """A SHA-256 of all that a photograph's result depends on; None if the file cannot be read.

    method: text that differs between any two models or sets of options.
    """
    try:
        with open(photo, "rb") as file:
            return hashlib.file_digest(file, lambda: hashlib.sha256(method.encode())).hexdigest()
    except OSError:
        return None


def write_result(path: Path, found: Segmentation, source: str | None, with_code_scores: bool = False) -> None:
    """The label image. source: from `source_of`. with_code_scores: for tracking, which reads them back."""
    result = {
        "source": source,
        "labels_crc32": zlib.crc32(found.labels.tobytes()),
        "plants": [asdict(plant) for plant in found.plants],
        "organs": [asdict(organ) for organ in found.organs],
        "other_plants": found.other_plants,
        "warnings": found.warnings,
        "doubt": found.doubt,
        "differences": found._differences,
    }
    if with_code_scores:
        result["code_scores"] = np.round(np.array(found._code_scores, float), 2).tolist()
    notes = PngImagePlugin.PngInfo()
    notes.add_text("Software", SEGMENT_SOFTWARE)
    # Not compressed, since Pillow refuses a picture whose text unpacks to over a megabyte.
    notes.add_text(_RESULT_KEY, json.dumps(result, separators=(",", ":"), default=lambda number: number.item()))
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path, durable=False) as draft:
        Image.fromarray(found.labels).save(draft, pnginfo=notes, compress_level=3)


def stored_result(path: Path, source: str | None) -> Segmentation | None:
    """What `write_result` stored, if the file is whole, unedited and from the same source."""
    with suppress(Exception):  # a missing, damaged or older file is made again
        labels, result = _read_label_image(path)
        if source is not None and result["source"] == source and zlib.crc32(labels.tobytes()) == result["labels_crc32"]:
            plants = tuple(FoundPlant(**_with_tuples(plant)) for plant in result["plants"])
            organs = tuple(FoundOrgan(**_with_tuples(organ)) for organ in result["organs"])
            return Segmentation(
                labels,
                plants,
                organs,
                result["other_plants"],
                warnings=tuple(result["warnings"]),
                doubt=result["doubt"],
                _differences=tuple(result["differences"]),
                _code_scores=tuple(np.array(result.get("code_scores", ()))),
            )
    return None


def _with_tuples(fields: dict[str, Any]) -> dict[str, Any]:
    return {name: tuple(value) if isinstance(value, list) else value for name, value in fields.items()}
