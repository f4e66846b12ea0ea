"""What both rosette models share: tessellation and the organ table."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from synthplants.core.mesh import Mesh
from synthplants.core.plant import Organs


@dataclass(frozen=True, eq=False)
class Laminas:
    """The blades of n leaves. tips: (n, 3). areas: (n,), in mm^2. top: the z of their highest point."""

    mesh: Mesh
    tips: np.ndarray
    areas: np.ndarray
    top: float


def pixels_per_mm(blade_mm: np.ndarray, petiole_mm: np.ndarray, detail: float) -> float:
    """About the picture's scale, if the plant spans `detail` pixels."""
    return detail / (1.6 * max((blade_mm + petiole_mm).tolist()))


def blade_grid(blade_mm: np.ndarray, petiole_mm: np.ndarray, detail: float) -> tuple[int, int]:
    """Rows and columns that keep the largest blade's outline within about half a pixel."""
    pixels = max(blade_mm.tolist()) * pixels_per_mm(blade_mm, petiole_mm, detail)
    return min(max(int(1.9 * math.sqrt(pixels) + pixels / 40), 8), 64), 5 if pixels < 70 else 7 if pixels < 200 else 11


def leaf_organs(
    rank: np.ndarray,
    petioles: np.ndarray,
    tip: np.ndarray,
    azimuth: np.ndarray,
    inclination: np.ndarray,
    petiole_mm: np.ndarray,
    blade_mm: np.ndarray,
    width_mm: np.ndarray,
    **more_fields: np.ndarray,
) -> Organs:
    """Leaves numbered from 1, oldest first. Rank 0 marks a cotyledon. Angles are given in radians.

    petioles: (n, K, 3), their centre lines.
    """
    fields: dict[str, Any] = {
        "cotyledon": rank == 0,
        "rank": rank,
        "length_mm": petiole_mm + blade_mm,
        "petiole_length_mm": petiole_mm,
        "blade_length_mm": blade_mm,
        "blade_width_mm": width_mm,
        "azimuth_deg": np.degrees(azimuth) % 360,
        "inclination_deg": np.degrees(inclination),
        **more_fields,
    }

    def codes() -> list[str]:
        return [f"L{r}" if r else f"C{k}" for k, r in enumerate(rank.tolist(), 1)]

    ids, parents = np.arange(1, len(rank) + 1), np.zeros(len(rank), int)
    return Organs("leaf", ids, parents, petioles[:, 0], tip, codes, fields, blade_base=petioles[:, -1])
