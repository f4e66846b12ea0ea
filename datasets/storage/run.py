"""One run of `synthplants render`: begins, resumes or extends a dataset, or does one shard of that."""

import json
import logging
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

from synthplants.config.building import build, target_of
from synthplants.config.comparing import changes
from synthplants.config.composition import Config
from synthplants.config.mixing import MAIN, entry_configs, resolve_mix
from synthplants.config.settings import rules_of
from synthplants.core.limits import MAX_SAMPLES
from synthplants.core.plant import facts_of
from synthplants.datasets.storage.generator import (
    generator_fingerprint,
    maker_of,
    same_code,
    same_trials,
    trials_checksum,
)
from synthplants.datasets.storage.inputs import changes_beside_paths, fingerprints
from synthplants.datasets.storage.job import Job, RenderSettings
from synthplants.datasets.storage.journal import Journals, all_begun, new_journal
from synthplants.datasets.storage.locks import FolderLock
from synthplants.datasets.storage.manifest import Manifest, new_manifest, read_manifest, write_manifest
from synthplants.datasets.storage.paths import LABELS, MANIFEST, check_writable, contents, refuse_occupied
from synthplants.datasets.storage.reader import LAYOUTS
from synthplants.datasets.storage.records import store_records
from synthplants.datasets.storage.verify import MISSING, find_problems
from synthplants.datasets.storage.writer import seal, stored_previews
from synthplants.errors import ConfigError, SynthplantsError
from synthplants.labels.sheets import SHOWN, Shown, shown
from synthplants.pipeline import KEYS, Pipeline
from synthplants.runtime.files import replacing, writing_to
from synthplants.runtime.progress import progress_bar

PLACE_KEYS = ("out", "workers", "shard", "executor")  # where and how the work is done leaves no trace in the dataset
_TASK_BYTES = 2 << 20  # about how much a worker sends back at a time
_MOST_IN_TASK = 32
_FEWEST_TASKS = 16  # so that a small dataset is shared among workers too
_log = logging.getLogger("synthplants")


