from synthplants.staging.cameras.calibration import read_calibration

__all__ = ["read_calibration"]
