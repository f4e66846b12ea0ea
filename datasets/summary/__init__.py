"""`synthplants summary`: what a stored dataset holds, beside labelled photographs. Needs no torch."""
