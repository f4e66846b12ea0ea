"""`synthplants adapt`."""

from collections.abc import Sequence
from pathlib import Path

from synthplants.cli.options import command_parser
from synthplants.cli.photos import WEIGHTS_HELP, add_model_arguments

_EXAMPLE = """adapt photos/ --out runs/mine
adapt orchard/ --weights apple --labels five_tiles.json --out runs/orchard"""
_DETAILS = """Takes 10 photographs or more, and about ten minutes of two cores. Labels among them are used, and
some or all may have none. It writes:
  DIR/fitted.yaml          a config that renders pictures like yours, and DIR/backgrounds/, which that may name
  DIR/weights.safetensors  the fine-tuned model: give DIR as --weights
  DIR/report.png           your photographs beside renders, and the model's answers before and after
Run the same command again to finish an interrupted run, or to train anew after you have edited fitted.yaml."""


def main(argv: Sequence[str]) -> int:
    parser = command_parser("adapt", _EXAMPLE, _DETAILS)
    parser.add_argument("paths", nargs="+", type=Path, metavar="PHOTO_OR_FOLDER")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="a new folder, outside the photographs'")
    parser.add_argument("--weights", metavar="W", help=WEIGHTS_HELP)
    parser.add_argument(
        "--labels", type=Path, metavar="PATH", help="a table, a tool's file, or a folder of such or of masks"
    )
    parser.add_argument("--column", metavar="NAME", help="the true counts' column, or the classes of true boxes")
    parser.add_argument("--steps", type=int, metavar="N", help="of training (default: 360 to 1200, by the model)")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")
    add_model_arguments(parser, with_resize=False)
    args = parser.parse_intermixed_args(argv)

    from synthplants.runtime.heap import keep_freed_memory
    from synthplants.train.adapting.run import adapt

    keep_freed_memory()
    options = {name: getattr(args, name) for name in ("weights", "labels", "column", "steps", "seed", "device")}
    adapted = adapt(args.paths, args.out, **options)
    print(f"{adapted.summary}\nConfig: {adapted.config}\nWeights: {adapted.weights}\nReport: {adapted.report}")
    return 0
