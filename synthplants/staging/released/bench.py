from synthplants.staging.scenes.bench import Bench

__all__ = ["Bench"]
