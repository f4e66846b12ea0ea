from synthplants.staging.cameras.framing import CanopyFraming, CloseFraming, SuitedFraming

__all__ = ["CanopyFraming", "CloseFraming", "SuitedFraming"]
