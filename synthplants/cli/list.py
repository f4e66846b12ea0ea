"""`synthplants list`."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from synthplants.cli.options import command_parser
from synthplants.errors import ConfigError, suggest

_EXAMPLE = "list\nlist task\nlist plant=medicago\nlist scene=tray\nlist train"
_DETAILS = """With no argument: the choices in each config group. With GROUP=NAME or a command's name:
its settings, each with its value, its meaning and what it allows."""
_LONGEST_SHOWN = 200  # characters of a table of values


def main(argv: Sequence[str]) -> int:
    parser = command_parser("list", _EXAMPLE, _DETAILS)
    parser.add_argument("topic", nargs="?", metavar="GROUP=NAME | COMMAND")
    parser.add_argument("-cd", "--config-dir", metavar="DIR", help="your own config folder")
    args = parser.parse_args(argv)
    from synthplants.config.composition import group_options

    groups = group_options(args.config_dir)
    if args.topic is None or args.topic in groups:
        for group in [args.topic] if args.topic else groups:
            if group == "task":
                print("\n".join(["task:", *_task_lines(groups[group], args.config_dir)]))
            else:
                print(f"{group}: {', '.join(groups[group])}")
        print("\nFor settings and presets: synthplants list plant=rosette, or synthplants list render")
    else:
        print("\n".join(_topic(args.topic, groups, args.config_dir)) or f"{args.topic} has no settings.")
    return 0


def _task_lines(names: Sequence[str], config_dir: str | None) -> Iterator[str]:
    """Each task's name, and the comment that its file begins with."""
    from synthplants.config.folders import text_of

    for name in names:
        first_line = text_of(f"task/{name}.yaml", config_dir).partition("\n")[0]
        purpose = first_line.lstrip("# ") if first_line.startswith("#") else ""
        yield f"  {name:{max(map(len, names))}}  {purpose}".rstrip()


def _topic(topic: str, groups: Mapping[str, list[str]], config_dir: str | None) -> Iterator[str]:
    from pkgutil import resolve_name

    from synthplants.cli.checking import COMMAND_SETTINGS
    from synthplants.config.composition import compose
    from synthplants.config.settings import rules_of
    from synthplants.pipeline import PipelineSettings

    rules = rules_of(PipelineSettings)
    if topic in COMMAND_SETTINGS:
        for name in COMMAND_SETTINGS[topic]:
            rules |= rules_of(resolve_name(name))
        for name, value in compose(topic, [], config_dir).items():
            if name in groups:
                yield f"{name} = one of {', '.join(groups[name])}\n    See: synthplants list {name}=NAME"
            else:
                yield from _lines({name: value}, rules, "")
        return
    group = topic.partition("=")[0]
    if group not in groups:
        raise ConfigError(
            f"{group} is neither a config group nor a command. {suggest(group, [*groups, *COMMAND_SETTINGS])}"
        )
    if group == "task":
        config = compose("pipeline", [topic], config_dir)
        name, _, purpose = next(_task_lines([config.pop("task")], config_dir)).strip().partition("  ")
        yield f"task = {name}\n    {purpose}"
        for entry in config["mix"].values():
            entry.pop("resolved", None)
        yield from _lines(config, rules, "")
        return
    root = next((name for name in COMMAND_SETTINGS if group in compose(name, [], config_dir)), "pipeline")
    yield from _lines({group: compose(root, [topic], config_dir)[group]}, rules, "")


def _lines(node: Mapping[str, Any], rules: Mapping[str, Any], prefix: str) -> Iterator[str]:
    from synthplants.config.building import target_of
    from synthplants.config.settings import rules_of

    presets = node.get("presets") or {}
    for name, value in node.items():
        rule = rules.get(name)
        if name in ("_target_", "presets"):
            continue
        if isinstance(value, Mapping) and ("_target_" in value or (rule and rule.section)):
            cls = target_of(value, prefix + name) if "_target_" in value else rules[name].section
            yield from _lines(value, rules_of(cls), f"{prefix}{name}.")
            continue
        shown = _shown(value)
        if presets and value == "preset":
            shown = "by preset: " + "; ".join(f"{key} {_shown(own.get(name))}" for key, own in presets.items())
        yield f"{prefix}{name} = {shown}"
        if rule is not None:
            allowed = ", ".join(presets) if name == "preset" else rule.allowed
            yield f"    {rule.doc}. Allowed: {allowed}."


def _shown(value: Any) -> str:
    import json

    if isinstance(value, Mapping) and len(json.dumps(value)) > _LONGEST_SHOWN:
        return f"{{{', '.join(map(str, value))}}} (in full with --cfg job)"
    return value if isinstance(value, str) else json.dumps(value)
