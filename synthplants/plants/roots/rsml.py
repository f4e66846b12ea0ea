"""Writes a root system as RSML 1, in mm and in the plant's own axes."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from synthplants.plants.roots.system import RootOrder, RootSystem

_SOFTWARE = "synthplants"
_MODIFIED = "1970-01-01T00:00:00"  # required; a fixed time lets the same plant give the same file
# Terms of the Plant Ontology.
_PRIMARY_ROOT = "PO:0020127"
_SEMINAL_ROOT = "PO:0000046"
_LATERAL_ROOT = "PO:0020121"
_PROPERTIES = (
    ("species", "string", None),
    ("genotype", "string", None),
    ("age_of_plant", "integer", "day"),  # whole days, as the RSML thesaurus has it
    ("exact_age", "float", "day"),
    ("order", "integer", None),
    ("length", "float", "mm"),
    ("parent-node", "integer", None),
    ("parent-position", "float", "mm"),
)


# functions(group, which, along): values (1, K) by name, at along (1, K) mm on the root that which (1,) indexes.
Functions = Callable[[RootOrder, np.ndarray, np.ndarray], Mapping[str, np.ndarray]]


def to_rsml(system: RootSystem, species: str, traits: Mapping[str, Any], functions: Functions | None = None) -> str:
    """A root's id and label are its organ's id and code. Nodules are annotations of the roots that bear them."""
    scene = Element("scene")
    plant = SubElement(scene, "plant", id="1", label=traits.get("genotype", traits["species"]))
    about: dict[str, Any] = {"species": species}
    if "genotype" in traits:
        about["genotype"] = traits["genotype"]
    if "day" in traits:
        about.update(age_of_plant=int(traits["day"]), exact_age=float(traits["day"]))
    _properties(plant, about)
    nodules = defaultdict(list)
    for borne in system.organs[len(system.orders) :]:
        centres = (borne.base + borne.tip) / 2
        for bearer, *nodule in zip(borne.parent, centres, borne.fields["diameter_mm"], strict=True):
            nodules[bearer].append(nodule)
    elements, corners = {0: plant}, {}
    for group, organs in zip(system.orders, system.organs, strict=False):
        for k, code in enumerate(organs.code_list()):
            own, parent = int(group.ids[k]), int(group.parent[k])
            points, corners[own] = group.paths.grown(group.rows[k], group.length_mm[k])
            accession = _LATERAL_ROOT if group.order else _SEMINAL_ROOT if k else _PRIMARY_ROOT
            root = SubElement(elements[parent], "root", id=str(own), label=str(code), accession=accession)
            elements[own] = root
            properties = {"order": group.order, "length": group.length_mm[k]}
            if parent:
                properties["parent-node"] = int(np.abs(corners[parent] - group.position_mm[k]).argmin())
                properties["parent-position"] = group.position_mm[k]
            _properties(root, properties)
            further = functions(group, np.array([k]), corners[own][None]) if functions else {}
            _shape(root, points, {"diameter": group.diameters(k, corners[own]), **further})
            _annotate(root, nodules[own])
    document = Element("rsml")
    document.extend([_metadata(hashlib.sha256(tostring(scene)).hexdigest()[:32]), scene])
    indent(document)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(document, encoding="unicode")}\n'


def _metadata(key: str) -> Element:
    metadata = Element("metadata")
    _texts(metadata, {"version": "1", "unit": "mm", "resolution": "1", "last-modified": _MODIFIED})
    _texts(metadata, {"software": _SOFTWARE, "user": _SOFTWARE, "file-key": key})
    definitions = SubElement(metadata, "property-definitions")
    for label, kind, unit in _PROPERTIES:
        _texts(SubElement(definitions, "property-definition"), {"label": label, "type": kind, "unit": unit})
    return metadata


def _shape(root: Element, points: np.ndarray, values: Mapping[str, np.ndarray]) -> None:
    polyline = SubElement(SubElement(root, "geometry"), "polyline")
    for point in points:
        _point(polyline, point)
    functions = SubElement(root, "functions")
    for name, samples in values.items():
        function = SubElement(functions, "function", name=name, domain="polyline")
        for sample in samples.ravel():
            SubElement(function, "sample", value=_decimal(sample))


def _annotate(root: Element, nodules: list[Any]) -> None:
    if nodules:
        annotations = SubElement(root, "annotations")
        for centre, diameter in nodules:
            annotation = SubElement(annotations, "annotation", name="nodule")
            _point(annotation, centre)
            _texts(annotation, {"value": _decimal(diameter), "software": _SOFTWARE})


def _properties(parent: Element, values: Mapping[str, Any]) -> None:
    properties = SubElement(parent, "properties")
    for name, value in values.items():
        if isinstance(value, str):  # the reference reader evaluates `value` as Python, but takes text as it is
            SubElement(properties, name).text = value
        else:
            SubElement(properties, name, value=_decimal(value) if isinstance(value, float) else str(value))


def _texts(parent: Element, texts: Mapping[str, str | None]) -> None:
    for name, text in texts.items():
        if text is not None:
            SubElement(parent, name).text = text


def _point(parent: Element, point: np.ndarray) -> None:
    SubElement(parent, "point", dict(zip("xyz", map(_decimal, point), strict=True)))


def _decimal(value: float) -> str:
    return f"{value:z.4f}"  # XML decimals have no exponent
