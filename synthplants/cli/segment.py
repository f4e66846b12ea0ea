"""`synthplants segment`."""

import argparse
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from synthplants.cli.options import command_parser
from synthplants.cli.photos import add_photo_arguments, chosen_model, named_photos, remark_on, say

if TYPE_CHECKING:
    from synthplants.inference import Model, Segmentation

_EXAMPLE = """segment photos/ --out masks/
segment tray.jpg --each-plant --px-per-mm 7.2 --out masks/ --overlay checked/
segment orchard/ --weights apple --out fruit/"""
_DETAILS = """Writes DIR/NAME_label.png for each photograph (16 bit, organs from 1), and DIR/organs.csv with
each organ's plant, score, box, area and code. It replaces what an earlier run wrote there, and nothing else.
With --grid, DIR/plants.csv has a row for each cell, empty or not.
Run the same command again to finish an interrupted run: a mask is kept if its photograph, the model
and the options are the same.
A file that cannot be read is named on stderr, the others are still done, and the exit status is 1."""


def main(argv: Sequence[str]) -> int:
    parser = command_parser("segment", _EXAMPLE, _DETAILS)
    add_photo_arguments(parser)
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the folder for the masks and the table")
    parser.add_argument("--min-score", type=float, metavar="S", help="keep organs from this score, 0 to 1")
    parser.add_argument("--px-per-mm", type=float, metavar="N", help="the photographs' scale; adds area_mm2")
    args = parser.parse_intermixed_args(argv)

    from synthplants.inference import outputs, tables
    from synthplants.inference.results.grid import parse_grid

    mm_per_px, args.grid = tables.mm_per_px_of(args.px_per_mm), parse_grid(args.grid)
    args.each_plant = args.each_plant or args.grid is not None
    photos, all_found = named_photos(args.paths)
    model = chosen_model(args)

    from synthplants.inference.doubt.folder import FolderDoubt
    from synthplants.inference.photo_files import output_paths

    model.check_segmenting(args.each_plant, args.min_score)
    labels = output_paths(list(photos), args.out, outputs.LABEL_END, "--out")
    table = args.out / tables.ORGANS_NAME
    rows, plant_rows, organs, doubt = {}, {}, 0, FolderDoubt()
    with outputs.writing_results(args.out, labels.values(), "segment"):
        for photo, found in _results(args, model, labels):
            remark_on(photos[photo], found, model)
            rows[photo] = tables.organ_rows(photos[photo], found, mm_per_px)
            cells = {plant.number: (plant.row, plant.column) for plant in found.plants}
            plant_rows[photo] = tables.plant_rows(photos[photo], found, mm_per_px, args.grid, cells)
            organs += found.count
            doubt.add(found)
        done = [photo for photo in photos if photo in rows]
        outputs.remove_tables(args.out)
        tables.write_organs(args.out, (rows[photo] for photo in done), mm_per_px)
        if args.grid:
            tables.write_plants(args.out, (plant_rows[photo] for photo in done), mm_per_px, model.target)
    if others := outputs.other_labels(labels[photo] for photo in rows):
        say(f"{table} leaves out the masks of earlier runs that are beside it ({len(others)}), such as {others[0]}.")
    doubt.warn()
    print(f"{organs} organs in {len(rows)} photographs: {table}")
    return 0 if all_found and len(rows) == len(photos) else 1


def _results(
    args: argparse.Namespace, model: "Model", labels: Mapping[Path, Path]
) -> Iterator[tuple[Path, "Segmentation"]]:
    """Each readable photograph's organs: first those that an earlier run stored, then the rest, which are written.

    labels: each photograph's label image.
    """
    from synthplants.imaging.images import read_photo
    from synthplants.inference import outputs
    from synthplants.inference.folders import each_photo
    from synthplants.inference.photo_files import Overlays

    overlays = Overlays(list(labels), args.overlay, model.target)
    method = outputs.method_of(model, args.each_plant, args.min_score, args.grid)
    sources = {}  # of the photographs that are still to do
    for photo, label in labels.items():
        source = outputs.source_of(photo, method)
        found = outputs.stored_result(label, source)
        if found is None:
            sources[photo] = source
            continue
        if args.overlay:  # one that is there already may be of another run
            overlays.draw(photo, read_photo(photo), found)
        yield photo, found
    if kept := len(labels) - len(sources):
        say(f"kept the masks of {kept} of {len(labels)} photographs, which an earlier run made in the same way.")

    segment = partial(model.segment, each_plant=args.each_plant, min_score=args.min_score, grid=args.grid)
    for photo, image, found in each_photo(segment, list(sources), "Segmenting" if sources else None):
        outputs.remove_tables(args.out)
        outputs.write_result(labels[photo], found, sources[photo])
        overlays.draw(photo, image, found)
        yield photo, found
