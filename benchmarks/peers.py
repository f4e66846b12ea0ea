"""Maize in a cabinet, beside a default rosette and beside Helios's maize.

Helios is skipped unless `xvfb-run` is installed and `pyhelios3d` is in this Python, or in the one that the
variable HELIOS_PYTHON names.
"""

import json
import os
import shutil
import statistics
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

from measuring import interleave, per_item, table, whole_samples

from synthplants import Pipeline

ROSETTE = "plant=rosette"
CONFIGS = (ROSETTE, "plant=maize scene=cabinet", "task=maize_leaf_count")
HELIOS = "Helios's maize, with no scenery or labels"
HELIOS_BLOCK = 4  # plants in one round: one of each age


def maize(quick):
    """CPU time and the plant's triangles, at 256 px."""
    block, rounds = (16, 3) if quick else (48, 5)
    contenders, triangles = {}, {}
    for config in CONFIGS:
        overrides = [*config.split(), "size=256"]
        contenders[config] = per_item(whole_samples(*overrides), block, 4 * block)
        pipeline = Pipeline(overrides)
        triangles[config] = [len(pipeline.plant(index).mesh.faces) for index in range(block)]
    python = os.environ.get("HELIOS_PYTHON", sys.executable)
    missing = _what_helios_lacks(python)
    with ExitStack() as stack:
        if not missing:
            command = ["xvfb-run", "--auto-servernum", python, str(Path(__file__).with_name("helios_maize.py"))]
            child = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
            contenders[HELIOS] = _helios_contender(stack.enter_context(child), triangles.setdefault(HELIOS, []))
        seconds = interleave(contenders, rounds)
    rows = [
        [
            name if name == HELIOS else f"`{name}`",
            f"{1000 * each:.1f}",
            f"{each / seconds[ROSETTE]:.2f}",
            f"{statistics.mean(triangles[name]):,.0f}",
        ]
        for name, each in seconds.items()
    ]
    note = f"\nHelios was skipped: {missing}.\n" if missing else ""
    return table("Maize", ["Source", "ms", "Times a rosette", "Triangles in a plant"], rows) + note


def _what_helios_lacks(python):
    if not shutil.which(python):
        return f"there is no {python}"
    if subprocess.run([python, "-c", "import pyhelios"], capture_output=True).returncode:
        return f"{python} cannot import pyhelios (pip install pyhelios3d)"
    return None if shutil.which("xvfb-run") else "xvfb-run is not installed"


def _helios_contender(child, triangles):
    """A contender for `interleave`, which also adds each round's mean to the list `triangles`."""

    def ask(first, count):
        print(first, first + count, file=child.stdin, flush=True)
        for line in child.stdout:  # xvfb-run may join Helios's messages to this stream
            if line.startswith("[") and line[1].isdigit():
                return json.loads(line)
        raise RuntimeError("Helios ended early. Run benchmarks/helios_maize.py under xvfb-run to see why.")

    def contender(turn):
        seconds, mean_triangles = ask(turn * HELIOS_BLOCK, HELIOS_BLOCK)
        triangles.append(mean_triangles)
        return seconds

    ask(1_000_000, 1)  # compiles its shaders
    return contender
