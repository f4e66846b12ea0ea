"""`synthplants benchmark`."""

from collections.abc import Sequence

from synthplants.cli.options import compose_jobs

_EXAMPLE = r"""benchmark real=my_photos group=plant_id out=runs/b
benchmark real=komatsuna 'group=rgb_\d+_(\d+)' shifted=A1 out=runs/shift
benchmark real=A1 model=ubbens plant=rosette_ubbens seeds=5 out=runs/paper"""
_DETAILS = """Tests on held-out photographs, on a second set if given, and on synthetic images.
Writes results.json, results.md and plots. Run the same command again to resume."""


def main(argv: Sequence[str]) -> int:
    configs = compose_jobs("benchmark", argv, _EXAMPLE, _DETAILS)
    if not configs:
        return 0
    from synthplants.runtime.heap import keep_freed_memory
    from synthplants.train.benchmark.run import prepare

    keep_freed_memory()
    for benchmark in [prepare(config) for config in configs]:
        print(benchmark.run())
        print(f"Tables and plots: {benchmark.experiments.settings.out}")
    return 0
