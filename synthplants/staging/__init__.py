"""Puts plants in a setting, lights them and aims the camera."""

from pathlib import Path

# Users' files name scenes and cameras as `synthplants.staging.bench.Bench` and so on. This lets Python find those.
__path__.append(str(Path(__file__).parent / "released"))
