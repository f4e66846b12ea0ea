from synthplants.staging.scenes.tray import Tray

__all__ = ["Tray"]
