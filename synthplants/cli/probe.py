"""`synthplants probe`."""

import argparse
import re
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from synthplants.cli.options import command_parser
from synthplants.cli.photos import WEIGHTS_HELP
from synthplants.errors import ConfigError

_EXAMPLE = """probe plant=arabidopsis --vary camera.effects.blur=0,0.5,1,2 --vary scene=soil,moss --out runs/probe
probe plant=wheat --weights wheat --vary plant.nod=0,60,120,180 -n 100 --out runs/ears"""
_DETAILS = """Shows the counter the same plants at each value of each --vary, and ranks the drawn settings by how much
of its error they explain. Writes results.json and probe.png.
For a counter of your own, call synthplants.train.probe from Python."""
_LINE_WIDTH = 100
_TOKEN = re.compile(r"""'[^']*'|"[^"]*"|.""")  # a quoted text, or one character


def main(argv: Sequence[str]) -> int:
    args = _parser().parse_intermixed_args(argv)
    vary = _values_by_key(args.vary)

    from synthplants.inference.model import DEFAULT_MODEL
    from synthplants.runtime.heap import keep_freed_memory
    from synthplants.train.probing.answers import counter_of
    from synthplants.train.probing.run import PICTURE_NAME, RESULTS_NAME, run_probe
    from synthplants.train.probing.variants import variants_of

    keep_freed_memory()
    variants = variants_of(vary, args.overrides, args.config_dir, args.config_name)
    counter = counter_of(args.weights or DEFAULT_MODEL, args.device)
    results = run_probe(counter, variants, args.overrides, args.n, None, args.out)
    print(f"Results: {args.out / RESULTS_NAME}\nPicture: {args.out / PICTURE_NAME}")
    for finding in results["findings"]:
        print(f"\n{textwrap.fill(finding, _LINE_WIDTH, break_long_words=False, break_on_hyphens=False)}")
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = command_parser("probe", _EXAMPLE, _DETAILS)
    parser.add_argument("overrides", nargs="*", metavar="KEY=VALUE", help="the config, as for `synthplants preview`")
    parser.add_argument(
        "--vary", action="append", default=[], metavar="KEY=V1,V2,...", help="a setting and its values; may be repeated"
    )
    parser.add_argument("--weights", metavar="W", help=WEIGHTS_HELP)
    parser.add_argument("-n", type=int, default=200, help="plants to show at each value (default: 200)")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the folder for the results")
    parser.add_argument("--device", default="cpu", choices=("cpu", "cuda", "mps", "auto"), help="default: cpu")
    parser.add_argument("-cd", "--config-dir", metavar="DIR", help="your own config folder")
    parser.add_argument("-cn", "--config-name", metavar="NAME", default="pipeline", help="a root config in that folder")
    return parser


def _values_by_key(lines: Sequence[str]) -> dict[str, list[Any]]:
    """The values are read as those of a Hydra sweep, and each may also be a range such as [2,6] or a distribution."""
    from synthplants.config.overrides import expand_sweep, parse

    vary = {}
    for line in lines:
        key, _, values = line.partition("=")
        if not values:
            raise ConfigError(f"--vary {line} has no values. Write them with commas, as in --vary {key}=0,1,2.")
        if key in vary:
            raise ConfigError(f"--vary names {key} twice. Give all its values in one list.")
        jobs = [job for value in _split_at_outer_commas(values) for job in expand_sweep([f"{key}={value}"])]
        vary[key] = [parse(override).value() for (override,), _ in jobs]
    return vary


def _split_at_outer_commas(text: str) -> list[str]:
    """Those inside brackets or quotes belong to one value."""
    values, depth = [""], 0
    for token in _TOKEN.findall(text):
        depth += (token in ("(", "[", "{")) - (token in (")", "]", "}"))
        if token == "," and not depth:
            values.append("")
        else:
            values[-1] += token
    if not all(map(str.strip, values)):
        raise ConfigError(f"--vary has an empty value in {text}. Take out the spare comma.")
    return [value.strip() for value in values]
