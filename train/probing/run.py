"""Runs a probe. All that can be wrong with it shows before the long work starts."""

import json
import operator
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from synthplants import __version__
from synthplants.config.composition import Folder, Overrides
from synthplants.datasets.items import ItemMaker
from synthplants.datasets.storage.paths import check_writable
from synthplants.errors import ConfigError, suggest
from synthplants.labels.objects import LESION, PLANT_KINDS
from synthplants.runtime.files import replacing
from synthplants.runtime.parsing import parse_json
from synthplants.runtime.progress import one_job, progress_bar
from synthplants.train.benchmark.plots import save_figure
from synthplants.train.probing import findings
from synthplants.train.probing.answers import Answers, Counter, Predict, answers_of, counter_of
from synthplants.train.probing.causes import find_causes
from synthplants.train.probing.picture import WORST_SHOWN, Shown, probe_figure
from synthplants.train.probing.sweeps import scores_of, sweep_of
from synthplants.train.probing.variants import Variant, Vary, entries_left_unchanged, variants_of
from synthplants.train.users_counter import as_lines

FORMAT_VERSION = 1
RESULTS_NAME, PICTURE_NAME = "results.json", "probe.png"
_KINDS_OF_ANY_PLANT = (*PLANT_KINDS, LESION)
_FEWEST_PLANTS = 2  # that give an interval
_MOST_PLANTS = 20_000  # the search for causes holds a table of plants by some thousands of patterns


def probe(
    predict: Predict,
    vary: Vary,
    overrides: Overrides = (),
    *,
    n: int = 200,
    kinds: str | Sequence[str] | None = None,
    out: Folder | None = None,
    config_dir: Folder | None = None,
) -> dict[str, Any]:
    """Shows a counter the same n plants at each value of each setting, and returns what results.json holds.

    predict: a function from a batch of images, float32 (B, 3, H, W) from 0 to 1, to their B counts, which are then
    rounded; or a `Model`, or the name or path of weights. vary: config keys, each with a list of values.
    overrides, config_dir: as for `Pipeline`. kinds: the organs that make up the true count; by default those that the
    weights count, or else the config's `kinds`, or else leaves. out: a folder for results.json and probe.png.
    """
    variants = variants_of(vary, overrides, config_dir, "pipeline")
    return run_probe(counter_of(predict), variants, as_lines(overrides), n, kinds, out)


def run_probe(
    counter: Counter,
    variants: Sequence[Variant],
    overrides: Sequence[str],
    n: int,
    kinds: str | Sequence[str] | None,
    out: Folder | None,
) -> dict[str, Any]:
    """variants: the default variety first. overrides: as the user gave them, for the results."""
    plants, counted = _checked_plants(n), _checked_kinds(kinds, counter, variants)
    folder = None if out is None else _checked_folder(Path(out).expanduser())
    variants = [variant.with_layers(ItemMaker(kinds=counted).layers) for variant in variants]
    for variant in variants:  # a counter that gives the wrong shape fails here, as does a value that cannot be drawn
        answers_of(counter, variant, counted, _FEWEST_PLANTS)
    with one_job(), progress_bar("Probing", plants * len(variants)) as advance:
        default, *varied = (answers_of(counter, variant, counted, plants, advance) for variant in variants)
    sweeps: dict[str, list[Answers]] = {}
    for answers in varied:
        sweeps.setdefault(str(answers.variant.key), []).append(answers)
    worst = {"The worst of the default variety": _worst([default])}
    if varied:
        worst["The worst of the varied settings"] = _worst(varied)
    results = {
        "probe_version": FORMAT_VERSION,
        "package_version": __version__,
        "counter": counter.name,
        "overrides": list(overrides),
        "n": plants,
        "kinds": counted,
        **_analysis(default, sweeps, counted),
        "worst": [_described(*shown) for row in worst.values() for shown in row],
        "config": default.variant.pipeline.config,
    }
    text = json.dumps(results, indent=1)
    if folder is not None:
        folder.mkdir(parents=True, exist_ok=True)
        with replacing(folder / RESULTS_NAME) as draft:
            draft.write_text(text + "\n", encoding="utf-8")
        save_figure(probe_figure(results, sweeps, worst), folder / PICTURE_NAME)
    return dict(json.loads(text))


