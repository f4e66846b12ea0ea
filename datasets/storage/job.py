"""The settings of `synthplants render`, and the function that its workers run."""

import re
import threading
from dataclasses import dataclass
from typing import Any

import synthplants
from synthplants.config.building import build
from synthplants.config.comparing import changed_keys
from synthplants.config.composition import Config
from synthplants.config.paths import command_folder
from synthplants.config.settings import component, constant, section, setting, text
from synthplants.core.limits import MAX_SAMPLES, MAX_WORKERS
from synthplants.datasets.executors import Executor
from synthplants.datasets.formats import Format
from synthplants.datasets.storage.generator import generator_fingerprint
from synthplants.datasets.storage.inputs import Fingerprints, fingerprints
from synthplants.datasets.storage.records import Record, make_record
from synthplants.datasets.storage.splits import Splits
from synthplants.errors import SynthplantsError
from synthplants.pipeline import KEYS, Pipeline

_per_thread = threading.local()


def _parse_shard(raw: Any) -> tuple[int, int]:
    match = re.fullmatch(r"(\d{1,6})/(\d{1,6})", str(raw))
    if match is None or not 0 < int(match[2]) >= int(match[1]):
        raise ValueError("it is not a shard")
    return (int(match[1]) - 1) % int(match[2]), int(match[2])


@dataclass(frozen=True)
class RenderSettings:
    """The keys of conf/render.yaml beside the pipeline's."""

    n: int = constant(1, MAX_SAMPLES, "Samples in the dataset", integer=True)
    out: str = text("The dataset's folder")
    workers: int | None = constant(
        0, MAX_WORKERS, "Processes of executor=local; null for one on each core", integer=True, optional=True
    )
    shard: tuple[int, int] | None = setting(
        _parse_shard, "K/N, with K from 1 to N or from 0 to N-1", "Render one of N parts of the dataset", optional=True
    )
    splits: Splits = section(Splits, "How plants are divided")
    format: Format = component("How samples are stored")
    executor: Executor = component("Where samples are rendered")

    def own_samples(self) -> range:
        """This run's part of the dataset, in whole blocks."""
        part, parts = self.shard or (0, 1)
        block = self.format.block
        blocks = -(-self.n // block)
        return range(*(min(blocks * edge // parts * block, self.n) for edge in (part, part + 1)))


@dataclass(frozen=True)
class Job:
    """Renders and encodes a range of samples, the same on any worker.

    config, inputs: as in the manifest. generator: the command's `generator_fingerprint`.
    """

    config: Config
    n: int
    inputs: Fingerprints
    generator: str
    version: str = synthplants.__version__

    def __call__(self, indexes: range) -> list[Record]:
        pipeline, file_format, splits = self.tools()
        records = []
        for index in indexes:
            try:
                sample = pipeline.sample(index)
            except SynthplantsError as error:
                raise SynthplantsError(f"In sample {index}: {error}") from error
            last = index + 1 == self.n or (index + 1) % file_format.block == 0
            records.append(make_record(sample, index, splits.of_sample(pipeline, index), file_format, last))
        return records

    def tools(self) -> tuple[Pipeline, Format, Splits]:
        """Built once in each thread, and kept from task to task."""
        if self.version != synthplants.__version__:
            raise SynthplantsError(
                f"A worker has synthplants {synthplants.__version__} and this command has {self.version}. "
                "Install one version everywhere."
            )
        made_for = self.config, self.inputs, self.generator, command_folder()
        if getattr(_per_thread, "made_for", None) != made_for:
            if self.generator != generator_fingerprint(self.config):
                raise SynthplantsError(
                    f"A worker's code differs from this command's, though both have synthplants {self.version}. "
                    "Install the same synthplants, and the same classes of your own, everywhere."
                )
            self.check_inputs("A worker's files in {} differ from this command's. Give every machine the same ones.")
            _per_thread.tools = (
                Pipeline.from_config({key: self.config[key] for key in KEYS if key in self.config}),
                build(object, self.config["format"], "format"),
                build(Splits, self.config["splits"], "splits"),
            )
            _per_thread.made_for = made_for
        return _per_thread.tools

    def check_inputs(self, complaint: str) -> None:
        """complaint: the error if files are no longer those of `inputs`, with {} for their settings."""
        if self.inputs and (changed := changed_keys(self.inputs, fingerprints(self.config))):
            raise SynthplantsError(complaint.format(", ".join(changed)))
