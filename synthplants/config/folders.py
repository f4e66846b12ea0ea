"""Our config folder and a user's: what they hold, and a Hydra loader that reads both."""

import codecs
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from hydra._internal.config_loader_impl import ConfigLoaderImpl
from hydra._internal.utils import create_config_search_path

from synthplants.config import tasks
from synthplants.config.defaults import BUILT_IN
from synthplants.config.overrides import quote_mix_names, quote_paths
from synthplants.errors import ConfigError
from synthplants.runtime.parsing import TooLarge, check_yaml

Folder = str | os.PathLike[str]
_NOT_YAML = "]"  # reading this raises an error that names its file
# A user's config for `render`, such as fitted.yaml, serves other commands too, if it sets none of render's own keys.
_RENDER_FIRST = re.compile(r"(?m)^(defaults:\s*[-\[]\s*)render(?=\s*(?:[,\]#]|$))")


def text_of(name: str, config_dir: Folder | None = None) -> str:
    """A config file's text: the user's, or else ours. name: such as task/apples.yaml."""
    own = _yaml_files(Path(config_dir)) if config_dir else {}
    return _decode(own.get(Path(name), BUILT_IN / name))


def group_options(config_dir: Folder | None = None) -> dict[str, list[str]]:
    """Each config group's options, the user's among them."""
    groups: dict[str, set[str]] = {}
    for root in [BUILT_IN] + ([Path(config_dir)] if config_dir else []):
        for file in _yaml_files(root):
            if len(file.parts) == 2 and file.stem != tasks.SUGGESTED:
                groups.setdefault(file.parent.name, set()).add(file.stem)
    return {group: sorted(names) for group, names in sorted(groups.items())}


@contextmanager
def loader_for(config_dir: Folder | None, root: str, command: str) -> Iterator[ConfigLoaderImpl]:
    search = create_config_search_path(f"file://{BUILT_IN}")
    if config_dir is None:
        yield ConfigLoaderImpl(search)
        return
    folder = Path(config_dir)
    if not folder.is_dir():
        raise ConfigError(f"The config folder {folder} does not exist.")
    # Hydra misses a `# @package` line after a byte-order mark and cannot read UTF-16: give it clean copies.
    with TemporaryDirectory(prefix="synthplants-conf-") as clean:
        refusals = {}
        for name, file in _yaml_files(folder).items():
            cleaned = Path(clean, name)
            cleaned.parent.mkdir(parents=True, exist_ok=True)
            text = _decode(file)
            try:
                check_yaml(text)
            except TooLarge as error:
                # The folder may hold other programs' YAML, so this is an error only if Hydra reads the file.
                refusals[str(cleaned)], text = f"{file}: {error}.", _NOT_YAML
            if name.with_suffix("").as_posix() == root.removesuffix(".yaml") != command:
                text = _RENDER_FIRST.sub(rf"\g<1>{command}", text)
            at_root = len(name.parts) == 1 or re.search(r"(?m)^# *@package +_global_ *$", text) is not None
            cleaned.write_text(quote_mix_names(quote_paths(text, at_root)), encoding="utf-8")
        search.prepend("user", f"file://{clean}")
        try:
            yield ConfigLoaderImpl(search)
        except ConfigError as error:
            refusal = next((message for path, message in refusals.items() if f'"{path}"' in str(error)), None)
            raise ConfigError(refusal or str(error).replace(clean, str(folder))) from None


def _yaml_files(folder: Path) -> dict[Path, Path]:
    """A config folder's files, by the relative names that Hydra looks for: it knows only `.yaml`."""
    found = (file for depth in range(3) for file in folder.glob("*/" * depth + "[!.]*.[yY]*"))
    files = sorted((f for f in found if f.suffix.lower() in (".yaml", ".yml")), key=lambda f: f.suffix == ".yaml")
    return {file.relative_to(folder).with_suffix(".yaml"): file for file in files if file.is_file()}


def _decode(file: Path) -> str:
    data = file.read_bytes()
    utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = re.sub(r"\r\n?", "\n", data.decode("utf-16" if utf16 else "utf-8-sig", errors="replace"))
    # Text pasted from a web page has no-break spaces where YAML needs plain ones.
    text = re.sub(r"(?m)^[ \xa0]*(?:-[ \xa0]+)?(?:[\w./@]+:[ \xa0]+)?", lambda m: m[0].replace("\xa0", " "), text)
    for number, line in enumerate(text.split("\n"), 1):
        # Another code page does no harm in a comment. In a value it could only be guessed.
        if "\ufffd" in re.sub(r"""^\s*#.*|\s#[^"']*$""", "", line):
            raise ConfigError(f"{file}, line {number}: not UTF-8 text. Save the file as UTF-8.")
    return text
