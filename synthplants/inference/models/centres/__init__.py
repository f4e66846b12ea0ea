"""`model=centres`: the counter of `leaf_counter`, with the plant finder that only it uses."""

from synthplants.inference.models.centres.network import CENTRE, DENSITY, EDGE, MASK, Centres, CentresNetwork

__all__ = ["CENTRE", "DENSITY", "EDGE", "MASK", "Centres", "CentresNetwork"]
