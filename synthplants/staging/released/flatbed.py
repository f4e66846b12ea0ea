from synthplants.staging.scenes.flatbed import Flatbed

__all__ = ["Flatbed"]
