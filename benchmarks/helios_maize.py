"""Grows and draws maize with Helios (PyPI's `pyhelios3d`), for `peers.py`. It needs an X display, and not synthplants.

Each line of its input is the first and the last index of a block of plants. It answers with a line of JSON:
the CPU seconds for one plant, and the triangles in one. Helios is spared what it can be: one window serves all
plants, and it draws one colour picture of each, with shadows but with no pot, booth or labels.
"""

import json
import os
import sys
import time

from pyhelios import Context, PlantArchitecture, Visualizer
from pyhelios.types import RGBcolor, vec3

SIDE = 256
AGES_DAYS = (12, 20, 28, 36)  # from a seedling to a tall plant, as `plant=maize` spans


def draw_maize(index, window):
    """Gives its triangles, of which a rectangular patch is two."""
    with Context() as context:
        context.seedRandomGenerator(index)
        with PlantArchitecture(context) as plants:
            plants.disableMessages()
            plants.loadPlantModelFromLibrary("maize")
            plant = plants.buildPlantInstanceFromLibrary(vec3(0, 0, 0), AGES_DAYS[index % len(AGES_DAYS)])
            height = plants.getPlantHeight(plant)
            window.clearGeometry()
            window.buildContextGeometry(context)
            window.setCameraPosition(vec3(0, -1.5 * height, height / 2), vec3(0, 0, height / 2))
            window.plotUpdate()
            pixels, _, _ = window.getWindowPixelsRGB()
            if min(pixels) == max(pixels):
                raise RuntimeError("Helios drew a blank picture.")
            return context.getTriangleCount(False) + 2 * context.getPatchCount(False)


def main():
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # Helios prints its progress
    with Visualizer(SIDE, SIDE, headless=True) as window:
        window.setBackgroundColor(RGBcolor(1, 1, 1))
        window.setLightingModel("phong_shadowed")
        for line in sys.stdin:
            indices, start = range(*map(int, line.split())), time.process_time()
            triangles = sum(draw_maize(index, window) for index in indices)
            seconds = time.process_time() - start
            print(json.dumps([seconds / len(indices), triangles / len(indices)]), file=answers, flush=True)


if __name__ == "__main__":
    main()
