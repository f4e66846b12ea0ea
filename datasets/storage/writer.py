"""Writes samples that are already made, and gives every dataset its preview and final manifest."""

import os
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from synthplants.datasets.formats.folder import FolderFormat
from synthplants.datasets.formats.png import encode_png
from synthplants.datasets.storage.locks import fresh_folder
from synthplants.datasets.storage.manifest import Manifest, new_manifest, write_manifest
from synthplants.datasets.storage.paths import LABELS, PREVIEW
from synthplants.datasets.storage.reader import Reader
from synthplants.datasets.storage.records import make_record, store_records
from synthplants.datasets.storage.verify import whole_file
from synthplants.errors import SynthplantsError
from synthplants.labels.sample import Sample
from synthplants.labels.sheets import SHOWN, Shown, sheet_of
from synthplants.runtime.files import replacing


def write_samples(samples: Iterable[Sample], out: str | os.PathLike[str], config: Mapping[str, Any]) -> Path:
    """Write a format 1 folder, whole or not at all, and give the path of its preview.

    out: a new or empty folder. config: plain values, for the manifest. Samples are taken one at a
    time, numbered from 0 and all put in the `train` split.
    """
    folder, file_format = Path(out).expanduser(), FolderFormat()
    records = (make_record(sample, index, "train", file_format, True) for index, sample in enumerate(samples))
    with fresh_folder(folder) as draft:
        n = 0
        with open(draft / LABELS, "wb") as labels:
            for line in store_records(draft, records):
                labels.write(line)
                n += 1
        if not n:
            raise SynthplantsError("There are no samples to write.")
        manifest = new_manifest(config, n, file_format.layout, file_format.block)
        seal(draft, manifest, stored_previews(draft, manifest), draft)
    return folder / PREVIEW


def stored_previews(folder: Path, manifest: Manifest) -> Iterator[Shown]:
    reader = Reader(folder, manifest=manifest)
    for index, labels in enumerate(islice(reader, SHOWN)):
        yield (
            index,
            reader.array(labels, "image"),
            reader.array(labels, "instances"),
            labels["counts"],
            labels["visible_counts"],
            labels["organs"],
        )


def seal(folder: Path, manifest: Manifest, shown: Iterable[Shown], work: Path) -> None:
    """Add the preview to a folder that has all its samples and labels, then mark it complete."""
    with replacing(folder / PREVIEW, drafts=work) as draft:
        draft.write_bytes(encode_png(np.asarray(sheet_of(shown))))
    files = [whole_file(folder, name) for name in (LABELS, PREVIEW)]
    write_manifest(folder, {**manifest, "complete": True, "files": files}, work)
