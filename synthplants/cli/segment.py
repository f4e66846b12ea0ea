"""`synthplants segment`."""

import argparse
import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from synthplants.cli.options import command_parser
from synthplants.cli.photos import add_photo_arguments, chosen_model, named_photos, remark_on, say
from synthplants.errors import SynthplantsError

if TYPE_CHECKING:
    from synthplants.inference import Model, Segmentation

_EXAMPLE = """segment photos/ --out masks/
segment tray.jpg --each-plant --px-per-mm 7.2 --out masks/ --overlay checked/
segment orchard/ --weights apple --out fruit/"""
_DETAILS = """Writes DIR/NAME_label.png for each photograph (16 bit, organs from 1), and DIR/organs.csv with
each organ's plant, score, box, area and code. It replaces what an earlier run wrote there, and nothing else.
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
    if args.px_per_mm is not None and not 0 < args.px_per_mm < math.inf:
        raise SynthplantsError(f"--px-per-mm {args.px_per_mm} is out of range. Allowed: a number above 0.")
    photos, all_found = named_photos(args.paths)
    model = chosen_model(args)

    from synthplants.inference import outputs
    from synthplants.inference.doubt.folder import FolderDoubt
    from synthplants.inference.photo_files import clear_drafts, output_paths

    model.check_segmenting(args.each_plant, args.min_score)
    labels = output_paths(list(photos), args.out, outputs.LABEL_END, "--out")
    table = args.out / outputs.TABLE_NAME
    mm_per_px = args.px_per_mm and 1 / args.px_per_mm
    rows, organs, doubt = {}, 0, FolderDoubt()
    with outputs.sole_writer(args.out):
        outputs.refuse_to_overwrite(table, labels.values())
        clear_drafts([table, *labels.values()])
        for photo, found in _results(args, model, labels):
            remark_on(photos[photo], found, model)
            rows[photo] = outputs.table_rows(photos[photo], found, mm_per_px)
            organs += found.count
            doubt.add(found)
        outputs.write_table(table, (rows[photo] for photo in photos if photo in rows), mm_per_px)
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
    method = outputs.method_of(model, args.each_plant, args.min_score)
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

    segment = partial(model.segment, each_plant=args.each_plant, min_score=args.min_score)
    for photo, image, found in each_photo(segment, list(sources), "Segmenting" if sources else None):
        (args.out / outputs.TABLE_NAME).unlink(missing_ok=True)  # an older table must not stand beside a new mask
        outputs.write_result(labels[photo], found, sources[photo])
        overlays.draw(photo, image, found)
        yield photo, found
