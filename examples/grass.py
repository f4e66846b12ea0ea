"""A new species from outside the package. With examples/conf/plant/grass.yaml:

PYTHONPATH=examples synthplants render --config-dir examples/conf plant=grass n=8 out=data/grass
"""

from dataclasses import dataclass

import numpy as np

from synthplants.extend import Organs, Part, Plant, blade_tips, blades, draw, heading, leaf_material, number


@dataclass(frozen=True)
class Grass:
    leaf_count: int = number(1, 200, "Blades in the tuft", integer=True)
    height_mm: float = number(5, 1000, "Length of the longest blade")

    def grow(self, rng: np.random.Generator, detail: float, progress: float) -> Plant:
        drawn = draw(self, rng)
        count = drawn.leaf_count
        ids = np.arange(1, count + 1)
        base = np.zeros((count, 3))
        length = progress * drawn.height_mm * rng.uniform(0.4, 1, count)
        direction, up = heading(rng.uniform(0, 2 * np.pi, count), rng.uniform(1.1, 1.5, count))
        rows = max(int(detail / 16), 6)
        mesh = blades(
            base,
            direction,
            up,
            length,
            0.04 * length,
            organ=ids,
            part=Part.BLADE,
            color=(0.3, 0.55, 0.2),
            material=leaf_material("parallel", aspect=25),
            widest=0.3,
            tip_taper=1,
            droop=rng.uniform(0.3, 1.6, count),
            fold=0.4,
            rows=rows,
            columns=3,
        )
        tips = blade_tips(mesh, rows, 3)
        leaves = Organs("leaf", ids, np.zeros(count, int), base, tips, fields={"length_mm": length})
        return Plant(mesh, (leaves,))
