"""The `synthplants` command. Each subcommand is a module with `main(argv) -> int`, loaded when it runs."""

import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence
from contextlib import redirect_stdout, suppress
from importlib import import_module

import synthplants
from synthplants.cli.full_disk import STANDARD_OUTPUT, NamedOutput, full_disk_advice, lack_of_room
from synthplants.cli.memory import lacks_memory, memory_advice
from synthplants.errors import SynthplantsError, suggest
from synthplants.runtime.progress import one_job

COMMANDS = {
    "preview": "Show some samples of a config in one picture",
    "render": "Write a labelled dataset",
    "grow": "Follow one plant through time, or save it as a 3D model",
    "export": "Convert a dataset to COCO, YOLO, CVPPP, YouTube-VIS or Hugging Face",
    "verify": "Check that a dataset is whole and unaltered",
    "summary": "Show the plants, splits, counts and organ sizes of a dataset",
    "count": "Count the leaves or other organs in photographs",
    "segment": "Give a mask and a box for every organ in photographs",
    "track": "Follow each leaf of a plant or a tray through a series of photographs",
    "adapt": "Fit the generator to your photographs, and fine-tune a model on it",
    "evaluate": "Score a model against true counts, masks or boxes",
    "train": "Train a counter or a segmenter on fresh synthetic images",
    "benchmark": "Compare training on real, synthetic and mixed images",
    "probe": "Find what breaks a counter, by changing one setting at a time",
    "complement": "Repeat the complementation experiment of the soybean paper",
    "list": "Show the species, scenes and their settings",
    "doctor": "Check this machine and name what to install",
}
_EXTRAS = {"torch": "torch", "safetensors": "torch", "matplotlib": "torch", "dask": "dask", "distributed": "dask"}


def main(argv: Sequence[str] | None = None) -> int:
    args = [*(sys.argv[1:] if argv is None else argv)]  # here the name `list` may be the subcommand's module
    if not args or args[0] in ("-h", "--help"):
        print(_usage())
        return 0
    if args[0] == "--version":
        print(synthplants.__version__)
        return 0
    # torch's idle threads otherwise spin, which is many times slower when other work wants the cores.
    os.environ.setdefault("OMP_WAIT_POLICY", "PASSIVE")
    if argv is None:  # the process is ours. On leaving, Python would search all of torch and Numba for cycles
        atexit.register(gc.freeze)
    try:
        if args[0] not in COMMANDS:
            raise SynthplantsError(f"{args[0]} is not a command. {suggest(args[0], COMMANDS)}")
        return _run(args[0], args[1:])
    except SynthplantsError as error:
        return _fail(str(error), 2)
    except ModuleNotFoundError as error:
        extra = _EXTRAS.get((error.name or "").partition(".")[0])
        if extra is None:
            raise
        return _fail(f"This needs {error.name}. Install synthplants with its extra: pip install '.[{extra}]'", 2)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        _discard_output()
        return 141
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error), 1)
    except KeyboardInterrupt:
        return _fail("interrupted", 130)


def _run(command: str, argv: Sequence[str]) -> int:
    try:
        with one_job(), redirect_stdout(NamedOutput(sys.stdout)):
            status = int(import_module(f"synthplants.cli.{command}").main(argv))
            sys.stdout.flush()  # otherwise a full disk would show only as Python exits
        return status
    except Exception as error:
        if (no_room := lack_of_room(error)) is not None:
            if no_room.filename == STANDARD_OUTPUT:
                _discard_output()
            raise SynthplantsError(full_disk_advice(command, no_room)) from None
        if not lacks_memory(error):
            raise
    raise SynthplantsError(memory_advice(command))  # out here, the failed work's arrays have been let go


def _discard_output() -> None:
    """Python would otherwise try to write what is left of it once more as it exits, and fail with a traceback."""
    with suppress(io.UnsupportedOperation):  # it is no file
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _fail(message: str, status: int) -> int:
    print(f"synthplants: {message}", file=sys.stderr)
    return status


def _usage() -> str:
    commands = "\n".join(f"  {name:<10} {summary}" for name, summary in COMMANDS.items())
    return (
        f"usage: synthplants COMMAND [ARGUMENTS]\n\n{synthplants.__doc__}\n\ncommands:\n{commands}\n\n"
        "example:\n  synthplants render plant=rosette n=100 out=data/rosettes\n\n"
        "`synthplants COMMAND --help` describes one command."
    )
