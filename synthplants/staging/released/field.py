from synthplants.staging.scenes.field import Field

__all__ = ["Field"]
