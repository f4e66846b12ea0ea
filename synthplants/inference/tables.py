"""The tables that `segment` and `track` write: a row for each organ, and a row for each plant."""

from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path

from synthplants.datasets.photos.text import as_text_cell, csv_line
from synthplants.errors import SynthplantsError
from synthplants.inference.results import Segmentation
from synthplants.inference.results.grid import Grid, every_cell
from synthplants.inference.results.warnings import TOO_DARK
from synthplants.runtime.files import replacing

ORGANS_NAME = "organs.csv"
PLANTS_NAME = "plants.csv"
GROWTH_NAME = "growth.csv"
_ORGAN_COLUMNS = "file,plant,organ,kind,score,x,y,width,height,area_px,row,column"
# The first lines that any version has given each table. A file with another is the user's, or the user has added to it.
HEADERS = {
    ORGANS_NAME: rf"{_ORGAN_COLUMNS}(,area_mm2)?(,code)?",
    PLANTS_NAME: r"file,(day,|frame,)?plant,row,column,area_px,(area_mm2,)?[^,]+_count",
    GROWTH_NAME: r"plant,row,column,organ,code,first_file,(\w+,){6}relative_growth_rate_per_\w+(,covered)?",
}


def mm_per_px_of(px_per_mm: float | None) -> float | None:
    if px_per_mm is not None and not 1e-6 <= px_per_mm <= 1e6:
        raise SynthplantsError(f"--px-per-mm {px_per_mm} is out of range. Allowed: 0.000001 to 1000000.")
    return px_per_mm and 1 / px_per_mm


def organ_rows(name: str, found: Segmentation, mm_per_px: float | None) -> str:
    """A photograph's lines of organs.csv."""
    lines, plants = [], {plant.number: plant for plant in found.plants}
    for organ in found.organs:
        plant = plants[organ.plant]
        row = [as_text_cell(name), organ.plant, organ.id, as_text_cell(organ.kind), f"{organ.score:.3f}"]
        row += [*organ.box, organ.area_px, plant.row, plant.column]
        row += [f"{organ.area_px * mm_per_px**2:.6g}"] if mm_per_px else []
        lines.append(csv_line([*row, as_text_cell(organ.code)]))
    return "".join(lines)


def plant_rows(
    name: str,
    found: Segmentation,
    mm_per_px: float | None,
    grid: Grid | None,
    cells: Mapping[int, tuple[int, int]],
    time: float | None = None,
    scale: float = 1.0,
) -> str:
    """A photograph's lines of plants.csv: one for each of `cells`, by plant number, and for each cell of the grid.

    scale: the photograph's pixels for one of those that `mm_per_px` and the table's areas are in.
    """
    areas, counts = Counter[int](), Counter(organ.plant for organ in found.organs)
    for organ in found.organs:
        areas[organ.plant] += organ.area_px
    lines, start = [], [as_text_cell(name)] + ([] if time is None else [f"{time:.7g}"])
    for number, cell in sorted({**every_cell(grid), **cells}.items()):
        area = areas[number] / scale**2
        measures = [round(area), *([f"{area * mm_per_px**2:.6g}"] if mm_per_px else []), counts[number]]
        is_unknown = not counts[number] and TOO_DARK in found.warnings
        lines.append(csv_line([*start, number, *cell, *([""] * len(measures) if is_unknown else measures)]))
    return "".join(lines)


def write_organs(folder: Path, rows: Iterable[str], mm_per_px: float | None) -> None:
    write_table(folder / ORGANS_NAME, [*_ORGAN_COLUMNS.split(","), *(["area_mm2"] if mm_per_px else []), "code"], rows)


def write_plants(folder: Path, rows: Iterable[str], mm_per_px: float | None, kind: str, time_unit: str = "") -> None:
    header = ["file", time_unit, "plant", "row", "column", "area_px", "area_mm2" if mm_per_px else ""]
    write_table(folder / PLANTS_NAME, [*filter(None, header), as_text_cell(f"{kind}_count")], rows)


def write_table(path: Path, header: Iterable[str], rows: Iterable[str]) -> None:
    with replacing(path) as draft, draft.open("w", encoding="utf-8", errors="surrogateescape", newline="") as file:
        file.write(csv_line(header))
        file.writelines(rows)
