from synthplants.staging.scenes.orchard import Orchard

__all__ = ["Orchard"]
