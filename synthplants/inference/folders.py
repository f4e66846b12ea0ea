"""Runs a model over many photograph files."""

import sys
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from threading import Lock
from typing import TypeVar

import numpy as np
import torch

from synthplants.errors import SynthplantsError
from synthplants.imaging.images import read_photo
from synthplants.runtime.progress import progress_bar
from synthplants.runtime.threads import torch_threads

Result = TypeVar("Result")
_MOST_AT_ONCE = 8  # each holds a whole photograph


def each_photo(
    work: Callable[[np.ndarray], Result], photos: Sequence[Path], title: str | None
) -> Iterator[tuple[Path, np.ndarray, Result]]:
    """Each readable photograph in turn, its pixels and what `work` made of them. The others are named on stderr.

    title: of the progress bar; None for none. Networks this small use cores best with a photograph on each.
    """
    cores = torch.get_num_threads()
    at_once = max(min(cores, len(photos), _MOST_AT_ONCE), 1)
    decoding = Lock()  # it changes the process's filter of warnings

    def read_and_work(photo: Path) -> tuple[np.ndarray, Result] | SynthplantsError:
        try:
            with decoding:
                image = read_photo(photo)
        except SynthplantsError as error:
            return error
        return image, work(image)

    with (
        progress_bar(title, len(photos)) as advance,
        torch_threads(cores // at_once),
        ThreadPoolExecutor(at_once) as pool,
    ):
        ahead: deque[Future] = deque(pool.submit(read_and_work, photo) for photo in photos[:at_once])
        for place, photo in enumerate(photos):
            if place + at_once < len(photos):
                ahead.append(pool.submit(read_and_work, photos[place + at_once]))
            outcome = ahead.popleft().result()
            if isinstance(outcome, SynthplantsError):
                print(f"synthplants: {outcome}", file=sys.stderr)
            else:
                yield photo, outcome[0], outcome[1]
            advance()
