"""The files that `segment` and `track` write: a label image for each photograph, and one table.

A label image also holds what it was made from, and its organs. So an interrupted run needs no other file to resume.
"""

import hashlib
import json
import os
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from PIL import Image, PngImagePlugin

from synthplants import __version__
from synthplants.datasets.photos.masks.truth import SEGMENT_SOFTWARE
from synthplants.datasets.photos.text import as_text_cell, csv_line
from synthplants.errors import SynthplantsError
from synthplants.inference.results import FoundOrgan, FoundPlant, Segmentation
from synthplants.runtime.files import replacing
from synthplants.runtime.parsing import parse_json

if TYPE_CHECKING:
    from synthplants.inference.model import Model

TABLE_NAME, LABEL_END = "organs.csv", "_label.png"
_COLUMNS = ("file", "plant", "organ", "kind", "score", "x", "y", "width", "height", "area_px", "row", "column")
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


def refuse_to_overwrite(table: Path, labels: Iterable[Path]) -> None:
    """A lab's own masks have the very names that ours do. Only what `segment` wrote may be replaced."""
    theirs = [path for path in labels if path.exists() and not _is_ours(path)]
    if table.exists() and not _is_our_table(table):
        theirs.append(table)
    if theirs:
        raise SynthplantsError(f"{theirs[0]} was not written by segment, and would be lost. Choose another --out.")


def other_labels(labels: Iterable[Path]) -> list[Path]:
    """The label images beside these that earlier runs wrote, for other photographs."""
    own = set(labels)
    beside = {path for folder in {path.parent for path in own} for path in folder.glob(f"*{LABEL_END}")}
    return sorted(filter(_is_ours, beside - own))


def _is_our_table(path: Path) -> bool:
    header = ",".join(_COLUMNS).encode()
    with open(path, "rb") as file:
        return header.startswith(file.read(len(header)))


def _is_ours(path: Path) -> bool:
    """A file that a power cut left empty or cut short counts too."""
    try:
        with open(path, "rb") as file:
            start = file.read(_MAKER_WITHIN_BYTES)
        is_stub = len(start) < _MAKER_WITHIN_BYTES and _PNG_START.startswith(start[:8]) and b"IDAT" not in start
        if is_stub or f"Software\0{SEGMENT_SOFTWARE}".encode() in start:
            return True
        with Image.open(path, formats=["PNG"]) as image:  # another program may have moved the metadata
            return image.info.get("Software") == SEGMENT_SOFTWARE
    except (OSError, ValueError, Image.DecompressionBombError):
        return False


def method_of(model: "Model", each_plant: bool, min_score: float | None) -> str:
    """All but the photograph that a result depends on. --resize is among the model's settings."""
    from synthplants.inference.storage import checksum_of

    checksum, device = checksum_of(model.tensors()), model.network.device.type
    return repr((__version__, model.architecture, model.target, checksum, device, (each_plant, min_score)))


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
        with Image.open(path, formats=["PNG"]) as image:
            result = parse_json(image.info[_RESULT_KEY])
            if source is None or result["source"] != source:
                return None
            image.verify()  # decoding alone does not notice a file that is cut after its pixels
        with Image.open(path, formats=["PNG"]) as image:
            labels = np.asarray(image, np.uint16)
        if zlib.crc32(labels.tobytes()) == result["labels_crc32"]:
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


def table_rows(name: str, found: Segmentation, mm_per_px: float | None) -> str:
    """A photograph's lines of the table."""
    lines, plants = [], {plant.number: plant for plant in found.plants}
    for organ in found.organs:
        plant = plants[organ.plant]
        row = [as_text_cell(name), organ.plant, organ.id, as_text_cell(organ.kind), f"{organ.score:.3f}"]
        row += [*organ.box, organ.area_px, plant.row, plant.column]
        row += [f"{organ.area_px * mm_per_px**2:.6g}"] if mm_per_px else []
        lines.append(csv_line([*row, as_text_cell(organ.code)]))
    return "".join(lines)


def write_table(path: Path, rows: Iterable[str], mm_per_px: float | None) -> None:
    """rows: from `table_rows`, with the same scale."""
    with replacing(path) as draft, draft.open("w", encoding="utf-8", errors="surrogateescape", newline="") as file:
        file.write(csv_line([*_COLUMNS, *(["area_mm2"] if mm_per_px else []), "code"]))
        file.writelines(rows)
