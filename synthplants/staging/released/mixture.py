from synthplants.staging.scenes.mixture import Mixture

__all__ = ["Mixture"]
