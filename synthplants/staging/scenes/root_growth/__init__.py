"""Scenes in which roots grow against a flat surface: germination paper, an agar plate, or a rhizotron's glass.

The surface lies level, with the shoots towards +y, and is seen from above.
"""

from synthplants.staging.scenes.root_growth.agar import Agar
from synthplants.staging.scenes.root_growth.paper import Paper
from synthplants.staging.scenes.root_growth.rhizotron import Rhizotron

__all__ = ["Agar", "Paper", "Rhizotron"]
