"""What a task's images are worth: trains an ordinary network on them alone, and scores it on real photographs.

    python benchmarks/transfer/run.py crop_weed plant=carrot --photos photos/
    python benchmarks/transfer/run.py leaf_count --also CVPPP/A1 --steps 200
    python benchmarks/transfer/run.py lesions --photos photos/ --pictures out/

It renders `task=NAME size=160` with your further overrides; `seed=1` shows how much of a difference is chance.
A photograph that is counted is stretched to that square. The others are scaled as `TASKS` says, and read in windows.
docs/transfer.md says where to get the photographs, and how to lay them out.
"""

import argparse
import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import scores
import torch
from networks import Counter, UNet, fit
from PIL import Image

from synthplants import Pipeline, Sample
from synthplants.datasets.photos import labelled_photos
from synthplants.extend import Part

LESION = 2  # in the `health` layer


@dataclass(frozen=True)
class Task:
    """classes: 0 for a count. photos: folders of photographs, each with the width that it is scaled to."""

    classes: int
    truth: Callable[[Sample], Any]
    score: Callable[[Any, list], dict[str, float]]
    photos: dict[str, int | None]


def _leaves(sample: Sample) -> int:
    return sample.visible_leaf_count


def _ear_centres(sample: Sample) -> np.ndarray:
    """Of what shows of each ear, without its awns and stalk."""
    bodies = np.where(np.isin(sample.classes, (Part.AWN, Part.PEDUNCLE)), 0, sample.instances)
    pixels = [np.nonzero(bodies == organ["id"]) for organ in sample.organs if organ["kind"] == "ear" and organ["area"]]
    boxes = [[x.min(), y.min(), np.ptp(x) + 1, np.ptp(y) + 1] for y, x in pixels if len(x) >= 20]
    return scores.discs(boxes, bodies.shape)


def _health(sample: Sample) -> np.ndarray:
    return np.where(sample.layers["health"] == LESION, 2, sample.layers["health"] > 0)


def _roots(sample: Sample) -> np.ndarray:
    return np.isin(sample.classes, (Part.PRIMARY_ROOT, Part.LATERAL_ROOT))


TASKS = {
    "leaf_count": Task(0, _leaves, scores.count_error, {"komatsuna": None}),
    "maize_leaf_count": Task(0, _leaves, scores.count_error, {"maize": None}),
    "plant_cover": Task(
        2,
        lambda s: s.layers["roles"] > 0,
        partial(scores.iou, names={"plant": [1, 2]}),
        {"wheat_young": None, "carrot_field": 432},
    ),
    "crop_weed": Task(
        3, lambda s: s.layers["roles"], partial(scores.iou, names={"crop": [1], "weed": [2]}), {"carrot_field": 432}
    ),
    "wheat_heads": Task(2, _ear_centres, scores.point_f1, {"wheat_heads": 448}),
    "lesions": Task(3, _health, partial(scores.iou, names={"leaf": [1, 2], "lesion": [2]}), {"coffee_leaves": 320}),
    "roots": Task(2, _roots, scores.root_f1, {"barley_roots": 360, "soil_roots": 640}),
}


def train(name: str, overrides: list[str], steps: int | None = None) -> Counter | UNet:
    task, pipeline = TASKS[name], Pipeline([f"task={name}", f"size={scores.SIZE}", *overrides])
    batch_size, usual_steps = (16, 400) if task.classes else (32, 600)

    def batches(step: int) -> tuple[torch.Tensor, torch.Tensor]:
        samples = [pipeline.sample(step * batch_size + k) for k in range(batch_size)]
        truths = np.stack([task.truth(sample) for sample in samples]).astype(np.int64)
        return torch.tensor(np.stack([sample.image for sample in samples])), torch.tensor(truths)

    torch.set_num_threads(1)
    torch.manual_seed(pipeline.config["seed"])
    return fit(UNet(task.classes) if task.classes else Counter(), batches, steps or usual_steps)


def read(folder: Path) -> list[tuple[Image.Image, Any]]:
    if (folder / "boxes.json").exists():
        return [
            (Image.open(folder / "images" / name), boxes)
            for name, boxes in json.loads((folder / "boxes.json").read_text()).items()
        ]
    if (folder / "masks").exists():
        return [
            (Image.open(folder / "images" / f"{m.stem}.jpg"), np.array(Image.open(m)))
            for m in sorted(folder.glob("masks/*.png"))
        ]
    return [(Image.open(photo.path), int(photo.count)) for photo in labelled_photos(folder)]


def draw(network: UNet, photos: list[tuple[Image.Image, Any]], folder: Path) -> None:
    """Each photograph beside the classes that the network gives it."""
    colours = np.array([(0, 0, 0), (60, 200, 60), (230, 60, 60)], np.uint8)
    folder.mkdir(parents=True, exist_ok=True)
    for number, (photo, _) in enumerate(photos):
        Image.fromarray(np.hstack([photo, colours[scores.classes_of(network, photo)]])).save(
            folder / f"{number:03}.png"
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("task", choices=TASKS)
    parser.add_argument("overrides", nargs="*")
    parser.add_argument("--photos", type=Path, help="the folder that holds the task's sets of photographs")
    parser.add_argument("--steps", type=int, help="fewer, for a quick look; the stated scores are at the default")
    parser.add_argument(
        "--also", type=Path, action="append", default=[], help="a further folder of labelled photographs"
    )
    parser.add_argument("--pictures", type=Path, help="draws a pixel task's answers into this folder")
    arguments = parser.parse_intermixed_args()
    task = TASKS[arguments.task]
    usual = {arguments.photos / name: width for name, width in task.photos.items()} if arguments.photos else {}
    folders = usual | dict.fromkeys(arguments.also)
    if not folders:
        parser.error(f"name the folder that holds {' and '.join(task.photos)} with --photos, or your own with --also")
    for folder in folders:
        if not folder.is_dir():
            parser.error(f"{folder} is not a folder. See docs/transfer.md for how to lay out the photographs")
    sets = {folder.name: [scores.scaled(*pair, width) for pair in read(folder)] for folder, width in folders.items()}
    network = train(arguments.task, arguments.overrides, arguments.steps)
    for name, photos in sets.items():
        print(name, ", ".join(f"{key} {value:.3f}" for key, value in task.score(network, photos).items()))
        if arguments.pictures and task.classes:
            draw(network, photos, arguments.pictures / name)
