"""`scene=plot`: rows of a crop on field soil, with weeds among them. The rows run along world y."""

from synthplants.staging.scenes.plot.scene import Plot

__all__ = ["Plot"]
