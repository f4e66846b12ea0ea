"""Says why a folder seems to have no labels."""

from collections.abc import Sequence
from pathlib import Path

from synthplants.datasets.photos.formats import FORMATS
from synthplants.datasets.photos.formats.documents import load_json, load_xml

_DOCUMENTS_TRIED = 5
_ADVICE_BY_ENDING = {
    "_seg.npy": "is a pickle, which can run code, so it is not opened. In Cellpose, save the masks as PNG or TIFF",
    ".h5": "is in HDF5, which is not read. In ilastik, export Object Identities as PNG or TIFF",
    ".ilp": "is an ilastik project. Export its Object Identities as PNG or TIFF",
    ".zip": "is an archive. Unpack it; or, if it holds ImageJ's regions, put its photograph's name in front",
}
TOOLS = ", ".join(form.name for form in FORMATS if not form.name.endswith("masks"))


def why_no_labels(root: Path, files: Sequence[Path], own_masks: Sequence[Path]) -> str:
    """own_masks: those that `segment` wrote."""
    if own_masks:
        return (
            f"{root} has no labels but the masks that segment wrote, such as {own_masks[0]}, and a model's output is "
            "no truth. If you have checked them, name their folder with --labels (labels=)."
        )
    lines = [
        f"{root} has no labels: no table of file,count that names its photographs, no leaf masks such as "
        f"NAME_label.png, and no files of {TOOLS}. Add one of these, or name the labels with --labels (labels=)."
    ]
    for ending, advice in _ADVICE_BY_ENDING.items():
        lines += [f"{file} {advice}." for file in files if file.name.lower().endswith(ending)][:1]
    loaders = {".json": load_json, ".xml": load_xml}
    for file in [file for file in files if file.suffix.lower() in loaders][:_DOCUMENTS_TRIED]:
        try:
            loaders[file.suffix.lower()](file)
        except ValueError as error:
            lines.append(f"{file} cannot be read: {error}.")
    return "\n".join(lines)
