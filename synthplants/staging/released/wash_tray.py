from synthplants.staging.scenes.wash_tray import WashTray

__all__ = ["WashTray"]
