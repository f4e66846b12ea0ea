"""`synthplants segment`."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from synthplants.cli.options import command_parser
from synthplants.cli.photos import Overlays, add_photo_arguments, chosen_model, named_photos, output_paths, remark_on
from synthplants.errors import SynthplantsError

_EXAMPLE = """segment photos/ --out masks/
segment tray.jpg --each-plant --px-per-mm 7.2 --out masks/ --overlay checked/
segment orchard/ --weights apple --out fruit/"""
_DETAILS = """Writes DIR/NAME_label.png for each photograph (16 bit, organs from 1), and DIR/organs.csv with
each organ's plant, score, box and area. It replaces what an earlier run wrote there, and nothing else.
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

    from synthplants.inference import Segmentation, outputs
    from synthplants.inference.folders import each_photo

    model.check_segmenting(args.each_plant, args.min_score)
    labels = output_paths(list(photos), args.out, outputs.LABEL_END, "--out")
    outputs.refuse_to_overwrite(args.out / outputs.TABLE_NAME, labels.values())
    overlays = Overlays(list(photos), args.overlay, model.target)
    counts = []

    def segmented() -> Iterator[tuple[str, Segmentation]]:
        segment = partial(model.segment, each_plant=args.each_plant, min_score=args.min_score)
        for photo, image, found in each_photo(segment, list(photos), "Segmenting"):
            outputs.write_labels(labels[photo], found.labels)
            remark_on(photos[photo], found, model)
            overlays.draw(photo, image, found)
            counts.append(found.count)
            yield photos[photo], found

    outputs.write_table(args.out / outputs.TABLE_NAME, segmented(), args.px_per_mm and 1 / args.px_per_mm)
    print(f"{sum(counts)} organs in {len(counts)} photographs: {args.out / outputs.TABLE_NAME}")
    return 0 if all_found and len(counts) == len(photos) else 1
