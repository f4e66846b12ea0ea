"""Measures synthplants' speed and memory, and prints Markdown tables. Linux only.

python benchmarks/speed.py                  # every part
python benchmarks/speed.py samples --quick  # one part, in short form
python benchmarks/speed.py costs            # each task as a multiple of a rosette, and sick plants of healthy ones
python benchmarks/speed.py --against DIR    # compares this checkout with another
"""

import argparse
import os
import platform
import re
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

from measuring import CORES, pin

# Each part is a function of that name in the module beside it.
PARTS = {
    "samples": "rates",
    "species": "rates",
    "costs": "rates",
    "maize": "peers",
    "apple": "footprint",
    "render": "commands",
    "startup": "commands",
    "photographs": "counting",
    "memory": "footprint",
    "training": "training",
}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; all if none is named")
    parser.add_argument("--quick", action="store_true", help="far fewer samples: a rough figure, not one to publish")
    parser.add_argument("--against", metavar="DIR", help="compare with the checkout there, beside any parts named")
    args = parser.parse_args()
    if unknown := [name for name in args.parts if name not in PARTS]:
        parser.error(f"{unknown[0]} is not a part. Known: {', '.join(PARTS)}.")
    # One platform for the baseline and for our back end, and no fallback into a child, whose CPU time would be missed.
    os.environ.setdefault("PYOPENGL_PLATFORM", "egl")
    os.environ.setdefault("OMP_WAIT_POLICY", "PASSIVE")  # as the command does
    pin()
    # This opens our back end first, which keeps it in this process beside the baseline.
    print(_machine() + (" Short form." if args.quick else "") + "\n", flush=True)
    if args.against:
        print(import_module("versions").against(args.against, args.quick), flush=True)
    for name in args.parts or ([] if args.against else PARTS):
        pin()
        print(getattr(import_module(PARTS[name]), name)(args.quick), flush=True)


def _machine():
    from synthplants.renderers.opengl import PyrenderRenderer

    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    libraries = ", ".join(f"{name} {version(name)}" for name in ("synthplants", "numpy", "numba", "pyrender2"))
    return (
        f"{model[1] if model else platform.machine()}, {len(CORES)} cores, load {os.getloadavg()[0]:.1f} at the start. "
        f"Python {platform.python_version()}, {libraries}. OpenGL: {PyrenderRenderer().describe()}."
    )


if __name__ == "__main__":
    main()
