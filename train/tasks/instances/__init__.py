"""The training task of `model=instances`."""

from synthplants.train.tasks.instances.examples import example
from synthplants.train.tasks.instances.losses import loss
from synthplants.train.tasks.instances.species import for_species

__all__ = ["example", "loss", "for_species"]
