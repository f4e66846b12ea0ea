"""One leaf of any species, detached or close up on its plant."""

from synthplants.staging.scenes.leaf.scene import LeafScene

__all__ = ["LeafScene"]