class RenderRun:
    """Making one checks all that can be checked, and writes nothing. config: conf/render.yaml, resolved.

    manifest: that of the dataset which it is to make, before the dataset's files are listed in it.
    """

    def __init__(self, config: Config) -> None:
        config = resolve_mix(config)
        own = {key: value for key, value in config.items() if key not in KEYS}
        self.settings: RenderSettings = build(RenderSettings, own)
        self.folder = Path(self.settings.out).expanduser()
        file_format, executor = self.settings.format, self.settings.executor
        for group, thing, names in (("format", file_format, "layout block encode"), ("executor", executor, "map")):
            for name in names.split():
                if not hasattr(thing, name):
                    raise ConfigError(f"{group}._target_={config[group]['_target_']} lacks `{name}`.")
        recorded = {key: config[key] for key in (*KEYS, *rules_of(RenderSettings)) if key in config}
        for key in ("n", *PLACE_KEYS):
            del recorded[key]
        self._job = Job(recorded, self.settings.n, fingerprints(recorded), generator_fingerprint(recorded))
        self.manifest = new_manifest(recorded, self.settings.n, file_format.layout, file_format.block)
        self.pipeline = self._job.tools()[0]
        self.manifest.update(_recorded_kinds(self.pipeline))
        if self._job.inputs:
            self.manifest["inputs"] = self._job.inputs
        check_writable(self.folder)
        if hasattr(executor, "check"):
            executor.check()
        # Some settings fail only in use, such as a layer that the species lacks.
        firsts = map(self.pipeline.schedule.first_sample_of, self.pipeline.sources)
        endless = replace(self._job, n=MAX_SAMPLES)  # a format may write the last sample in its own way
        trials = [trial for index in firsts for trial in endless(range(index, index + 1))]
        self.manifest["generator"] = {"code": self._job.generator, "trials": trials_checksum(trials)}
        self._warn_of_mixing(self._existing())
        self.has_trays = any("plants" in json.loads(trial.labels)["traits"] for trial in trials)
        sample_bytes = max(len(trial.labels) + sum(len(data) for _, data, _ in trial.pieces) for trial in trials)
        self._task_size = min(_TASK_BYTES // sample_bytes, _MOST_IN_TASK)

    def execute(self) -> tuple[int, bool]:
        """How many samples it rendered, and whether the dataset is now complete."""
        samples = self.settings.own_samples()
        with writing_to(self.folder), closing(FolderLock(self.folder)) as lock:
            lock.claim(samples if self.settings.shard else None)
            if not self._begin(lock):
                return 0, True
            journal = new_journal(lock.work, samples)
            journal.touch()
            lock.end_turn()
            gaps = Journals(lock.work, samples).missing(self.folder, self.manifest["block"])
            self._render(gaps, journal, len(samples))
            lock.take_turn()
            # While another shard runs, finishing is left to it.
            return sum(map(len, gaps)), lock.try_claim() and self._finish(lock)

    def _existing(self) -> Manifest | None:
        """The manifest in the folder, if this run may continue that dataset; None if the folder is free."""
        found = next(contents(self.folder), None) if self.folder.is_dir() else None
        if not (self.folder / MANIFEST).exists():
            refuse_occupied(self.folder, found)
            return None
        try:
            old = read_manifest(self.folder)
        except SynthplantsError as error:
            raise SynthplantsError(f"out={self.folder} holds other files. {error}") from None
        difference = next(changes_beside_paths(old["config"], self.manifest["config"], self._job.inputs), None)
        if old.get("package_version") != self.manifest["package_version"]:
            reason = f"made by {maker_of(old)}, whose images may differ from this version's"
        elif difference:
            reason = f"with a different config: {difference}"
        elif same_code(old, self.manifest) is False:
            reason = f"made by {maker_of(old)}, and this is other code: {maker_of(self.manifest)}"
        elif old.get("inputs", {}) != self._job.inputs:
            stored = old["inputs"] if isinstance(old.get("inputs"), dict) else {}
            settings = [change.key for change in changes(stored, self._job.inputs)]
            reason = f"made from other files than are now in {', '.join(settings)}"
        elif old["n"] > self.settings.n:
            reason = f"with n={old['n']}, which can grow but not shrink to n={self.settings.n}"
        else:
            return old
        raise SynthplantsError(f"out={self.folder} holds a dataset {reason}. Choose another folder.")

    def _warn_of_mixing(self, old: Manifest | None) -> None:
        """These are no refusals, since the shards of one dataset may run on machines of several kinds."""
        if old is None:
            return
        if same_code(old, self.manifest) is None:
            _log.warning(
                "synthplants: the dataset in %s was begun by %s, which recorded no fingerprint of its code. "
                "Samples that are added now may come from another generator.",
                self.folder,
                maker_of(old),
            )
        elif not same_trials(old, self.manifest):
            _log.warning(
                "synthplants: the first samples of %s come out differently here than where it was begun, though the "
                "code of synthplants is the same. Another kind of CPU, other versions of the libraries, or a change in "
                "code of your own can do that. Samples that are added now will differ in the same way.",
                self.folder,
            )

    def _begin(self, lock: FolderLock) -> bool:
        """Mark the dataset unfinished; False if there is nothing to do."""
        old = self._existing()
        if old is not None and "generator" not in old:
            del self.manifest["generator"]  # nothing tells what made the samples that are there
        elif old is not None:
            self.manifest["generator"] = old["generator"]
        if old is not None and old["complete"]:
            # Missing files are made again. A changed or added one may be someone's work, so it stops the run.
            lost, changed = False, None
            with progress_bar("Checking the stored samples", old["n"], only_lines=True) as advance:
                for problem in find_problems(self.folder, old, advance):
                    if problem.fault != MISSING:
                        changed = problem
                        break
                    lost = True
            if changed or not (lost or old["n"] < self.settings.n):
                if lock.try_claim():
                    lock.remove_work()
                if changed:
                    remedy = "Restore it" if changed.path == MANIFEST else "Remove that file and run this again"
                    raise SynthplantsError(f"In out={self.folder}, {changed}. {remedy}, or choose another folder.")
                return False
        if old is None or old["complete"] or old["n"] < self.settings.n:
            write_manifest(self.folder, self.manifest, lock.work)
        if old is not None and (self.folder / LABELS).exists():
            (self.folder / LABELS).rename(new_journal(lock.work, range(old["n"])))
        return True

    def _render(self, gaps: list[range], journal: Path, total: int) -> None:
        missing = sum(map(len, gaps))
        if not missing:
            return
        size = max(min(self._task_size, missing // _FEWEST_TASKS), 1)
        tasks = (gap[start : start + size] for gap in gaps for start in range(0, len(gap), size))
        results = iter(self.settings.executor.map(self._job, tasks))
        try:
            first = list(islice(results, 1))  # workers are forked before the progress bar starts its thread
            with (
                writing_to(journal),
                open(journal, "ab") as file,
                progress_bar("Rendering", total, total - missing) as advance,
            ):
                for line in store_records(self.folder, chain.from_iterable(chain(first, results))):
                    file.write(line)
                    file.flush()
                    advance()
        finally:
            if hasattr(results, "close"):
                results.close()
        try:
            self._job.check_inputs("The files in {} changed during this run. Restore them, or choose another folder.")
        except SynthplantsError:
            journal.write_bytes(b"")  # any of its samples may show the wrong picture
            raise

    def _finish(self, lock: FolderLock) -> bool:
        manifest = {**self.manifest, "n": read_manifest(self.folder)["n"]}  # another shard may have raised n
        if not all_begun(lock.work, manifest["n"]):
            return False
        journals = Journals(lock.work, range(manifest["n"]))
        if not journals.whole():
            return False
        with replacing(self.folder / LABELS, drafts=lock.work) as draft, open(draft, "wb") as file:
            file.writelines(journals.lines())
        seal(self.folder, manifest, self._previews(manifest), lock.work)
        lock.remove_work()
        return True

    def _previews(self, manifest: Manifest) -> Iterator[Shown]:
        if manifest["layout"] in LAYOUTS:
            return stored_previews(self.folder, manifest)
        samples = map(self.pipeline.sample, range(min(SHOWN, manifest["n"])))
        return map(shown, samples)


def _recorded_kinds(pipeline: Pipeline) -> Manifest:
    """The manifest's `kinds`, which give exports their class ids, `species_names`, and what a mix's sources count."""
    config = pipeline.config
    entries = entry_configs(config)
    kinds: list[str] = []
    for source, own in {MAIN: config, **entries}.items():
        declared = facts_of(target_of(own["plant"], "plant")).kinds
        kinds += declared
        kinds += (kind for other in pipeline.species_by_source[source][1:] for kind in facts_of(other).kinds)
        if entries and not declared:
            kinds += (group.kind for group in pipeline.plant(pipeline.schedule.first_sample_of(source)).organs)
    recorded: Manifest = {"kinds": list(dict.fromkeys(kinds))} if kinds else {}
    recorded["species_names"] = pipeline.species_names
    if entries:
        recorded["sources"] = {source: list(counted) for source, counted in pipeline.kinds_by_source.items()}
    return recorded
