"""From a config and an index to a labelled sample. Start reading at `sampler.make_sample`."""

from synthplants.pipeline.pipeline import Pipeline
from synthplants.pipeline.settings import KEYS, PipelineSettings

__all__ = ["KEYS", "Pipeline", "PipelineSettings"]
