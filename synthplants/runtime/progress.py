"""Shows on stderr how far a long job has come: as a bar in a terminal, and as a plain line now and then in a log."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from operator import length_hint
from time import monotonic
from typing import TypeVar

Item = TypeVar("Item")
Advance = Callable[..., None]
_SECONDS_BETWEEN_LINES = 60
# The pause between lines grows with the time spent, so that a job of several days leaves a short log.
_PAUSE_AS_SHARE_OF_TIME_SPENT = 0.1
_LONGEST_PAUSE_SECONDS = 600


@dataclass
class _Clock:
    started: float
    last_line: float

    def is_time_for_a_line(self, now: float) -> bool:
        grown = _PAUSE_AS_SHARE_OF_TIME_SPENT * (self.last_line - self.started)
        return now - self.last_line >= min(max(_SECONDS_BETWEEN_LINES, grown), _LONGEST_PAUSE_SECONDS)


_job_clock: ContextVar[_Clock | None] = ContextVar("job_clock", default=None)


@contextmanager
def one_job() -> Iterator[None]:
    """The bars inside share one clock, so that a long job of many short stages writes lines too."""
    token = _job_clock.set(_current_clock())
    try:
        yield
    finally:
        _job_clock.reset(token)


@contextmanager
def progress_bar(title: str | None, total: int, done: int = 0, *, only_lines: bool = False) -> Iterator[Advance]:
    """Gives `advance(steps=1, note="")`. Without a title nothing is shown.

    only_lines: write plain lines in a terminal too. This suits a stage that is usually over at once.
    """
    if title is None:
        yield lambda steps=1, note="": None
        return
    if only_lines or not sys.stderr.isatty():
        yield _Lines(title, total, done).advance
        return
    from rich import progress
    from rich.console import Console

    columns = (
        title,
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeRemainingColumn(),
        "{task.description}",
    )
    with progress.Progress(*columns, console=Console(stderr=True), redirect_stdout=False) as bar:
        task = bar.add_task("", total=total, completed=done)
        yield lambda steps=1, note="": bar.update(task, advance=steps, description=note)
    _current_clock().last_line = monotonic()  # the user has just seen the bar


def with_progress(title: str, items: Iterable[Item], total: int | None = None) -> Iterator[Item]:
    """The items of a stage that is usually over at once. If the job is long, plain lines say how far it has come.

    total: their number, if they have no length.
    """
    with progress_bar(title, length_hint(items) if total is None else total, only_lines=True) as advance:
        for item in items:
            yield item
            advance()


def duration_in_words(seconds: float) -> str:
    if seconds > 90 * 60:
        return f"{seconds / 3600:.1f} h"
    return f"{seconds / 60:.0f} min" if seconds > 90 else f"{seconds:.0f} s"


def _current_clock() -> _Clock:
    now = monotonic()
    return _job_clock.get() or _Clock(now, now)


class _Lines:
    """done: the steps of an earlier run, which do not count towards the pace."""

    def __init__(self, title: str, total: int, done: int) -> None:
        self._title, self._total = title, total
        self._done = self._done_at_start = done
        self._clock, self._started = _current_clock(), monotonic()

    def advance(self, steps: int = 1, note: str = "") -> None:
        self._done += steps
        now = monotonic()
        if not self._clock.is_time_for_a_line(now):
            return
        self._clock.last_line = now
        parts = [f"{self._done:,} of {self._total:,}"]
        if self._done_at_start < self._done < self._total:
            seconds_a_step = (now - self._started) / (self._done - self._done_at_start)
            parts.append(f"about {duration_in_words((self._total - self._done) * seconds_a_step)} left")
        if note:
            parts.append(note)
        try:
            print(f"synthplants: {self._title}: {', '.join(parts)}.", file=sys.stderr, flush=True)
        except OSError:  # a log that can take no more must not end the job
            return
