"""A sample on its way to disk: its line of labels and the bytes of its files."""

import hashlib
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from synthplants.datasets.formats import Format
from synthplants.datasets.formats.labels import to_json
from synthplants.datasets.storage.paths import create, inside
from synthplants.labels.sample import Sample
from synthplants.runtime.files import writing_to


@dataclass(frozen=True)
class Record:
    """labels: a JSON object. pieces: path, bytes and their SHA-256. last: it ends its block."""

    labels: bytes
    pieces: list[tuple[str, bytes, str]]
    last: bool


def make_record(sample: Sample, index: int, split: str, file_format: Format, last: bool) -> Record:
    labels = {
        "index": index,  # first: journals are scanned for it without being parsed
        "plant_index": sample.plant_index,
        "split": split,
        "source": sample.source,
        "leaf_count": sample.leaf_count,
        "visible_leaf_count": sample.visible_leaf_count,
        "counts": sample.counts,
        "visible_counts": sample.visible_counts,
        "traits": sample.traits,
        "camera": sample.camera,
        "min_area": sample._min_area,
        "organs": sample.organs,
        "individuals": sample.individuals,
    }
    if sample.draws is not None:
        labels["draws"] = sample.draws
    if sample.frame is not None:
        labels["frame"] = sample.frame
    kinds = {organ["kind"] for organ in sample.organs}
    tallies = {name: sample.ids_of(name) for name, count in sample.counts.items() if count and name not in kinds}
    if tallies:
        labels["tallies"] = tallies
    files = file_format.encode(sample, labels, last)
    pieces = [(path, data, hashlib.sha256(data).hexdigest()) for path, data in files.items()]
    return Record(to_json(labels), pieces, last)


def store_records(folder: Path, records: Iterable[Record]) -> Iterator[bytes]:
    """Write whole blocks of records. Gives each one's finished line once its bytes are in their files."""
    homes: dict[str, str] = {}
    files: dict[str, BinaryIO] = {}
    try:
        for record in records:
            spans = []
            for path, data, digest in record.pieces:
                if path not in files:
                    home, name = os.path.split(path)
                    if home not in homes:
                        homes[home] = inside(folder, home)
                        os.makedirs(homes[home], exist_ok=True)
                    files[path] = create(os.path.join(homes[home], name))
                spans.append({"path": path, "offset": files[path].tell(), "bytes": len(data), "sha256": digest})
                with writing_to(folder / path):
                    files[path].write(data)
                    files[path].flush()
            while record.last and files:
                files.popitem()[1].close()
            yield b'%s,"files":%s}\n' % (record.labels[:-1], to_json(spans))
    finally:
        for path, file in files.items():
            with writing_to(folder / path):
                file.close()
