from synthplants.staging.scenes.plate import Plate

__all__ = ["Plate"]
