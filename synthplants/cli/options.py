"""Argument parsing that the commands share."""

import argparse
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from synthplants.cli import COMMANDS


def command_parser(command: str, example: str, details: str = "") -> argparse.ArgumentParser:
    """example: one command line or several, each without the leading `synthplants`."""
    lines = "\n".join(f"  synthplants {line}" for line in example.splitlines())
    return argparse.ArgumentParser(
        prog=f"synthplants {command}",
        description=f"{COMMANDS[command]}.\n\n{details}".strip(),
        epilog=f"example:\n{lines}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )


def compose_jobs(command: str, argv: Sequence[str], example: str, details: str = "") -> list[dict[str, Any]]:
    """The resolved config of each job of a Hydra command that has no flags of its own."""
    return jobs_of(command, parse_hydra_arguments(hydra_parser(command, example, details), argv))


def hydra_parser(command: str, example: str, details: str = "") -> argparse.ArgumentParser:
    """For a command whose root config is conf/COMMAND.yaml."""
    parser = command_parser(command, example, f"{details}\n\n`synthplants list {command}` shows every setting.".strip())
    parser.add_argument("overrides", nargs="*", metavar="KEY=VALUE", help="Hydra overrides")
    parser.add_argument("-c", "--cfg", nargs="?", const="job", choices=["job"], help="check and print the config")
    parser.add_argument("--resolve", action="store_true", help="the same as --cfg job: it is always resolved")
    parser.add_argument("-m", "--multirun", action="store_true", help="run each combination of a,b,c values")
    parser.add_argument("-cd", "--config-dir", "-cp", "--config-path", metavar="DIR", help="your own config folder")
    parser.add_argument("-cn", "--config-name", metavar="NAME", default=command, help="a root config in that folder")
    return parser


def parse_hydra_arguments(parser: argparse.ArgumentParser, argv: Sequence[str]) -> argparse.Namespace:
    # A bare --cfg must not swallow the override after it.
    following = [*argv[1:], ""]
    return parser.parse_intermixed_args(
        [
            "--cfg=job" if word in ("-c", "--cfg") and "=" in after else word
            for word, after in zip(argv, following, strict=False)
        ]
    )


def jobs_of(command: str, args: argparse.Namespace) -> list[dict[str, Any]]:
    """The resolved config of each job. There is one without --multirun, and none once --cfg has printed the config."""
    # Imported late, so that --help answers at once.
    from synthplants.config.composition import compose_each
    from synthplants.config.mixing import resolve_mix
    from synthplants.config.overrides import expand_sweep

    jobs = expand_sweep(args.overrides) if args.multirun else [(args.overrides, [])]
    configs = compose_each(args.config_name, [overrides for overrides, _ in jobs], args.config_dir, command)
    if command in ("render", "preview"):  # training makes its own pipelines of the entries
        configs = [resolve_mix(config, args.config_dir) for config in configs]
    for config in configs:
        if "config_dir" in config and args.config_dir:  # the command composes further configs itself
            config["config_dir"] = args.config_dir
    outs = [config.get("out") for config in configs]
    if len(set(map(str, outs))) < len(outs):
        for config, (_, swept) in zip(configs, jobs, strict=True):
            if config.get("out") is not None:
                config["out"] = _job_path(Path(str(config["out"])), swept, is_file=command in ("grow", "preview"))
    if args.cfg or args.resolve:
        from synthplants.cli.checking import check_config

        for config in configs:
            check_config(command, config)
        print(configs_as_yaml(configs), end="")
        return []
    if command == "render":
        _warn_of_shared_seeds(configs, [",".join(swept) for _, swept in jobs])
    return configs


def configs_as_yaml(configs: Sequence[dict[str, Any]]) -> str:
    import yaml

    return str(yaml.safe_dump_all(configs, sort_keys=False, default_flow_style=None, width=110))


def _warn_of_shared_seeds(configs: list[dict[str, Any]], names: list[str]) -> None:
    first_with_seed: dict[str, str] = {}
    for config, name in zip(configs, names, strict=True):
        seed = str(config.get("seed"))
        if first_with_seed.setdefault(seed, name) != name:
            print(
                f"synthplants: the jobs {first_with_seed[seed]} and {name} both have seed={seed}, so their samples "
                "share scenery, light and camera index by index, and are near copies. Training on one and testing "
                "on the other would leak. To give each job its own seed, write 'seed=${hydra:job.num}'.",
                file=sys.stderr,
            )
            return


def _job_path(out: Path, swept: list[str], is_file: bool) -> str:
    """A place of its own for a job of a sweep, named for what it varies."""
    name = re.sub(r"[^\w=,.+-]+", "_", ",".join(swept))
    return str(out.with_stem(f"{out.stem}-{name}") if is_file and out.suffix else out / name)
