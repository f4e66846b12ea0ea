"""Lesions, yellowing, dead tissue and wilting, on any plant with blades.

Each blade has a tile of texels in its own coordinates (`tiles`). A symptom gives every texel an onset, which says how
early it falls ill (`spots`, `fronts`). Texels fall ill in that order until they make up the severity that was asked
(`threshold`). Those texels take the symptom's colour and its label together (`painting`). `outbreak` joins the steps.
"""

from synthplants.plants.health.outbreak import Outbreak, draw_case, start_outbreak, with_health_measured
from synthplants.plants.health.settings import Health

__all__ = ["Health", "Outbreak", "draw_case", "start_outbreak", "with_health_measured"]
