"""`synthplants evaluate`."""

from __future__ import annotations

import argparse
import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from synthplants.cli.options import command_parser
from synthplants.cli.photos import WEIGHTS_HELP, add_model_arguments, chosen_model, remark_on
from synthplants.errors import SynthplantsError

if TYPE_CHECKING:  # the rest is imported when it is used, so that --help is quick
    import numpy as np

    from synthplants.datasets.photos import LabelledPhoto
    from synthplants.inference import Counted, Segmentation
    from synthplants.inference.scoring import Prediction

    # The labelled photographs, and those that could be read with their predictions.
    _Results = tuple[list[LabelledPhoto], Iterator[tuple[LabelledPhoto, Prediction]]]

_EXAMPLE = """evaluate photos/
evaluate photos/ --group plant_id
evaluate photos/ --labels truth.xlsx --column LN --weights runs/a --json
evaluate photos/ --predictions their_counts.csv --target nodule
evaluate photos/ --predictions segmented/"""
_DETAILS = """Prints DiC, |DiC|, agreement, MSE and R2 beside the scores of guessing the median. Where both the truth
and the predictions have them, it adds the Dice of masks, the AP of boxes and the F1 of points.
Its 95% intervals come from a bootstrap over the plants of --group, or else over the photographs.
The truth comes from --labels, else from the folder's table, label files or masks.
A photograph that cannot be read is named on stderr and left out, and the exit status is 1."""


def main(argv: Sequence[str]) -> int:
    args = _parse(argv)

    from synthplants.inference.scoring import WITHIN_PX, format_intervals, format_report, score_predictions

    photos, results = _run_model(args) if args.predictions is None else _read_predictions(args)
    plants, resampled = _plants(args, photos)
    scored = set()

    def noted() -> Iterator[tuple[LabelledPhoto, Prediction]]:
        for photo, prediction in results:
            scored.add(photo.path)
            yield photo, prediction

    scores = score_predictions(noted(), args.within or WITHIN_PX, plants)
    unreadable = [photo.name for photo in photos if photo.path not in scored]
    truth = list(dict.fromkeys(map(_source_of, photos)))
    if args.json:
        print(json.dumps({**scores, "grouped_by": resampled, "truth": truth, "unreadable": unreadable}, indent=2))
    else:
        print(f"True counts: {'; '.join(truth)}\n{format_report(scores)}\n{format_intervals(scores, resampled)}")
    return 1 if unreadable else 0


def _parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = command_parser("evaluate", _EXAMPLE, _DETAILS)
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="labelled photographs, or a rendered dataset")
    parser.add_argument(
        "--labels",
        type=Path,
        metavar="PATH",
        help="a table, a labelling tool's file, or a folder of such files or masks",
    )
    parser.add_argument(
        "--column", metavar="NAME", help="the true counts' column, by title or number; or the classes of true boxes"
    )
    parser.add_argument("--target", metavar="KIND", help="the organ, such as nodule (default: what is predicted)")
    scored = parser.add_mutually_exclusive_group()
    scored.add_argument("--weights", metavar="W", help=WEIGHTS_HELP)
    scored.add_argument(
        "--predictions",
        type=Path,
        metavar="PATH",
        help="anyone's table of file,count or folder of masks; or what segment wrote, or its organs.csv",
    )
    parser.add_argument(
        "--within", type=float, metavar="PX", help="how far from a true point an organ's centre may be (default: 15)"
    )
    parser.add_argument(
        "--group",
        metavar="G",
        help="the plant that a photograph shows, for the intervals: a column, or a regular expression on its name",
    )
    parser.add_argument("--each-plant", action="store_true", help="for trays: count the organs of all plants together")
    add_model_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print the scores as JSON")
    args = parser.parse_args(argv)
    if args.within is not None and not 0 < args.within < float("inf"):
        raise SynthplantsError(f"--within {args.within:g} is not a distance above 0.")
    if args.each_plant and args.predictions is not None:
        raise SynthplantsError("--each-plant tells a model how to count, so it has no use with --predictions.")
    return args


def _plants(args: argparse.Namespace, photos: Sequence[LabelledPhoto]) -> tuple[dict[Path, str], str]:
    """The group of each photograph in the bootstrap, and what a group is: a plant or a photograph."""
    from synthplants.datasets.photos.finding.walking import is_rendered
    from synthplants.train.benchmark.splits import plants_of

    group = args.group
    if group is None and args.labels is None and is_rendered(args.folder):
        group = "plant"  # a rendered dataset tells which of its images are views of one plant
    plants = dict(zip((photo.path for photo in photos), plants_of(photos, group, "--group "), strict=True))
    return plants, "photograph" if group is None else "plant"


def _run_model(args: argparse.Namespace) -> _Results:
    model = chosen_model(args)

    from synthplants.datasets.photos import labelled_photos
    from synthplants.inference.doubt.folder import FolderDoubt
    from synthplants.inference.folders import each_photo
    from synthplants.inference.predicting import as_prediction
    from synthplants.inference.scoring import has_true_boxes
    from synthplants.inference.trays import TrayCounter

    if args.target not in (None, model.target):
        raise SynthplantsError(f"--target is {args.target}, but these weights count {model.target}. Give --weights.")
    photos = labelled_photos(args.folder, args.labels, kind=model.target, column=args.column)
    by_path = {photo.path: photo for photo in photos}
    for_boxes = any(map(has_true_boxes, photos))
    count_tray = TrayCounter(model) if args.each_plant else None

    def find_and_predict(image: np.ndarray) -> tuple[Counted | Segmentation, Prediction]:
        found = model.count_or_segment(image) if count_tray is None else count_tray(image)[1]
        return found, as_prediction(model, image, found, for_boxes)

    def results() -> Iterator[tuple[LabelledPhoto, Prediction]]:
        doubt = FolderDoubt()
        for path, _, (found, prediction) in each_photo(find_and_predict, list(by_path), "Scoring"):
            photo = by_path[path]
            if found.count or photo.count:  # finding nothing where there is nothing needs no remark
                remark_on(photo.name, found, model)
            doubt.add(found)
            yield photo, prediction
        doubt.warn()

    return photos, results()


def _read_predictions(args: argparse.Namespace) -> _Results:
    from synthplants.datasets.photos import labelled_photos
    from synthplants.datasets.photos.messages import several_kinds
    from synthplants.datasets.photos.titles import kinds_counted
    from synthplants.inference.predictions import open_predictions, read_predictions

    files = open_predictions(args.predictions, args.folder)
    kind = args.target or files.kind
    photos = labelled_photos(args.folder, args.labels, kind=kind, column=args.column, ignore=args.predictions)
    if kind is None and photos:  # neither the user nor the predictions say what they count, so the truth must
        first = photos[0]
        kinds = kinds_counted(list(first.columns) if args.column is None else [first.column or ""])
        if len(kinds) > 1:
            raise several_kinds(first.source, kinds)
        kind = kinds[0] if kinds else None
    return photos, read_predictions(files, photos, kind)


def _source_of(photo: LabelledPhoto) -> str:
    if photo.column is not None:
        return f"{photo.source}, column {photo.column}"
    if photo.marks is not None and photo.marks.classes:
        return f"{photo.source}, class {' and '.join(photo.marks.classes)}"
    return "leaf masks" if photo.source == photo.mask_path else str(photo.source)
