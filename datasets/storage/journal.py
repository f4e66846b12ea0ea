"""What unfinished runs have stored.

Each run appends lines of labels to a journal of its own, NUMBER-START-STOP.jsonl, after the files
that a line lists are written. Of two lines for one sample the later counts. labels.jsonl is made
of them at the end, so it does not show how the work was divided or interrupted.
"""

import re
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

import numpy as np

from synthplants.datasets.storage.paths import open_inside
from synthplants.datasets.storage.verify import check_spans, spans_of
from synthplants.runtime.progress import with_progress

_NAME = re.compile(r"(\d+)-(\d+)-(\d+)\.jsonl")
_INDEX = re.compile(rb'\{"index":(\d{1,18}),')


def new_journal(work: Path, samples: range) -> Path:
    """The next journal's path. Call it, and make the file, while holding the turn."""
    number = max((number for number, _, _ in _journals(work)), default=0) + 1
    return work / f"{number}-{samples.start}-{samples.stop}.jsonl"


def all_begun(work: Path, n: int) -> bool:
    """Whether every sample lies in some journal's range. It spares early shards from reading the journals."""
    reached = 0
    for samples in sorted((samples for _, samples, _ in _journals(work)), key=lambda samples: samples.start):
        if samples.start <= reached:
            reached = max(reached, samples.stop)
    return reached >= n


class Journals:
    """Where the line of each of some samples is, at 12 bytes a sample."""

    def __init__(self, work: Path, samples: range) -> None:
        self._work, self._samples = work, samples
        self._names = [""]
        self._journal = np.zeros(len(samples), np.int32)  # 0 for none
        self._offset = np.zeros(len(samples), np.int64)
        for _, own, name in _journals(work):
            if own.start < samples.stop and samples.start < own.stop:
                self._scan(name)

    def whole(self) -> bool:
        return bool(self._journal.all())

    def lines(self) -> Iterator[bytes]:
        """Each sample's line, in order; empty where there is none."""
        for journal, places in groupby(range(len(self._samples)), self._journal.__getitem__):
            if not journal:
                yield from (b"" for _ in places)
                continue
            with open_inside(self._work, self._names[journal]) as file:
                for place in places:
                    file.seek(self._offset[place])
                    yield file.readline()

    def missing(self, folder: Path, block: int) -> list[range]:
        """The samples still to render, in whole blocks. Files are checked: a crashed machine loses its last writes."""
        if not self._journal.any():
            return [self._samples] if self._samples else []
        gaps: list[range] = []
        lines = self.lines()
        for start in with_progress("Checking what is already stored", self._samples[::block]):
            stop = min(start + block, self._samples.stop)
            listed = [spans_of(next(lines)) for _ in range(start, stop)]
            if None in listed or any(check_spans(folder, (span for spans in listed for span in spans or ()))):
                gaps.append(range(gaps.pop().start if gaps and gaps[-1].stop == start else start, stop))
        return gaps

    def _scan(self, name: str) -> None:
        self._names.append(name)
        offset = 0
        with open_inside(self._work, name) as file:
            for line in file:
                found = _INDEX.match(line)
                if found and line.endswith(b"\n") and b"\0" not in line and int(found[1]) in self._samples:
                    place = int(found[1]) - self._samples.start
                    self._journal[place], self._offset[place] = len(self._names) - 1, offset
                offset += len(line)


def _journals(work: Path) -> list[tuple[int, range, str]]:
    found = filter(None, (_NAME.fullmatch(path.name) for path in work.iterdir()))
    return sorted(((int(m[1]), range(int(m[2]), int(m[3])), m[0]) for m in found), key=lambda journal: journal[0])
