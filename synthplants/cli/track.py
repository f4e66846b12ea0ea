"""`synthplants track`."""

from collections.abc import Sequence
from pathlib import Path

from synthplants.cli.options import command_parser
from synthplants.cli.photos import add_photo_arguments, chosen_model

_EXAMPLE = """track plant7/ --out tracked/
track tray/ --each-plant --times times.csv --px-per-mm 7.2 --out tracked/ --overlay checked/"""
_DETAILS = """Takes one plant or one tray through time: in the order of --times, else of the EXIF times
if all have them, else of the names. Writes what segment does, but a leaf keeps its value in every NAME_label.png.
DIR/growth.csv has each leaf's code, first appearance, area and growth rate, and DIR/growth.png plots them.
DIR/plants.csv has each plant's area and leaf count in each photograph.
Areas are of what shows from above: a leaf that is tilted or covered is larger than that.
Run the same command again to finish an interrupted run.
A file that cannot be read is named on stderr, the others are still done, and the exit status is 1."""


def main(argv: Sequence[str]) -> int:
    parser = command_parser("track", _EXAMPLE, _DETAILS)
    add_photo_arguments(parser, with_resize=False)
    parser.add_argument(
        "--out", type=Path, required=True, metavar="DIR", help="the folder for the masks and the tables"
    )
    parser.add_argument("--times", type=Path, metavar="TABLE", help="file,time: dates, or numbers of days")
    parser.add_argument("--px-per-mm", type=float, metavar="N", help="the photographs' scale; gives areas in mm2")
    args = parser.parse_intermixed_args(argv)
    model = chosen_model(args)

    from synthplants.inference.tables import GROWTH_NAME
    from synthplants.inference.tracking.run import track

    options = {name: getattr(args, name) for name in ("each_plant", "grid", "times", "px_per_mm", "overlay")}
    tracked = track(args.paths, args.out, weights=model, **options)
    plants = len({organ.plant for organ in tracked.organs})
    print(f"{len(tracked.organs)} organs of {plants} plant{'s' * (plants > 1)}: {args.out / GROWTH_NAME}")
    covered = sum(organ.covered for organ in tracked.organs)
    print(f"Areas are of what shows from above. The column `covered` marks {covered} that seem partly hidden at times.")
    return 1 if tracked.unreadable else 0
