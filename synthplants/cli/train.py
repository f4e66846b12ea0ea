"""`synthplants train`."""

from collections.abc import Sequence
from pathlib import Path

from synthplants.cli.options import compose_jobs

_EXAMPLE = """train out=runs/a
train model=instances plant=apple camera=canopy target=fruit out=runs/fruit
train init=rosette real=my_photos steps=300 learning_rate=0.0005 out=runs/tuned"""


def main(argv: Sequence[str]) -> int:
    configs = compose_jobs("train", argv, _EXAMPLE, "Run the same command again to resume from the last checkpoint.")
    if not configs:
        return 0
    from synthplants.inference.metrics import format_scores, score_counts
    from synthplants.inference.model import WEIGHTS_NAME
    from synthplants.runtime.heap import keep_freed_memory
    from synthplants.train.run import PLOT_NAME, prepare

    keep_freed_memory()
    for run in [prepare(config) for config in configs]:
        run.train()
        if run.settings.validation:
            print("Held-out synthetic images:")
            predicted, true, dice = run.validate()
            print(format_scores(score_counts(predicted, true)))
            if dice is not None:
                print(f"Symmetric best Dice {dice:.3f}")
        print(f"Weights: {Path(run.settings.out, WEIGHTS_NAME)}\nLoss plot: {Path(run.settings.out, PLOT_NAME)}")
    return 0
