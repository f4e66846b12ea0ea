"""`synthplants count`."""

import io
import sys
from collections.abc import Sequence

from synthplants.cli.options import command_parser
from synthplants.cli.photos import add_photo_arguments, chosen_model, named_photos, remark_on, say

_EXAMPLE = """count photos/ > counts.csv
count tray.jpg --each-plant --overlay checked/
count trays/ --grid 4x5
count ears/ --weights wheat"""
_DETAILS = """Prints CSV: file,leaf_count, or with --each-plant file,plant,row,column,x,y,width,height,leaf_count.
With --grid, a cell in which no plant is found has a row too, with a count of 0 and no box.
Folders are searched to any depth, and label and mask files are left out.
A file that cannot be read is named on stderr, the others are still counted, and the exit status is 1."""
_PLANT_COLUMNS = ("plant", "row", "column", "x", "y", "width", "height")


def main(argv: Sequence[str]) -> int:
    parser = command_parser("count", _EXAMPLE, _DETAILS)
    add_photo_arguments(parser)
    parser.add_argument(
        "--doubt", action="store_true", help="add a column from 0 to 1; above 0.5 is unlike the model's training images"
    )
    args = parser.parse_intermixed_args(argv)

    from synthplants.inference.results.grid import every_cell, parse_grid

    grid = parse_grid(args.grid)
    each_plant = args.each_plant or grid is not None
    photos, all_found = named_photos(args.paths)
    model = chosen_model(args)

    from synthplants.datasets.photos.text import as_text_cell, csv_line
    from synthplants.inference.doubt.folder import FolderDoubt
    from synthplants.inference.folders import each_photo
    from synthplants.inference.photo_files import Overlays
    from synthplants.inference.trays import TrayCounter

    count = TrayCounter(model, grid) if each_plant else lambda image: ((), model.count(image))
    overlays = Overlays(list(photos), args.overlay, model.target)
    if isinstance(sys.stdout, io.TextIOWrapper):  # whatever the locale, and for names that are not valid text
        sys.stdout.reconfigure(encoding="utf-8", errors="surrogateescape")
    header = ["file", *(_PLANT_COLUMNS if each_plant else ()), as_text_cell(f"{model.target}_count")]
    sys.stdout.write(csv_line([*header, "doubt"] if args.doubt else header))
    if args.doubt and model.experience is None:
        say("these weights do not say what they were trained on, so the doubt column is empty. Newer ones do.")
    done, doubt = 0, FolderDoubt()
    for photo, image, (plants, found) in each_photo(count, list(photos), None if sys.stdout.isatty() else "Counting"):
        name = as_text_cell(photos[photo])
        if each_plant:
            cells = {number: [*cell, "", "", "", "", 0] for number, cell in every_cell(grid).items()}
            cells |= {plant.number: [plant.row, plant.column, *plant.box, plant.count] for plant in plants}
            rows = [[name, number, *cell] for number, cell in cells.items()]
        else:
            rows = [[name, found.count]]
        if args.doubt:
            rows = [[*row, "" if found.doubt is None else f"{found.doubt:.3f}"] for row in rows]
        sys.stdout.writelines(map(csv_line, rows))
        sys.stdout.flush()
        remark_on(photos[photo], found, model)
        overlays.draw(photo, image, found)
        doubt.add(found)
        done += 1
    doubt.warn()
    return 0 if all_found and done == len(photos) else 1
