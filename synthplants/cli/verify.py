"""`synthplants verify`."""

import sys
from collections.abc import Sequence
from pathlib import Path

from synthplants.cli.options import command_parser


def main(argv: Sequence[str]) -> int:
    parser = command_parser(
        "verify", "verify data/rosettes", "Names each missing, truncated, altered or added file, and then exits with 1."
    )
    parser.add_argument("dataset", metavar="DATASET", help="a folder that `synthplants render` wrote")
    folder = Path(parser.parse_args(argv).dataset).expanduser()

    from synthplants.datasets.storage.manifest import read_finished_manifest
    from synthplants.datasets.storage.verify import find_problems
    from synthplants.runtime.progress import progress_bar

    manifest = read_finished_manifest(folder)
    faults = 0
    with progress_bar("Verifying", manifest["n"]) as advance:
        for problem in find_problems(folder, manifest, advance):
            print(problem)
            faults += 1
    if faults:
        print(f"synthplants: {folder} has {faults:,} faulty file{'s' * (faults > 1)}.", file=sys.stderr)
        return 1
    print(f"{folder} is whole: {manifest['n']:,} samples.")
    return 0
