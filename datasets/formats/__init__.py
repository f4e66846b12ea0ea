"""Formats turn a sample into bytes. Writing, checksums, resuming and locking are done for them."""

from typing import Any, Protocol

from synthplants.labels.sample import Sample

__all__ = ["Format"]


class Format(Protocol):
    @property
    def layout(self) -> str:
        """The format's name in the manifest."""

    @property
    def block(self) -> int:
        """How many consecutive samples share files; 1 if each has its own."""

    def encode(self, sample: Sample, labels: dict[str, Any], last: bool) -> dict[str, bytes]:
        """The bytes to append to each file, by its path in the dataset. Runs in a worker and writes nothing.

        labels: the sample's line of labels.jsonl, to which it may add. last: the sample ends its block.
        """
