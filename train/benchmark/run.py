"""A comparison in a folder. Its results are saved after each seed, so that it can resume."""

import json
import logging
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

from synthplants import __version__
from synthplants.errors import ConfigError, SynthplantsError
from synthplants.runtime.files import is_draft, replacing
from synthplants.runtime.parsing import parse_json
from synthplants.train.benchmark.curve import learning_curves
from synthplants.train.benchmark.experiments import Experiments
from synthplants.train.benchmark.plots import curve_figure, save_figure, scatter_figure
from synthplants.train.benchmark.report import CURVE_NAME, markdown
from synthplants.train.benchmark.summary import summarise
from synthplants.train.resuming import differences, photos_checksum

FORMAT_VERSION = 1
RESULTS_NAME, PAGE_NAME = "results.json", "results.md"
_FREE_TO_CHANGE = ("out", "seeds", "device", "precision", "workers", "threads")
_MUST_BE_EQUAL = ("benchmark_version", "photographs", "shifted_photographs", "real_sizes")
# Format 1 gained these keys after its release. Results that lack them are read with these values.
_ADDED_KEYS: dict[str, Any] = {
    "real_sizes": [],
    "synthetic_configs": {},
    "fit": None,
    "photographs_checksum": None,
    "versions": {},
}
_NO_GROUP = (
    "No group was given, so the photographs were split one by one. If a plant was photographed more than once, it is "
    "on both sides and the real and mixed scores are too good. Set group= to a column or pattern for the plant."
)
_log = logging.getLogger("synthplants")


@dataclass(frozen=True, eq=False)
class Comparison:
    """One that has been checked and has written nothing yet.

    out: None writes nothing. results: the content of results.json, with the seeds that are done.
    """

    experiments: Experiments
    out: Path | None
    results: dict[str, Any]

    def run(self) -> dict[str, Any]:
        """Does the seeds that are left, and gives the results."""
        seeds, runs = self.experiments.settings.seeds, self.results["runs"]
        if self.out is not None:
            _make_folder(self.out)
        for warning in self.results["warnings"]:
            print(f"synthplants: warning: {warning}", file=sys.stderr)
        if len(runs) == seeds:
            self._summarise_and_save()
        for repeat in range(len(runs), seeds):
            runs.append(self.experiments.run(repeat))
            self.results["versions"][str(runs[-1]["seed"])] = __version__
            self._summarise_and_save()
        return self.results

    def _summarise_and_save(self) -> None:
        results, out = self.results, self.out
        results["summary"] = summarise(results["runs"])
        results["curve"] = learning_curves(results)
        if out is None:
            return
        for name, text in ((RESULTS_NAME, json.dumps(results, indent=1) + "\n"), (PAGE_NAME, markdown(results))):
            with replacing(out / name) as draft:
                draft.write_text(text, encoding="utf-8")
        for test in results["summary"]:
            save_figure(scatter_figure(results, test), out / f"{test}.png")
        if results["curve"]:
            save_figure(curve_figure(results["curve"]), out / CURVE_NAME)


def prepare(experiments: Experiments, overrides: Sequence[str], fit_name: str | None = None) -> Comparison:
    """Picks up the seeds that `out` already holds.

    overrides: as the user gave them, for the report. fit_name: of the user's function; None for our own networks.
    """
    settings, photos, plants = experiments.settings, experiments.photos, experiments.plants
    results = {
        "benchmark_version": FORMAT_VERSION,
        "package_version": __version__,
        "versions": {},  # of the package that ran each seed, since a later one may resume
        "overrides": list(overrides),
        "fit": fit_name,
        "warnings": _split_warnings(settings.group, plants),
        "summary": {},
        "curve": {},
        "real_sizes": settings.real_sizes,
        "plants": len(set(plants)),
        "photographs": {p.name: {"count": p.count, "plant": plant} for p, plant in zip(photos, plants, strict=True)},
        "shifted_photographs": {photo.name: {"count": photo.count} for photo in experiments.shifted},
        "photographs_checksum": photos_checksum([*photos, *experiments.shifted]),
        "config": experiments.config,
        "synthetic_configs": experiments.further_configs,
        "runs": [],
    }
    folder, plain = None if settings.out is None else Path(settings.out), json.loads(json.dumps(results))
    stored = None if folder is None else _stored_results(folder)
    return Comparison(experiments, folder, plain if stored is None else _resumed(stored, plain, str(folder)))


