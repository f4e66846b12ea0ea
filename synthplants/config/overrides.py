"""Makes what a user typed mean to Hydra what it meant to the user."""

import itertools
import math
import re
from collections.abc import Sequence

import yaml
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override, Quote, QuotedString, RangeSweep
from hydra.errors import HydraException

from synthplants.config.distributions import CALL
from synthplants.errors import ConfigError
from synthplants.runtime.parsing import MAX_YAML_DEPTH, too_deep

# The commands' own paths and names. Read as numbers, 2024_06_01 would become 20240601, and 2024.10 would lose its 0.
TEXT_KEYS = (
    "beside",
    "column",
    "compare",
    "config_dir",
    "group",
    "init",
    "labels",
    "out",
    "real",
    "shifted",
    "shifted_column",
    "shifted_labels",
    "target",
    "warm_start",
)
# Settings of a plant, scene or camera that name the user's files, at any depth. Their parsers use `paths.user_path`.
FILE_KEYS = ("backgrounds", "calibration", "leaf_pictures")
MAX_SWEEP_JOBS = 1_000  # every job's config is composed and checked before the first one runs
_JOB_NUMBER = re.compile(r"\$\{hydra[:.]job\.num\}")  # as Hydra's own launchers spell it
_SHOWN_LETTERS = 60
_SWEEP_FUNCTIONS = ("choice", "range", "glob", "sort", "shuffle", "int", "float", "str", "bool")
_UNUSUAL = re.compile(r"[^\x20-\x7e]|[=()~#&!;^]")  # beside these, a comma is part of the value
_RETYPING_TAGS = {f"tag:yaml.org,2002:{name}" for name in ("bool", "float", "int", "null", "timestamp")}
_NUMBER_IN_YAML = r"[-+.]?\d[\w.:+-]*"


def quote(line: str) -> str:
    """Quote values that Hydra's grammar would refuse or change: distributions, and paths."""
    key, equals, value = line.partition("=")
    call = CALL.fullmatch(value)
    if not equals or value[:1] in ("'", '"', "") or (call is not None and call[1] in _SWEEP_FUNCTIONS):
        return line
    name = key.lstrip("+")
    if (name in TEXT_KEYS or name.endswith(tuple(f".{key}" for key in FILE_KEYS))) and "\\," not in value:
        whole = _UNUSUAL.search(value) or re.search(r"[\[{]", value)
        return f"{key}=" + ",".join(map(_as_typed, [value] if whole else value.split(",")))
    if value[0] in "[{":
        return line
    if call is not None:  # one distribution, or a sweep over several
        return f"{key}=" + ",".join(f"'{part}'" for part in re.split(r"(?<=\))\s*,", value))
    if _UNUSUAL.search(value) and "'" not in value and "${" not in value:
        return f"{key}='{value}'"
    return line


def quote_paths(text: str, at_root: bool) -> str:
    """A YAML file, with quotes round the paths that look like numbers. at_root: its keys are a command's own."""
    keys = "|".join([*(f" *{key}" for key in FILE_KEYS), *(TEXT_KEYS if at_root else ())])
    return re.sub(rf"(?m)^((?:{keys}): +)({_NUMBER_IN_YAML})(?= *$| +#)", r"\1'\2'", text)


def quote_mix_names(text: str) -> str:
    """A YAML file, with quotes round the names of its mix's entries, so that `2024.10` and `no` stay as typed."""
    try:
        root = yaml.compose(text, yaml.SafeLoader)
    except (yaml.YAMLError, RecursionError):
        return text  # Hydra reports it
    mixes = [value for key, value in _pairs(root) if key.value in ("mix", "synthetic")]
    names = {key.start_mark.index: key for mix in mixes for key, _ in _pairs(mix) if key.tag in _RETYPING_TAGS}
    for start, key in sorted(names.items(), reverse=True):
        text = f"{text[:start]}'{key.value}'{text[key.end_mark.index :]}"
    return text


def _pairs(node: yaml.Node | None) -> list[tuple[yaml.Node, yaml.Node]]:
    return node.value if isinstance(node, yaml.MappingNode) else []


def parse(line: str) -> Override:
    if _depth(line) > MAX_YAML_DEPTH:
        raise ConfigError(f"{line[:_SHOWN_LETTERS]}...: {too_deep(MAX_YAML_DEPTH)}.")
    try:
        return OverridesParser.create().parse_overrides([line])[0]
    except HydraException:
        advice = "Write KEY=VALUE, such as size=256 or plant=rosette."
        if "overrides" in line:
            advice = 'Put each override of an entry in double quotes: {overrides:["plant=wheat"],share:0.25}.'
        raise ConfigError(f"Cannot read {line!r}. {advice}") from None


def key_of(line: str) -> tuple[str, ...]:
    """The names in an override's dotted key."""
    return tuple(line.partition("=")[0].lstrip("+~").split("."))


def expand_sweep(overrides: Sequence[str]) -> list[tuple[list[str], list[str]]]:
    """Each job of a multirun: its overrides, and those of them that the sweep varies.

    `${hydra:job.num}` in an override becomes the job's number, from 0.
    """
    axes: list[list[tuple[str, bool]]] = []
    for line in map(quote, overrides):
        parsed = parse(line)
        if not parsed.is_sweep_override():
            axes.append([(line, False)])
            continue
        values = _swept_values(line, parsed, MAX_SWEEP_JOBS // math.prod(map(len, axes)))
        axes.append([(f"{parsed.get_key_element()}={value}", True) for value in values])
    return [
        ([_JOB_NUMBER.sub(str(number), line) for line, _ in job], [line for line, swept in job if swept])
        for number, job in enumerate(itertools.product(*axes))
    ]


def _swept_values(line: str, parsed: Override, most: int) -> list[str]:
    """most: how many values this override may have, given the overrides before it."""
    sweep = parsed.value()
    try:
        # A range is counted first, since Hydra lists all of a shuffled one before it gives a value.
        counted = sweep.range() if isinstance(sweep, RangeSweep) else parsed.sweep_iterator()
        count = len(list(itertools.islice(counted, most + 1)))
    except (HydraException, ValueError, ArithmeticError):  # such as a step of 0, or of nan
        raise ConfigError(f"{line} cannot be swept. List the values: a,b,c or range(1,4).") from None
    if not count:
        raise ConfigError(f"{line} has no values, so the sweep has no jobs. A range leaves out its end.")
    if count > most:
        raise ConfigError(
            f"With {line[:_SHOWN_LETTERS]}, the sweep is past the limit of {MAX_SWEEP_JOBS:,} jobs. Split it, or "
            "write a range as [low,high] to draw a value for each sample of one job."
        )
    return list(parsed.sweep_string_iterator())


def _depth(line: str) -> int:
    """How deep an override's value lies in the config: the dots in its key, and the brackets open at once."""
    key, _, value = line.partition("=")
    steps = ((letter in "([{") - (letter in ")]}") for letter in value)
    return key.count(".") + max(itertools.accumulate(steps, lambda depth, step: max(depth + step, 0), initial=0))


def _as_typed(value: str) -> str:
    """Quoted only if it must be, since the folders of a sweep are named for their overrides."""
    try:
        parsed = parse(f"key={value}")
        read = None if parsed.is_sweep_override() else parsed.value()
    except ConfigError:
        read = None
    if value == "null" or (type(read) in (str, int, float) and str(read) == value):
        return value
    return QuotedString(value, Quote.single).with_quotes()
