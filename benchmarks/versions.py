"""This checkout against another, such as the last release: whole samples on one core, and the first image."""

import os
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

from commands import time_render
from measuring import CORES, interleave, per_item, pin, table, whole_samples

HERE = Path(__file__).resolve().parents[1]
# Each config, and the samples in one round. Short rounds let both checkouts meet the same noise.
CONFIGS = {
    "plant=rosette size=256": 20,
    "plant=rosette size=128": 20,
    "scene=tray size=1024x768": 2,
    "plant=soybean_roots size=512": 3,
}


def against(other, quick):
    """other: the root of a checkout, which must run in this environment."""
    roots, rounds = {"other": Path(other).resolve(), "this": HERE}, 6 if quick else 60
    rows = []
    for config, block in CONFIGS.items():
        with ExitStack() as children:
            timers = {name: _timer(root, config, block, rounds, children) for name, root in roots.items()}
            totals = dict.fromkeys(roots, 0.0)
            for turn in range(rounds):
                for name, timer in timers.items():
                    totals[name] += timer(turn)
        rows.append(_row(f"`{config}`, ms", {name: 1000 * total / rounds for name, total in totals.items()}))
    pin(len(CORES))
    cold = {name: lambda _, root=root: _first_image(root) for name, root in roots.items()}
    rows.append(_row("The first image with nothing compiled, s", interleave(cold, 1 if quick else 3)))
    return table("Against another checkout", ["Job", "The other", "This one", "Ratio"], rows)


def _row(title, times):
    return [title, f"{times['other']:.2f}", f"{times['this']:.2f}", f"{times['this'] / times['other']:.2f}"]


def _timer(root, config, block, rounds, children):
    """A function of the round that gives the seconds of one sample, in a process of that checkout."""
    command = [sys.executable, __file__, str(root), config, str(block), str(rounds)]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    child = children.enter_context(subprocess.Popen(command, env=os.environ | {"PYTHONPATH": str(root)}, **pipes))
    if not child.stdout.readline():
        raise SystemExit(f"{root} could not make {config}.")

    def timer(turn):
        print(turn, file=child.stdin, flush=True)
        return float(child.stdout.readline())

    return timer


def _first_image(root):
    with TemporaryDirectory() as empty:
        return time_render("n=1", NUMBA_CACHE_DIR=empty, PYTHONPATH=str(root), PYTHONSAFEPATH="1")


def _serve(root, config, block, rounds):
    import synthplants

    if Path(synthplants.__file__).parents[1] != Path(root):
        raise SystemExit(f"{root} is not a checkout of synthplants.")
    timer = per_item(whole_samples(*config.split()), int(block), int(block) * int(rounds))
    print("ready", flush=True)
    for line in sys.stdin:
        print(timer(int(line)), flush=True)


if __name__ == "__main__":
    _serve(*sys.argv[1:])
