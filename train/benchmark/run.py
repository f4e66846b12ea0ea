"""A benchmark in a folder. Its results are saved after each seed, so that it can resume."""

import json
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

from synthplants import __version__
from synthplants.errors import ConfigError
from synthplants.runtime.files import is_draft, replacing
from synthplants.train.benchmark.experiments import Experiments, load_experiments
from synthplants.train.benchmark.report import markdown, plot
from synthplants.train.benchmark.summary import summarise
from synthplants.train.resuming import differences

FORMAT_VERSION = 1
RESULTS_NAME, PAGE_NAME = "results.json", "results.md"
_FREE_TO_CHANGE = ("out", "seeds", "device", "precision", "workers", "threads")
_LEAK = (
    "No group was given, so the photographs were split one by one. If a plant was photographed more than once, it is "
    "on both sides and the real and mixed scores are too good. Set group= to a column or pattern for the plant."
)


@dataclass(frozen=True, eq=False)
class Benchmark:
    """One that has been checked and has written nothing yet. results: the content of results.json."""

    experiments: Experiments
    results: dict[str, Any]

    def run(self) -> str:
        """Does the seeds that are left, and gives the Markdown page."""
        settings, runs = self.experiments.settings, self.results["runs"]
        out = Path(settings.out)
        try:
            out.mkdir(parents=True, exist_ok=True)
            TemporaryFile(dir=out).close()
        except OSError as error:
            raise ConfigError(f"out={out} cannot be written: {error.strerror}. Choose another folder.") from None
        for warning in self.results["warnings"]:
            print(f"synthplants: warning: {warning}", file=sys.stderr)
        if len(runs) == settings.seeds:
            self._save(out)
        for repeat in range(len(runs), settings.seeds):
            runs.append(self.experiments.run(repeat))
            self._save(out)
        return markdown(self.results)

    def _save(self, out: Path) -> None:
        self.results["summary"] = summarise(self.results["runs"])
        with replacing(out / RESULTS_NAME) as draft:
            draft.write_text(json.dumps(self.results, indent=1) + "\n", encoding="utf-8")
        (out / PAGE_NAME).write_text(markdown(self.results), encoding="utf-8", errors="replace")
        for test in self.results["summary"]:
            plot(self.results, test, out / f"{test}.png")


def prepare(config: Mapping[str, Any]) -> Benchmark:
    """Check a resolved `benchmark` config, load its photographs, and pick up the seeds that are done."""
    experiments = load_experiments(config)
    settings, photos, plants = experiments.settings, experiments.photos, experiments.plants
    results = {
        "benchmark_version": FORMAT_VERSION,
        "package_version": __version__,
        "warnings": [_LEAK] if settings.group is None else [],
        "summary": {},
        "plants": len(set(plants)),
        "photographs": {p.name: {"count": p.count, "plant": plant} for p, plant in zip(photos, plants, strict=True)},
        "shifted_photographs": {photo.name: {"count": photo.count} for photo in experiments.shifted},
        "config": json.loads(json.dumps(config)),
    }
    if settings.group is not None and len(set(plants)) == len(plants):
        results["warnings"] = [f"group={settings.group} makes each photograph a plant of its own. Check that it is so."]
    return Benchmark(experiments, {**results, "runs": _earlier_runs(Path(settings.out), results, settings.seeds)})


def _earlier_runs(out: Path, results: Mapping[str, Any], seeds: int) -> list[dict[str, Any]]:
    allowed = "Allowed: a new or empty folder, or a benchmark to resume."
    if out.exists() and not out.is_dir():
        raise ConfigError(f"out={out} is a file. {allowed}")
    if not out.exists() or all(map(is_draft, out.iterdir())):
        return []
    try:
        stored = json.loads((out / RESULTS_NAME).read_bytes())
        changed = [
            key for key in ("benchmark_version", "photographs", "shifted_photographs") if stored[key] != results[key]
        ]
        config, runs = dict(stored["config"]), list(stored["runs"])
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        raise ConfigError(f"out={out} holds other files. {allowed}") from None
    changed += differences(config, results["config"], _FREE_TO_CHANGE, str(stored.get("package_version")))
    if changed:
        raise ConfigError(f"out={out} holds a benchmark that differs in {', '.join(changed)}. Choose a new folder.")
    if len(runs) > seeds:
        raise ConfigError(f"seeds={seeds}: the benchmark in {out} has already done {len(runs)}.")
    return runs
