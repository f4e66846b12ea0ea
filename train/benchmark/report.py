"""A benchmark's results as a Markdown page."""

import re
import shlex
from collections.abc import Mapping, Sequence
from typing import Any

from synthplants.train.benchmark.counters import TrainingSet, whole_sets
from synthplants.train.benchmark.summary import METRICS, ORGAN_METRICS

CURVE_NAME = "curve.png"
_TESTS = {"held_out": "Held-out photographs", "shifted": "Second set of photographs", "synthetic": "Synthetic images"}
_BASELINES = {"training_median": "Median of the training photographs", "test_median": "Median of the test set"}


def title_of_test(test: str) -> str:
    return _TESTS.get(test) or f"{_TESTS['synthetic']} of {test.removeprefix('synthetic_')}"


def markdown(results: Mapping[str, Any]) -> str:
    blocks = ["# Real, synthetic and mixed training", _introduction(results), _provenance(results)]
    blocks += [f"**Warning:** {_escaped(warning)}" for warning in results["warnings"]]
    if results["curve"]:
        blocks += _curve_section(results["curve"])
    for test in results["summary"]:
        blocks += _test_section(results, test)
    return "\n\n".join(blocks) + "\n"


def _introduction(results: Mapping[str, Any]) -> str:
    config = results["config"]
    split = f"{results['plants']} plants, split by plant" if config["group"] else "split by photograph"
    if results["fit"] is None:
        training = f"Each counter took {config['steps']} steps of {config['batch_size']} images."
    else:
        training = f"Each counter was trained by {_code(results['fit'])}."
    further = "".join(
        f" The config {_escaped(name)} adds {_code(overrides if isinstance(overrides, str) else ' '.join(overrides))}."
        for name, overrides in config.get("synthetic", {}).items()
    )
    return (
        f"{_code(str(config['real']))}: {len(results['photographs'])} photographs, {split}. {training}{further} "
        "A cell is the mean over seeds, with Student's 95% confidence interval in brackets if there are several. "
        "DiC is the predicted count minus the true one, so |DiC| is the mean absolute error."
    )


def _provenance(results: Mapping[str, Any]) -> str:
    """What someone needs to repeat the experiment."""
    config, runs = results["config"], results["runs"]
    seeds_by_version: dict[str, list[str]] = {}
    for run in runs:
        version = results.get("versions", {}).get(str(run["seed"]), results.get("package_version"))
        seeds_by_version.setdefault(str(version), []).append(str(run["seed"]))
    made_by = "; ".join(
        f"synthplants {_escaped(version)}, {'seeds' if seeds[1:] else 'seed'} {', '.join(seeds)}"
        for version, seeds in seeds_by_version.items()
    )
    plant, scene = (str(config[group].get("_target_", "")).rpartition(".")[2] for group in ("plant", "scene"))
    task = f" for the task {_code(str(config['task']))}" if config.get("task") else ""
    mix = f", mixed with {', '.join(map(_code, config['mix']))}" if config.get("mix") else ""
    given = results.get("overrides")
    overrides = "" if given is None else f" The overrides were {_code(shlex.join(given)) if given else 'none'}."
    return (
        f"Made with {made_by}. The synthetic images{task} have the size {config['size']}, and show the plant model "
        f"{_code(plant)} in the scene {_code(scene)}{mix}.{overrides} results.json holds the whole config."
    )


def _curve_section(curves: Mapping[str, Any]) -> list[str]:
    blocks = ["## Learning curve", f"![The count error against the number of photographs]({CURVE_NAME})"]
    for test, curve in curves.items():
        rows = [["0", "", _cell(curve["synthetic"]["synthetic"])]]
        rows += [
            [f"{size:,}", _cell(real), _cell(mixed)]
            for size, real, mixed in zip(curve["sizes"], curve["real"], curve["mixed"], strict=True)
        ]
        blocks += [
            f"{title_of_test(test)}: by the means, {_worth_in_words(**curve['synthetic_worth'])}{_caution(curve)}",
            *_curve_against_guessing(curve),
            _table(["Photographs", "|DiC| of real alone", "|DiC| with synthetic"], rows),
        ]
    return blocks