def _analysis(default: Answers, sweeps: Mapping[str, Sequence[Answers]], kinds: Sequence[str]) -> dict[str, Any]:
    median_error = float(np.abs(default.true - np.median(default.true)).mean())
    scores = {"median_error": median_error, **scores_of(default)}
    points = {key: sweep_of(answers) for key, answers in sweeps.items()}
    causes = find_causes(default.draws, default.true, default.errors)
    sentences = [findings.about_default(scores, len(default.true), kinds)]
    for key, answers in sweeps.items():
        if len(answers) > 1 and len({own.checksum for own in answers}) == 1 == len({p["error"] for p in points[key]}):
            sentences.append(f"{key} changed no picture, so it has no effect in this config.")
            continue
        sentences.append(findings.about_sweep(key, points[key]))
        if unchanged := entries_left_unchanged([own.variant for own in answers]):
            sentences[-1] += f" It does not reach the plants of mix.{' and mix.'.join(unchanged)}."
    return {
        "findings": [*sentences, *findings.about_causes(causes)],
        "causes": [cause["key"] for cause in causes],
        "evidence": {cause["key"]: {name: cause[name] for name in cause if name != "key"} for cause in causes},
        "default": scores,
        "sweeps": points,
    }


def _worst(answers: Sequence[Answers]) -> list[Shown]:
    """Each plant at most once, in its worst variant. Plants that were always counted rightly are left out."""
    errors = np.array([own.errors for own in answers])
    plants = np.argsort(-errors.max(axis=0), kind="stable")[:WORST_SHOWN].tolist()
    return [(answers[int(errors[:, plant].argmax())], plant) for plant in plants if errors[:, plant].any()]


def _described(answers: Answers, plant: int) -> dict[str, Any]:
    variant = answers.variant
    return {
        "index": variant.index_of(plant),
        "key": variant.key,
        "value": variant.value,
        "true": int(answers.true[plant]),
        "predicted": int(answers.predicted[plant]),
    }


def _checked_plants(n: int) -> int:
    with suppress(TypeError):
        if _FEWEST_PLANTS <= operator.index(n) <= _MOST_PLANTS:
            return operator.index(n)
    raise ConfigError(f"n={n} is not allowed. Allowed: a whole number from {_FEWEST_PLANTS} to {_MOST_PLANTS:,}.")


def _checked_kinds(kinds: str | Sequence[str] | None, counter: Counter, variants: Sequence[Variant]) -> list[str]:
    chosen = kinds or counter.target or variants[0].pipeline.config.get("kinds") or "leaf"
    names = [chosen] if isinstance(chosen, str) else list(chosen)
    for variant in variants:
        known = {kind for own in variant.pipeline.kinds_by_source.values() for kind in own} | set(_KINDS_OF_ANY_PLANT)
        for name in (name for name in names if name not in known):
            if name == counter.target:
                remedy = "Choose weights and a plant that belong together, such as the weights wheat and plant=wheat."
            else:
                remedy = f"Name the organs with `kinds`. {suggest(str(name), known)}"
            raise ConfigError(f"With {variant.title}, the plant has no {name} to count. {remedy}")
    return names


def _checked_folder(out: Path) -> Path:
    """An earlier probe's files are replaced, and no one else's."""
    check_writable(out)
    if not any(os.path.lexists(out / name) for name in (RESULTS_NAME, PICTURE_NAME)):
        return out
    with suppress(OSError, ValueError, TypeError):
        if "probe_version" in parse_json((out / RESULTS_NAME).read_bytes()):
            return out
    raise ConfigError(f"{out} holds a {RESULTS_NAME} or {PICTURE_NAME} that is not a probe's. Choose another folder.")
