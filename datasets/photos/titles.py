"""What a column's title, or a class's name, says that it holds."""

import re
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache

from synthplants.datasets.photos.text import fold


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


KINDS = _set("leaf leaflet nodule fruit flower spikelet node pod grain floret awn root bud tiller seed")
_SYNONYMS = {"apple": "fruit", "blossom": "flower", "kernel": "grain", "blatt": "leaf"}
_LEAVES = _set("leaves blätter blaetter feuilles hojas folhas foglie bladeren liście листья листьев 葉数 叶片数 叶数")
_COUNT = _set("count counts anzahl zahl aantal antal conteo contagem cantidad quantity qty количество 数 数量")
_NUMBER = _set("n no nr nb num number total nombre número numero")  # alone, these may number the rows
_FILLERS = _set("of de der di the")
_TRUE = _set("true truth ground gt manual actual observed hand")
_PREDICTED = _set("predicted prediction predictions pred estimate estimated")
_ROLES_ALONE = _set("true truth predicted prediction predictions pred")  # gt alone may be a genotype
_MEASURES = _set(
    "area pixel pixels px length width height size diameter radius perimeter angle weight mass biomass volume "
    "mm cm mg percent ratio score confidence error sd std fläche flaeche länge gewicht surface"
)
_DESIGN = _set(
    "id index tray pot plant plot block row col column position pos x y cell bench shelf rep replicate batch "
    "genotype line accession treatment group day days date time week age das dag camera frame fold split"
)
_VOCABULARY = (
    *(word + ending for word in (*KINDS, *_SYNONYMS) for ending in ("", "s")),
    *_LEAVES | _COUNT | _NUMBER | _FILLERS | _TRUE | _PREDICTED | _MEASURES | _DESIGN,
)
# Titles of a column or attribute that holds classes, the likeliest first.
CLASS_TITLES = (
    *("kind", "class", "category", "class name", "category name", "label name", "label", "labels"),
    *("class id", "category id", "label id", "cls", "classes", "type", "object", "name"),
)
_LONGEST_WORD = 40  # letters; a longer one is not searched for words run together


@dataclass(frozen=True)
class LabelRequest:
    """Which labels to read.

    kind: the organ. None takes leaves, or the only other kind that the labels give. column: the user's
    choice of a column, by title or number from 1, or of classes, by name or number with commas between.
    """

    kind: str | None = None
    column: str | None = None
    predicted: bool = False


class Fit(IntEnum):
    """How surely a title is that of the wanted count. The examples are for true counts of leaves."""

    SOMETHING_ELSE = 0  # leaf_area, pixel_count, tray, nodule_count
    UNKNOWN = 1  # LN, predicted
    SOME_COUNT = 2  # count_anna
    QUALIFIED = 3  # rosette_leaf_count, true leaves
    PLAIN = 4  # count
    KIND = 5  # leaf_count, Leaves, no. of leaves
    ROLE = 6  # true, manual count


def fit_of(title: str, kind: str, predicted: bool = False) -> Fit:
    words = _words(title)
    own_role, other_role = (_PREDICTED, _TRUE) if predicted else (_TRUE, _PREDICTED)
    names_the_kind = names_kind(title, kind)
    counts_the_kind = names_the_kind and bool(words & (_COUNT | _NUMBER))
    rest = words - _words(kind) - _COUNT - _NUMBER - _FILLERS
    if rest & _MEASURES or (rest & (KINDS | _DESIGN) and not counts_the_kind):
        return Fit.SOMETHING_ELSE
    if {"true", "leaf"} <= words and counts_the_kind:  # true leaves are those after the cotyledons
        return Fit.QUALIFIED
    if rest & other_role:
        return Fit.UNKNOWN
    if rest and rest <= own_role and (counts_the_kind or words & (_COUNT | _ROLES_ALONE)):
        return Fit.ROLE
    if counts_the_kind:
        return Fit.QUALIFIED if rest else Fit.KIND
    if words & _COUNT:
        return Fit.SOME_COUNT if rest else Fit.PLAIN
    return Fit.UNKNOWN


def names_kind(title: str, kind: str) -> bool:
    own = _words(kind) - _COUNT
    return bool(own) and own <= _words(title)


def words_around_kind(name: str, kind: str) -> tuple[list[str], list[str]]:
    """The other words in a name that names the kind: those before the kind's last word, and those after it."""
    own = _words(kind) | _COUNT
    words = written_words(name)
    last = max(k for k, word in enumerate(words) if _words(word) & own)
    others = [sorted(_words(word) - own) for word in words]
    return sum(others[:last], []), sum(others[last:], [])


def kinds_counted(titles: list[str]) -> list[str]:
    """The known kinds that have a count among these titles."""
    return [
        kind
        for kind in sorted(KINDS)
        if any(names_kind(title, kind) and _counts_either_role(title, kind) for title in titles)
    ]


def _counts_either_role(title: str, kind: str) -> bool:
    return max(fit_of(title, kind, predicted) for predicted in (False, True)) >= Fit.QUALIFIED


def spelled(title: str) -> str:
    """One spelling for Leaf Count, leaf_count and leafcount."""
    return re.sub(r"[\W_]+", "", fold(title))


def written_words(title: str) -> list[str]:
    spaced = fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title)).replace("#", " number ")
    return re.findall(r"[^\W\d_]+", spaced)


@lru_cache(maxsize=4096)
def _words(title: str) -> frozenset[str]:
    """In the singular: leaves are a leaf and a count. Digits, and whatever follows `per`, are left out."""
    written = written_words(title)
    if "per" in written:
        written = written[: written.index("per")]
    words: set[str] = set()
    for word in (part for whole in written for part in _parts(whole) or [whole]):
        singular = _SYNONYMS.get(word.removesuffix("s"), word.removesuffix("s"))
        if word in _LEAVES:
            words |= {"leaf", "count"}
        elif singular in KINDS:
            words |= {singular, "count"} if word.endswith("s") else {singular}
        else:
            words.add(word)
    return frozenset(words)


@lru_cache(maxsize=4096)
def _parts(word: str) -> tuple[str, ...]:
    """The known words that were run together in it, as in numberofleaves; none if it is not made of such."""
    if word in _VOCABULARY:
        return (word,)
    for end in range(len(word) - 1, 0, -1) if len(word) <= _LONGEST_WORD else ():
        if word[:end] in _VOCABULARY and (rest := _parts(word[end:])):
            return word[:end], *rest
    return ()