def _split_warnings(group: str | None, plants: list[str]) -> list[str]:
    if group is None:
        return [_NO_GROUP]
    if len(set(plants)) == len(plants):
        return [f"group={group} makes each photograph a plant of its own. Check that it is so."]
    return []


def _make_folder(out: Path) -> None:
    try:
        out.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=out).close()
    except OSError as error:
        raise ConfigError(f"out={out} cannot be written: {error.strerror}. Choose another folder.") from None


def _stored_results(out: Path) -> dict[str, Any] | None:
    """None for a new or empty folder."""
    allowed = "Allowed: a new or empty folder, or a benchmark to resume."
    if out.exists() and not out.is_dir():
        raise ConfigError(f"out={out} is a file. {allowed}")
    if not out.exists() or all(map(is_draft, out.iterdir())):
        return None
    if not (out / RESULTS_NAME).is_file():
        raise ConfigError(f"out={out} holds other files. {allowed}")
    try:
        stored = {**_ADDED_KEYS, **parse_json((out / RESULTS_NAME).read_bytes())}
        if stored["benchmark_version"] > FORMAT_VERSION:
            raise ConfigError(f"out={out} holds a benchmark of a later version. Upgrade synthplants to resume it.")
        summarise(stored["runs"])  # fails if a seed's results are incomplete
        return stored | {key: dict(stored[key]) for key in ("config", "synthetic_configs", "versions")}
    except ConfigError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, SynthplantsError):
        raise ConfigError(
            f"out={out} holds other files: its {RESULTS_NAME} is damaged, or is not a benchmark's. {allowed}"
        ) from None


def _resumed(stored: Mapping[str, Any], wanted: Mapping[str, Any], out: str) -> dict[str, Any]:
    """The wanted results with the stored seeds, if both are of the same experiment."""
    if (stored["fit"] is None) != (wanted["fit"] is None):
        maker = "synthplants benchmark" if stored["fit"] is None else "compare"
        raise ConfigError(f"out={out} holds the results of another counter, from {maker}. Choose a new folder.")
    if changed := _changed_keys(stored, wanted):
        raise ConfigError(f"out={out} holds a benchmark that differs in {', '.join(changed)}. Choose a new folder.")
    done, seeds = len(stored["runs"]), wanted["config"]["seeds"]
    if done > seeds:
        raise ConfigError(f"seeds={seeds}: the benchmark in {out} has already done {done}.")
    if stored["fit"] is not None:  # nothing tells whether the user's code is still the same
        _log.warning(
            "%s holds %d of %d seeds, trained by the function %s. They are kept. Another counter needs a new out.",
            out,
            done,
            seeds,
            stored["fit"],
        )
    versions = {str(run.get("seed")): stored.get("package_version") for run in stored["runs"]} | stored["versions"]
    return {**wanted, "fit": stored["fit"], "runs": stored["runs"], "versions": versions}


def _changed_keys(stored: Mapping[str, Any], wanted: Mapping[str, Any]) -> list[str]:
    version = str(stored.get("package_version"))

    def of_configs(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[str]:
        # `differences` passes over a key that one side lacks, so the names of entries are compared here.
        entries = [key for key in ("mix", "synthetic") if set(old.get(key) or ()) != set(new.get(key) or ())]
        return entries + differences(old, new, (*_FREE_TO_CHANGE, "real_sizes"), version)

    changed = [key for key in _MUST_BE_EQUAL if stored.get(key) != wanted[key]]
    changed += of_configs(stored["config"], wanted["config"])
    if not changed and stored["photographs_checksum"] not in (None, wanted["photographs_checksum"]):
        changed.append("the photographs' pixels, masks or boxes")
    if not changed:
        for name, config in wanted["synthetic_configs"].items():
            changed += [f"{key} of synthetic.{name}" for key in of_configs(stored["synthetic_configs"][name], config)]
    return changed