def _curve_against_guessing(curve: Mapping[str, Any]) -> list[str]:
    guessing = curve["training_median"]["mean"]
    losers = ["synthetic images alone"] if curve["synthetic"]["synthetic"]["mean"] >= guessing else []
    for line, ending in (("real", "alone"), ("mixed", "with synthetic images")):
        points = zip(curve["sizes"], curve[line], strict=True)
        if sizes := [f"{size:,}" for size, error in points if error["mean"] >= guessing]:
            losers.append(f"{' or '.join(sizes)} photographs {ending}")
    if not losers:
        return []
    return [f"**These do no better than guessing the median,** whose error is {guessing:.2f}: {'; '.join(losers)}."]


def _against_guessing(summary: Mapping[str, Any], counter: TrainingSet) -> list[str]:
    """A sentence for a counter that is no better than always giving one answer."""
    error = summary[counter.name]["abs_dic"]["mean"]
    for baseline, title in _BASELINES.items():
        guessing = summary[baseline]["abs_dic"]["mean"]
        if error >= guessing and error > 0:
            verdict = "loses to" if error > guessing else "does no better than"
            return [
                f"**The counter trained on {_escaped(counter.title)} {verdict} guessing the {title.lower()}:** "
                f"its mean absolute error is {error:.2f}, against {guessing:.2f}."
            ]
    return []


def _worth_in_words(more_than: float | None, at_most: float | None) -> str:
    if at_most is None:
        return f"synthetic images alone do better than {more_than:,} labelled photographs, the most that were tried."
    if more_than is None:
        return f"synthetic images alone do no better than {at_most:,} labelled photographs, the fewest that were tried."
    return f"synthetic images alone are worth between {more_than:,} and {at_most:,} labelled photographs."


def _caution(curve: Mapping[str, Any]) -> str:
    """A sentence for a curve on which no point of real alone is clearly apart from the synthetic line."""
    synthetic = curve["synthetic"]["synthetic"]["ci95"]
    if synthetic is None:
        return " With one seed, this may be chance."
    if all(real["ci95"][0] <= synthetic[1] and synthetic[0] <= real["ci95"][1] for real in curve["real"]):
        return " Their intervals overlap at every size, so this may be chance."
    return ""


def _test_section(results: Mapping[str, Any], test: str) -> list[str]:
    summary = results["summary"][test]
    of_organs = {metric: title for metric, title in ORGAN_METRICS.items() if metric in summary["real"]}
    columns = {**METRICS, **of_organs}
    counters = {on.name: f"Trained on {_escaped(on.title)}" for on in whole_sets(results)} | _BASELINES
    rows = []
    for counter, title in counters.items():
        scores = summary[counter]
        cells = [_cell(scores[key], 0 if key == "agreement" else 2) if key in scores else "" for key in columns]
        rows.append([title, *cells, "" if counter == "real" else _cell(scores["abs_dic_minus_real"])])
    sizes = sorted({len(run["tests"][test]["true"]) for run in results["runs"]})
    size = str(sizes[0]) if len(sizes) == 1 else f"{sizes[0]} to {sizes[-1]}"
    return [
        f"## {_escaped(title_of_test(test))} ({size} for each seed)",
        *(sentence for counter in whole_sets(results) for sentence in _against_guessing(summary, counter)),
        _table(["Counter", *columns.values(), "|DiC| minus that of real"], rows),
        f"![Predicted against true counts]({test}.png)",
    ]


def _table(titles: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = ["| " + " | ".join(cells) + " |" for cells in ([*map(_escaped, titles)], *rows)]
    return "\n".join([lines[0], "|---" * len(titles) + "|", *lines[1:]])


def _cell(estimate: Mapping[str, Any], digits: int = 2) -> str:
    if estimate["mean"] is None:
        return "undefined"
    interval = "" if estimate["ci95"] is None else f" [{', '.join(f'{end:z.{digits}f}' for end in estimate['ci95'])}]"
    return f"{estimate['mean']:z.{digits}f}{interval}"


def _code(text: str) -> str:
    """Any text as a code span. CommonMark ends a span only at as many backticks in a row as began it."""
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    padding = " " if "`" in text or text != text.strip(" ") else ""  # one space is taken off each end again
    return f"{fence}{padding}{_printable(text)}{padding}{fence}"


def _escaped(text: str) -> str:
    """Any text, such as a regular expression, so that Markdown shows it as it is within a line."""
    return re.sub(r"[\\`*_\[\]<>|&~$]", r"\\\g<0>", _printable(text))


def _printable(text: str) -> str:
    """With line breaks, other control characters and bytes that are not valid text written as Python escapes."""
    return "".join(character if character.isprintable() else ascii(character)[1:-1] for character in text)
