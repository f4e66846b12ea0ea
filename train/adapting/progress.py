"""Tells on stderr what `adapt` is doing and how long that will take, in lines that suit a terminal and a log alike."""

import sys
import time

_SECONDS_BETWEEN_LINES = 20


def say(message: str) -> None:
    print(f"synthplants: {message}", file=sys.stderr, flush=True)


class StepCounter:
    """Counts the steps of all rounds of training. A resumed run's earlier steps do not count towards its pace."""

    def __init__(self, total: int) -> None:
        self._total = total
        self._first: tuple[int, float] | None = None
        self._said = -float("inf")

    def reached(self, step: int) -> None:
        now = time.monotonic()
        if self._first is None:
            self._first = step, now
        elif now - self._said >= _SECONDS_BETWEEN_LINES and step - self._first[0] >= min(10, self._total // 2):
            left = (self._total - step) * (now - self._first[1]) / (step - self._first[0])
            say(f"step {step} of {self._total}, about {_in_words(left)} left.")
            self._said = now


def _in_words(seconds: float) -> str:
    return f"{seconds / 60:.0f} min" if seconds > 90 else f"{seconds:.0f} s"
