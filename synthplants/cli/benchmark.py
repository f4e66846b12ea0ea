"""`synthplants benchmark`."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from synthplants.cli.options import compose_jobs
from synthplants.errors import ConfigError

_EXAMPLE = r"""benchmark real=my_photos group=plant_id out=runs/b
benchmark real=my_photos group=plant_id 'real_sizes=[5,20,80]' out=runs/curve
benchmark real=komatsuna 'group=rgb_\d+_(\d+)' shifted=A1 out=runs/shift
benchmark real=A1 '+synthetic.on_soil=["scene=soil"]' out=runs/two_configs"""
_DETAILS = """Tests on held-out photographs, on a second set if given, and on synthetic images.
Writes results.json, results.md and plots. Run the same command again to resume.
For a counter of your own, call synthplants.train.compare from Python."""


def main(argv: Sequence[str]) -> int:
    configs = compose_jobs("benchmark", argv, _EXAMPLE, _DETAILS)
    if not configs:
        return 0
    from synthplants.runtime.heap import keep_freed_memory
    from synthplants.train.benchmark.networks import network_experiments
    from synthplants.train.benchmark.report import markdown
    from synthplants.train.benchmark.run import prepare

    keep_freed_memory()
    jobs = [
        network_experiments(config, partial(_with_overrides, argv, job, len(configs)))
        for job, config in enumerate(configs)
    ]
    for comparison in [prepare(experiments, argv) for experiments in jobs]:
        print(markdown(comparison.run()))
        print(f"Tables and plots: {comparison.out}")
    return 0


def _with_overrides(argv: Sequence[str], job: int, jobs: int, overrides: Sequence[str]) -> Mapping[str, Any]:
    """The config of one of the command's jobs, as it would be with more overrides at the end of the command."""
    if flags := [word for word in overrides if word.startswith("-")]:
        raise ConfigError(f"{flags[0]} is not an override. Write KEY=VALUE.")
    configs = compose_jobs("benchmark", [*argv, *overrides], _EXAMPLE, _DETAILS)
    if len(configs) != jobs:
        raise ConfigError("its overrides hold a sweep. Give each value a config of its own.")
    return configs[job]
