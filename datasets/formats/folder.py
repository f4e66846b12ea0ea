"""A folder for each layer, and in it a file for each sample."""

from typing import Any

from synthplants.datasets.formats.arrays import encode_arrays
from synthplants.labels.sample import Sample


class FolderFormat:
    layout = "folder"
    block = 1

    def encode(self, sample: Sample, labels: dict[str, Any], last: bool) -> dict[str, bytes]:
        files = {}
        for name, suffix, data in encode_arrays(sample):
            labels[name] = f"{'images' if name == 'image' else name}/{labels['index']:06d}.{suffix}"
            files[labels[name]] = data
        return files
