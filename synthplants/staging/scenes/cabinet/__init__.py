"""A phenotyping booth: one potted plant on a carrier, before a plain wall."""

from synthplants.staging.scenes.cabinet.scene import Cabinet

__all__ = ["Cabinet"]
