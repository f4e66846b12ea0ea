"""A Parquet file for each split, which Hugging Face's `load_dataset(FOLDER)` reads as it stands.

Parquet states its columns' types. From JSON they would be guessed, and differently for a split
that happens to show no organ.
"""

import json
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from synthplants.datasets.exporters.source import Picture, Source
from synthplants.datasets.formats.labels import to_json
from synthplants.datasets.formats.png import encode_png
from synthplants.errors import SynthplantsError
from synthplants.labels.choosing import plant_of

try:
    import pyarrow as pa
    from pyarrow.parquet import ParquetWriter
except ModuleNotFoundError:
    raise SynthplantsError("--to huggingface needs pyarrow, which comes with `pip install datasets`.") from None

_SPLIT_NAMES = {"train": "train", "val": "validation", "test": "test"}
_IMAGES = ("image", "instances", "classes")
_GROUP_ROWS = 100  # readers load a group of rows at a time


def write(source: Source, out: Path) -> None:
    (out / "data").mkdir()
    schema = _schema(source)
    writers: dict[str, ParquetWriter] = {}
    waiting: dict[str, list[dict[str, Any]]] = {}

    def flush(split: str) -> None:
        writers[split].write_table(pa.Table.from_pylist(waiting.pop(split), schema))

    with ExitStack() as stack:
        for picture in source:
            split = _SPLIT_NAMES[picture.labels["split"]]
            if split not in writers:
                writers[split] = stack.enter_context(
                    ParquetWriter(out / f"data/{split}-00000-of-00001.parquet", schema)
                )
            waiting.setdefault(split, []).append(_row(picture, source))
            if len(waiting[split]) == _GROUP_ROWS:
                flush(split)
        for split in list(waiting):
            flush(split)


def _row(picture: Picture, source: Source) -> dict[str, Any]:
    labels, objects = picture.labels, picture.objects(source.kinds)
    maps = [source.layer(picture, name) for name in ("classes", *source.maps)]
    pngs = picture.png, encode_png(picture.instances), *map(encode_png, maps)
    counts = {key: {kind: labels[key].get(kind, 0) for kind in source.counted} for key in ("counts", "visible_counts")}
    return {
        **{name: {"bytes": png, "path": None} for name, png in zip((*_IMAGES, *source.maps), pngs, strict=True)},
        "index": labels["index"],
        "plant_index": labels["plant_index"],
        "source": labels["source"],
        "leaf_count": labels["counts"].get("leaf", 0),
        "visible_leaf_count": labels["visible_counts"].get("leaf", 0),
        **counts,
        "objects": {
            "category": [place for place, _ in objects],
            "plant": [plant_of(organ) for _, organ in objects],
            **{
                key: [organ.get(key) for _, organ in objects]
                for key in ("id", "area", "bbox", "keypoints", "blade_base", "species", "role")
            },
        },
        "traits": to_json(labels.get("traits", {})).decode(),
        "individuals": to_json(source.individuals(picture)).decode(),
        "draws": to_json(labels.get("draws")).decode(),
        "camera": to_json(labels.get("camera")).decode(),
        "species_names": source.species_names,
    }


def _schema(source: Source) -> pa.Schema:
    png = pa.struct({"bytes": pa.binary(), "path": pa.string()})
    by_kind = pa.struct(dict.fromkeys(sorted(source.counted), pa.int64()))
    whole = {"_type": "Value", "dtype": "int64"}
    real = {"_type": "Value", "dtype": "float64"}
    text = {"_type": "Value", "dtype": "string"}
    # For each list under `objects`, an entry's type as Arrow and as Hugging Face name it.
    objects: dict[str, tuple[pa.DataType, dict[str, Any]]] = {
        "id": (pa.int64(), whole),
        "category": (pa.int64(), {"_type": "ClassLabel", "names": source.kinds}),
        "plant": (pa.int64(), whole),
        "area": (pa.int64(), whole),
        "bbox": (pa.list_(pa.int64()), _list_of(whole)),
        "keypoints": (pa.list_(pa.list_(pa.float64())), _list_of(_list_of(real))),
        "blade_base": (pa.list_(pa.float64()), _list_of(real)),
        "species": (pa.string(), text),
        "role": (pa.string(), text),
    }
    columns = {
        **dict.fromkeys((*_IMAGES, *source.maps), png),
        **dict.fromkeys(("index", "plant_index", "leaf_count", "visible_leaf_count"), pa.int64()),
        **dict.fromkeys(("counts", "visible_counts"), by_kind),
        "objects": pa.struct({name: pa.list_(entry) for name, (entry, _) in objects.items()}),
        **dict.fromkeys(("traits", "source", "individuals", "draws", "camera"), pa.string()),
        "species_names": pa.list_(pa.string()),
    }
    features = {
        **{name: {"_type": "Image"} for name in (*_IMAGES, *source.maps)},
        "objects": {name: _list_of(entry) for name, (_, entry) in objects.items()},
    }
    return pa.schema(columns, metadata={"huggingface": json.dumps({"info": {"features": features}})})


def _list_of(feature: dict[str, Any]) -> dict[str, Any]:
    return {"_type": "Sequence", "feature": feature}
