"""`synthplants render`."""

import os
import sys
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from synthplants.cli.options import compose_jobs
from synthplants.errors import SynthplantsError

if TYPE_CHECKING:
    from synthplants.datasets.storage.run import RenderRun

_EXAMPLE = """\
render plant=rosette n=1000 seed=0 size=256 workers=2 out=data/rosettes
render --multirun plant=arabidopsis,tobacco n=100 out=data/sweep
render 'plant.leaf_count=cycle(5,14)' '+mix.broad={overrides:["plant=tobacco"],share:0.25}' out=data/mixed
render format=webdataset n=1000000 shard=3/16 out=data/million"""
_DETAILS = "Run the same command again to finish an interrupted dataset, or with a larger n to extend it."


def main(argv: Sequence[str]) -> int:
    configs = compose_jobs("render", argv, _EXAMPLE, _DETAILS)
    if not configs:
        return 0
    # Set before NumPy loads, and inherited by the workers: a process on each core needs no thread pools.
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(name, "1")
    from synthplants.datasets.storage.paths import PREVIEW
    from synthplants.datasets.storage.run import RenderRun

    runs = [RenderRun(config) for config in configs]
    if len({run.folder.resolve() for run in runs}) < len(runs):
        raise SynthplantsError("Two jobs of the sweep would write to one folder. List each value once.")
    for run in runs:
        plants = run.settings.splits.count_plants(run.pipeline, run.settings.n)
        _warn_of_empty_splits(run, plants)
        rendered, complete = run.execute()
        if complete:
            print(f"{run.folder} holds {run.settings.n:,} samples ({rendered:,} rendered now).")
            by_split = ", ".join(f"{count:,} in {split}" for split, count in plants.items())
            print(f"They show {_plants(run, sum(plants.values()))}: {by_split}.")
            print(f"Preview: {run.folder / PREVIEW}", flush=True)
        else:
            print(f"This shard is done ({rendered:,} rendered now). The last shard to end completes {run.folder}.")
    return 0


def _warn_of_empty_splits(run: "RenderRun", plants: Mapping[str, int]) -> None:
    empty = [split for split in run.settings.splits.wanted() if not plants[split]]
    if not empty:
        return
    n, total = run.settings.n, sum(plants.values())
    which = f"{' and '.join(empty)} {'split is' if len(empty) == 1 else 'splits are'}"
    message = f"Warning: the {which} empty, since n={n} gives {_plants(run, total)}."
    remedy = "Raise n"
    if total < n:
        message += " All views and frames of a plant go to one split."
        remedy += ", or lower views or clip.frames"
    longest_round = max(map(run.pipeline.round_length, run.pipeline.sources))
    if longest_round > 1:
        message += f" A split takes whole rounds of the cycles, {longest_round:,} plants at a time."
    print(f"{message} {remedy}.", file=sys.stderr, flush=True)


def _plants(run: "RenderRun", count: int) -> str:
    """The splits divide scenes, so a tray counts once however many plants it holds."""
    noun = "plant" if count == 1 else "plants"
    return f"{count:,} {noun}{' (counting a tray as one)' if run.has_trays else ''}"
