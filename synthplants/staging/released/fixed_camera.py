from synthplants.staging.cameras.fixed import FixedFraming

__all__ = ["FixedFraming"]
