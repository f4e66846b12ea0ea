"""A rendered dataset, seen as labelled photographs."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from synthplants.datasets.photos.columns import several_kinds
from synthplants.datasets.photos.counts import Entry
from synthplants.datasets.photos.marks import Marks, corners_of
from synthplants.datasets.photos.titles import LabelRequest
from synthplants.errors import SynthplantsError, suggest


def rendered_labels(root: Path, wanted: LabelRequest) -> Iterator[tuple[Path, Entry, Path | None, Marks | None]]:
    """Each image, its visible count, its mask if that shows just what is counted, and the counted organs."""
    # Imported late: reading real photographs needs none of the pipeline.
    from synthplants.datasets.storage.paths import inside
    from synthplants.datasets.storage.reader import Reader, ids_by_kind

    def checked(name: str) -> Path:
        inside(root, name)
        return root / name

    reader, source = Reader(root), root / "labels.jsonl"
    if reader.manifest["layout"] != "folder":
        raise SynthplantsError(f"{root} keeps its images in tar files. Render it with format=folder.")
    for labels in reader:
        kind = _kind(root, labels["visible_counts"], wanted)
        count, ids = labels["visible_counts"][kind], set(ids_by_kind(labels).get(kind, ()))
        shown = [organ for organ in labels["organs"] if organ["area"]]
        largest = sorted((organ for organ in shown if organ["id"] in ids), key=lambda organ: -organ["area"])
        counted = sorted(largest[:count], key=lambda organ: organ["id"])  # those that reach `min_area`
        mask, marks = checked(labels["instances"]), None
        if len(counted) == count:
            corners = corners_of([organ["bbox"] for organ in counted])
            marks = Marks(source, (kind,), corners=corners, id_mask=(mask, [organ["id"] for organ in counted]))
        entry = Entry(count, source, cells={"plant": str(labels["plant_index"])})
        yield checked(labels["image"]), entry, mask if len(shown) == len(counted) == count else None, marks


def _kind(root: Path, counts: Mapping[str, int], wanted: LabelRequest) -> str:
    kind = wanted.column or wanted.kind
    if kind is None and "leaf" not in counts and len(counts) > 1:
        raise several_kinds(root, sorted(counts))
    kind = kind or ("leaf" if "leaf" in counts else next(iter(counts), "leaf"))
    if kind not in counts:
        raise SynthplantsError(f"{root} has no {kind} counts. {suggest(kind, counts)}")
    return kind
