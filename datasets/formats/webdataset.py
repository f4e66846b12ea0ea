"""Tar files in the WebDataset convention: a sample is the consecutive members that share a name's stem."""

import tarfile
from dataclasses import dataclass
from typing import Any

from synthplants.config.settings import constant
from synthplants.datasets.formats.arrays import encode_arrays
from synthplants.datasets.formats.labels import to_json
from synthplants.labels.sample import Sample


@dataclass(frozen=True)
class WebDatasetFormat:
    samples_per_tar: int = constant(1, 1_000_000, "Samples in each tar file", integer=True)

    layout = "webdataset"

    @property
    def block(self) -> int:
        return self.samples_per_tar

    def encode(self, sample: Sample, labels: dict[str, Any], last: bool) -> dict[str, bytes]:
        key = f"{labels['index']:09d}"
        members = []
        for name, suffix, data in encode_arrays(sample):
            labels[name] = f"{key}.{name}.{suffix}"
            members.append(_member(labels[name], data))
        members.append(_member(f"{key}.json", to_json(labels)))
        if last:
            members.append(bytes(2 * tarfile.BLOCKSIZE))  # the end of an archive
        return {f"shards/{labels['index'] // self.block:06d}.tar": b"".join(members)}


def _member(name: str, data: bytes) -> bytes:
    header = tarfile.TarInfo(name)  # no time and no owner, so every run gives the same bytes
    header.size = len(data)
    return header.tobuf(tarfile.USTAR_FORMAT) + data + bytes(-len(data) % tarfile.BLOCKSIZE)
