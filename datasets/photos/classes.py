"""Chooses which of a label file's classes are the organ to count. Where that is unclear, the user is asked."""

import logging
from collections.abc import Collection, Mapping
from difflib import get_close_matches
from enum import Enum, auto
from pathlib import Path

from synthplants.datasets.photos.messages import HOW_TO_CHOOSE
from synthplants.datasets.photos.shapes.record import UNNAMED
from synthplants.datasets.photos.titles import KINDS, LabelRequest, names_kind, spelled, words_around_kind
from synthplants.errors import SynthplantsError, suggest

# Words that say which sort of the organ it is, even after its name: apple_ripe is a fruit.
_SORTS = frozenset(
    """red green yellow brown dark light ripe unripe mature immature young old new true small medium large big
    healthy diseased damaged infected good bad visible occluded hidden partial whole full complete truncated
    left right upper lower front back fertile sterile instance mask polygon box bbox object roi outline
    id no number""".split()  # noqa: SIM905
)
# Words that make it another thing: a part of the organ, or what it is a part of. An apple tree is no fruit.
_OTHER_THINGS = KINDS | frozenset(
    """tip apex base centre center edge margin vein midrib stem stalk petiole sheath collar axil calyx scar
    spot lesion disease damage hole shadow tree trunk branch canopy plant rosette cluster bunch group row
    ear spike pot tray bin crate litter background""".split()  # noqa: SIM905
)
_SURROUNDINGS = frozenset(("soil", "weed", "ruler", "scale", "tag", "label", "marker", "card"))
# Before the organ's name, these make it unclear: one lab counts a fallen apple, and another does not.
_UNCLEAR_SORTS = frozenset("fallen dropped ground dead weed other neighbour neighbor fake false".split())  # noqa: SIM905
_MISSPELT_LIKENESS = 0.75  # by difflib: one letter in four is wrong
_NEGATIONS = frozenset(("no", "non", "not", "without"))
_log = logging.getLogger("synthplants")


class SeveralClasses(SynthplantsError):
    """The labels mark several classes, and the user must say which to count."""


class _Meaning(Enum):
    THE_ORGAN = auto()  # leaf, Leaves, leaf_2, green apple, apple_ripe
    UNCLEAR = auto()  # leaf_xyz
    RELATED = auto()  # leaf_tip, apple tree, not a leaf
    UNRELATED = auto()  # pot, ripe, 0


def choose_classes(
    place: Path, names: Mapping[str, str], used: Collection[str], wanted: LabelRequest
) -> dict[str, str]:
    """The names of the classes to count, by their ids. names: the declared ones. used: the ids that occur."""
    classes = {key: key for key in sorted(used)} | dict(names)
    if wanted.column is not None:
        return _chosen(place, classes, wanted.column)
    kind = wanted.kind or "leaf"
    meanings = {key: _meaning(name, kind) for key, name in classes.items()}
    matching = {key: name for key, name in classes.items() if meanings[key] is _Meaning.THE_ORGAN}
    present = {key: classes[key] for key in sorted(used)}
    listed = ", ".join(present.values())
    ask = f"List those to count in {HOW_TO_CHOOSE}."

    unclear = [name for key, name in present.items() if meanings[key] is _Meaning.UNCLEAR or name == UNNAMED]
    candidates = {key: name for key, name in present.items() if meanings[key] in (_Meaning.THE_ORGAN, _Meaning.UNCLEAR)}
    unknown = [name for key, name in present.items() if meanings[key] is _Meaning.UNRELATED and not _is_known(name)]
    if len(candidates) == 1 and UNNAMED not in unclear and not matching:  # leaf_blade, beside petiole
        _warn_of_unknown(place, unknown, kind)
        return candidates
    if unclear and candidates and len(present) > 1:
        raise SeveralClasses(f"{place} marks {listed}. It is unclear whether {unclear[0]} counts as {kind}. {ask}")
    if not matching.keys().isdisjoint(used):
        for name in unknown:  # in most tools each shape's class is typed anew, so an organ can go missing as `laef`
            if get_close_matches(spelled(name), set(map(spelled, matching.values())), cutoff=_MISSPELT_LIKENESS):
                raise SeveralClasses(f"{place} marks {listed}. Is {name} a misspelling? {ask}")
        _warn_of_unknown(place, unknown, kind)
        return matching
    names_another_kind = any(names_kind(name, other) for name in present.values() for other in KINDS - {kind})
    if matching and wanted.kind and (names_another_kind or not present):
        if present:
            _log.warning("%s marks %s but no %s, so every count is 0.", place, listed, kind)
        return matching
    if matching and present and not names_another_kind:
        raise SynthplantsError(f"{place} marks {listed}, and nothing as {' or '.join(matching.values())}. {ask}")
    if len(present) > 1:
        raise SeveralClasses(
            f"{place} marks several classes, and none is named {kind}: {listed}. Choose with --target (in Python, "
            f"kind=), or list those to count in {HOW_TO_CHOOSE}."
        )
    if any(meanings[key] is _Meaning.RELATED for key in present) or (wanted.kind and names_another_kind):
        raise SynthplantsError(
            f"{place} marks {listed}, not {kind}. To count them anyway, name them in {HOW_TO_CHOOSE}."
        )
    return present


def _meaning(name: str, kind: str) -> _Meaning:
    """In English the last noun says what a thing is, and the words before it say which sort."""
    if not names_kind(name, kind):
        return _Meaning.UNRELATED
    before, after = words_around_kind(name, kind)
    if _NEGATIONS.intersection(before) or "of" in before or _OTHER_THINGS.intersection(_singular(after)):
        return _Meaning.RELATED
    # tip_leaf could be a leaf's tip, but a rosette leaf or a root nodule is just what its last word says.
    if (_UNCLEAR_SORTS | _OTHER_THINGS - KINDS - {"rosette", "plant"}).intersection(_singular(before)):
        return _Meaning.UNCLEAR
    return _Meaning.THE_ORGAN if all(word in _SORTS or len(word) == 1 for word in after) else _Meaning.UNCLEAR


def _is_known(name: str) -> bool:
    """Whether it plainly names something else than the organ. Cotyledons, under any name, do not."""
    things = _OTHER_THINGS | _SURROUNDINGS
    return any(names_kind(name, thing) for thing in things) or spelled(name).removesuffix("s") in things


def _warn_of_unknown(place: Path, names: list[str], kind: str) -> None:
    if names:
        message = "%s: class %s is not counted as %s. If it should be, list all those to count in %s."
        _log.warning(message, place, ", ".join(names), kind, HOW_TO_CHOOSE)


def _singular(words: list[str]) -> list[str]:
    return [*words, *(word.removesuffix("s") for word in words)]


def _chosen(place: Path, classes: Mapping[str, str], choice: str) -> dict[str, str]:
    chosen: dict[str, str] = {}
    for part in map(str.strip, choice.split(",")):
        keys = [key for key, name in classes.items() if spelled(name) == spelled(part)] or [part]
        if keys[0] not in classes:
            raise SynthplantsError(f"{place} has no class {part}. {suggest(part, classes.values())}")
        chosen |= {key: classes[key] for key in keys}
    return chosen
