"""Fills the cache of kernels and textures before the tests, so that their workers do not each compile."""

from contextlib import chdir
from tempfile import TemporaryDirectory

from synthplants import Pipeline
from synthplants.cli import main
from synthplants.config.composition import group_options

COMMANDS = (
    "render n=2 size=64 workers=1 out=set",
    "export set --to coco --out coco",
    "export set --to yolo --out yolo",
    "grow size=64 frames=2 out=life.gif",
)

if __name__ == "__main__":
    for plant in group_options()["plant"]:
        Pipeline([f"plant={plant}", "size=64", "layers=[normals,amodal,keypoints]"]).sample(0)
    for task in group_options()["task"]:
        list(map(Pipeline([f"task={task}", "size=64"]).sample, range(6)))
    with TemporaryDirectory() as folder, chdir(folder):
        for command in COMMANDS:
            main(command.split())  # a failure is for the tests to report
