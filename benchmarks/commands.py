"""The command line, timed by the clock in processes of its own."""

import os
import subprocess
import sys
import time
from tempfile import TemporaryDirectory

from measuring import CORES, PLAIN, interleave, per_item, pin, table, whole_samples


def render(quick):
    """Writing a dataset at 256 px: one worker on one core against plain pyrender, and two on two against one."""
    few, many, block, rounds = (40, 340, 8, 1) if quick else (100, 1100, 16, 3)

    def writing(workers):
        def contender(_):
            pin(workers)
            # The difference leaves out the start and the preview, which do not grow with n.
            short, long = (time_render(f"n={n}", f"workers={workers}") for n in (few, many))
            pin()
            return (long - short) / (many - few)

        return contender

    time_render("n=1")
    contenders = {"plain": per_item(whole_samples("size=256", PLAIN), block, block), 1: writing(1)}
    seconds = interleave(contenders | ({2: writing(2)} if len(CORES) > 1 else {}), rounds)
    rows = [["Plain pyrender, writing nothing", f"{1 / seconds['plain']:.0f}", ""]]
    for workers, other, name in ((1, "plain", "plain"), (2, 1, "one worker")):
        if workers in seconds:
            ratio, rate = seconds[other] / seconds[workers], 1 / seconds[workers]
            rows.append([f"`workers={workers}`", f"{rate:.0f}", f"{ratio:.2f} times {name}"])
    return table("`synthplants render` at 256 px", ["Run", "Samples/s", "Ratio"], rows)


def startup(quick):
    """From launch to exit, on every core."""
    pin(len(CORES))
    time_render("n=1")
    runs = {
        "`synthplants --help`": lambda _: _command("--help"),
        "`synthplants render n=1`": lambda _: time_render("n=1"),
    }
    seconds = interleave(runs, 1 if quick else 5)
    with TemporaryDirectory() as empty:
        seconds["The same, with nothing compiled yet"] = time_render("n=1", NUMBA_CACHE_DIR=empty)
    return table("Start-up", ["Command", "Seconds"], [[name, f"{each:.2f}"] for name, each in seconds.items()])


def time_render(*overrides, **variables):
    with TemporaryDirectory() as folder:
        return _command("render", "size=256", f"out={folder}/data", *overrides, **variables)


def _command(*arguments, **variables):
    start = time.perf_counter()
    command = [sys.executable, "-m", "synthplants", *arguments]
    done = subprocess.run(command, env=os.environ | variables, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"synthplants {' '.join(arguments)} failed:\n{done.stderr}")
    return time.perf_counter() - start
