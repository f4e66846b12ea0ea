"""`synthplants render`."""

import argparse
import os
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from synthplants.cli.options import configs_as_yaml, hydra_parser, jobs_of, parse_hydra_arguments
from synthplants.errors import SynthplantsError

if TYPE_CHECKING:
    from synthplants.datasets.storage.run import RenderRun

_EXAMPLE = """\
render plant=rosette n=1000 seed=0 size=256 workers=2 out=data/rosettes
render --multirun plant=arabidopsis,tobacco n=100 out=data/sweep
render 'plant.leaf_count=cycle(5,14)' '+mix.broad={overrides:["plant=tobacco"],share:0.25}' out=data/mixed
render format=webdataset n=1000000 shard=3/16 out=data/million
render --from published/manifest.json out=data/again"""
_DETAILS = """Run the same command again to finish an interrupted dataset, or with a larger n to extend it.
With --from, the exit status is 1 if the samples are not the same bytes as the manifest's."""


def main(argv: Sequence[str]) -> int:
    args = _parse(argv)
    # Set before NumPy loads, and inherited by the workers: a process on each core needs no thread pools.
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(name, "1")
    if args.manifest is not None:
        return _render_again(args)
    configs = jobs_of("render", args)
    if not configs:
        return 0
    from synthplants.datasets.storage.run import RenderRun

    runs = [RenderRun(config) for config in configs]
    if len({run.folder.resolve() for run in runs}) < len(runs):
        raise SynthplantsError("Two jobs of the sweep would write to one folder. List each value once.")
    for run in runs:
        _execute(run)
    return 0


def _parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = hydra_parser("render", _EXAMPLE, _DETAILS)
    parser.add_argument(
        "--from",
        dest="manifest",
        type=Path,
        metavar="MANIFEST",
        help="make a dataset again from its manifest.json, and check that the bytes are the same",
    )
    parser.add_argument(
        "--trust",
        action="append",
        default=[],
        metavar="NAME",
        help="with --from: a class, module or package outside synthplants that the manifest may run",
    )
    args = parse_hydra_arguments(parser, argv)
    if args.manifest is None and args.trust:
        raise SynthplantsError("--trust names the classes that a manifest may run, so it needs --from MANIFEST.")
    if args.manifest is not None and (args.multirun or args.config_name != "render"):
        raise SynthplantsError("--from takes its one config from the manifest. Leave out --multirun and --config-name.")
    return args


def _render_again(args: argparse.Namespace) -> int:
    from synthplants.datasets.storage.remaking import Remaking

    remaking = Remaking(args.manifest, args.overrides, args.trust, args.config_dir)
    if args.cfg or args.resolve:
        print(configs_as_yaml([remaking.config]), end="")
        return 0
    for warning in remaking.warnings():
        print(f"synthplants: warning: {warning}", file=sys.stderr, flush=True)
    if not _execute(remaking.run):
        return 0
    same, verdict = remaking.check()
    print(verdict if same else f"synthplants: {verdict}", file=sys.stdout if same else sys.stderr)
    return 0 if same else 1


def _execute(run: "RenderRun") -> bool:
    """Renders, and says what came of it. False if other shards have yet to complete the dataset."""
    from synthplants.datasets.storage.paths import PREVIEW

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
    return complete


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
