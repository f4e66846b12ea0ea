"""`synthplants render --from`: makes a dataset again from its manifest alone, and checks that the bytes are the same.

A manifest holds the checksum of labels.jsonl, and each line of that holds the checksums of its sample's files. So one
comparison covers every sample.
"""

import copy
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

from synthplants.config.comparing import changes
from synthplants.config.composition import Config, Folder, compose
from synthplants.config.overrides import parse, quote
from synthplants.config.trust import STORAGE_KEYS, building_only_trusted, refuse_untrusted
from synthplants.datasets.storage.generator import maker_of, same_code, same_trials
from synthplants.datasets.storage.manifest import Manifest, manifest_checksum, read_manifest, read_manifest_file
from synthplants.datasets.storage.paths import LABELS, MANIFEST, PREVIEW
from synthplants.datasets.storage.run import PLACE_KEYS, RenderRun
from synthplants.errors import ConfigError, SynthplantsError
from synthplants.pipeline import KEYS

_OTHER_MACHINE = "Another kind of CPU, or other versions of NumPy, Numba or Pillow, can change some pixels."


class Remaking:
    """Making one checks all that can be checked, and writes nothing.

    source: a manifest, or a dataset's folder. overrides: say where and how the work is done, and where the files are
    that the config names. trust: see `config.trust`. config_dir: may hold the user's own executor.
    """

    def __init__(
        self, source: Path, overrides: Sequence[str], trust: Collection[str] = (), config_dir: Folder | None = None
    ) -> None:
        source = source.expanduser()
        self._path = source / MANIFEST if source.is_dir() else source
        self._published = read_manifest(source) if source.is_dir() else read_manifest_file(source)
        self._check_published()
        stored, place = self._with_overrides(overrides, config_dir)
        self.config: Config = {**stored, "n": self._published["n"], **place}
        if (Path(str(place["out"])).expanduser() / MANIFEST).resolve() == self._path.resolve():
            raise SynthplantsError(f"out={place['out']} holds the manifest, which would be replaced. Choose another.")
        own_executor = place["executor"].get("_target_", "")  # this comes from the user, and not from the manifest
        try:
            refuse_untrusted(stored, trust)
            with building_only_trusted([*trust, own_executor]):
                self.run = RenderRun(self.config)
        except ConfigError as error:
            raise ConfigError(f"{self._path}, made by {maker_of(self._published)}: {error}") from None
        self._check_inputs()

    def warnings(self) -> list[str]:
        """Reasons to expect other bytes, which are worth knowing before a long run."""
        published, ours = self._published, self.run.manifest
        warnings = []
        if published.get("sha256") != manifest_checksum(published):
            warnings.append(f"{self._path} was altered after it was written.")
        if same_trials(published, ours) is False:
            warnings.append(f"The first samples already differ from those of {self._path}. {self._likely_cause()}")
        elif not same_code(published, ours):
            warnings.append(f"{self._makers()} The samples may differ, which is checked at the end.")
        return warnings

    def check(self) -> tuple[bool, str]:
        """Of the complete dataset: whether its samples are the published ones, and a sentence that says so."""
        made, folder = read_manifest(self.run.folder), self.run.folder
        if _checksum_of(made, LABELS) != _checksum_of(self._published, LABELS):
            return False, (
                f"The samples in {folder} are not the same bytes as those of {self._path}. {self._likely_cause()} "
                f"{folder} is a whole dataset of the same config, with a manifest of its own."
            )
        verdict = f"Checked: all {made['n']:,} samples and their labels are the same bytes as those of {self._path}."
        if _checksum_of(made, PREVIEW) != _checksum_of(self._published, PREVIEW):
            verdict += f" Only {PREVIEW}, which is no sample, is drawn differently."
        return True, verdict

    def _makers(self) -> str:
        return f"The dataset was made by {maker_of(self._published)}, and this is {maker_of(self.run.manifest)}."

    def _likely_cause(self) -> str:
        published = self._published
        if published.get("sha256") != manifest_checksum(published):
            return f"The manifest was altered after it was written. {self._makers()}"
        if same_code(published, self.run.manifest):
            return f"The code is that of {maker_of(published)}, which made the dataset. {_OTHER_MACHINE}"
        return f"{self._makers()} Install the one that made it to get the same bytes."

    def _check_published(self) -> None:
        published, config = self._published, self._published["config"]
        if not published["complete"] or _checksum_of(published, LABELS) is None:
            raise SynthplantsError(
                f"{self._path} is of an unfinished dataset, so it holds no checksums. Finish that dataset with the "
                "command that began it."
            )
        if not all(key in config for key in STORAGE_KEYS):
            raise SynthplantsError(f"{self._path} was not written by `synthplants render`, so that cannot repeat it.")
        if unknown := [key for key in config if key not in (*KEYS, *STORAGE_KEYS)]:
            raise SynthplantsError(
                f"{self._path}, made by {maker_of(published)}, has the setting {unknown[0]}, which a manifest of this "
                "version cannot have. Install the version that made it."
            )

    def _with_overrides(self, overrides: Sequence[str], config_dir: Folder | None) -> tuple[Config, Config]:
        """The manifest's config with the user's paths in it, and the settings for where and how to work."""
        stored, inputs = copy.deepcopy(self._published["config"]), self._published_inputs()
        for_place = []
        for line in overrides:
            parsed = parse(quote(line))
            key = parsed.key_or_group
            if key.partition(".")[0] in PLACE_KEYS:
                for_place.append(line)
            elif key in inputs and not parsed.is_sweep_override():
                self._set_path(stored, key, str(parsed.value()))
            else:
                allowed = ", ".join([*PLACE_KEYS, *inputs])
                raise ConfigError(f"{line} would make another dataset. With --from you may set: {allowed}.")
        place = compose("render", for_place, config_dir)
        return stored, {key: place[key] for key in PLACE_KEYS}

    def _set_path(self, config: Config, key: str, path: str) -> None:
        """key: as in the manifest's `inputs`, which leaves out the `resolved` of a mix's entry."""
        *parents, name = key.split(".")
        node: Any = config
        try:
            for parent in parents:
                node = node[parent]
                node = node.get("resolved", node)
            node[name] = path
        except (KeyError, TypeError, AttributeError):
            raise ConfigError(f"{key} cannot be set: the config in {self._path} has no such place.") from None

    def _published_inputs(self) -> dict[str, Any]:
        inputs = self._published.get("inputs")
        return inputs if isinstance(inputs, dict) else {}

    def _check_inputs(self) -> None:
        differing = [change.key for change in changes(self._published_inputs(), self.run.manifest.get("inputs", {}))]
        if differing:
            raise SynthplantsError(
                f"The dataset of {self._path} was made from other files than are now in {', '.join(differing)}. A "
                f"manifest holds only their checksum: get the files from its maker, and add {differing[0]}=PATH."
            )


def _checksum_of(manifest: Manifest, name: str) -> Any:
    listed = (span for span in manifest["files"] if isinstance(span, dict) and span.get("path") == name)
    return next((span.get("sha256") for span in listed), None)
