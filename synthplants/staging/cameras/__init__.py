"""The `camera` config group: where a camera stands, and what a real camera's calibration says."""
