"""Draws seeded scenes of broken geometry, and samples of every species. test_kernel_bounds.py runs it."""

import numpy as np

import synthplants
from synthplants.core.camera import Camera
from synthplants.core.material import Material, Texture
from synthplants.core.mesh import ORGAN, Mesh
from synthplants.core.plant import SpeciesFacts
from synthplants.core.scene import Light, Scene
from synthplants.inference.models.centres import Centres
from synthplants.inference.models.instances import Instances
from synthplants.labels.counts import measure_mask
from synthplants.renderers.raster import RasterRenderer, lanes
from synthplants.runtime.jit import kernel
from synthplants.train.task_table import task_of
from synthplants.train.tasks.labelled import labelled_sample

VIEWS = {"square": "visible", "strip": "visible", "tiles": "whole"}  # and their boxes
MODELS = [Centres(32, 8, 1.6, 0), *(Instances(view, 32, 8, 1, 0, 1, 0.4, 0, boxes) for view, boxes in VIEWS.items())]
ODD_NUMBERS = [np.nan, np.inf, -np.inf, 3e38, -3e38, 1e20, -1e9, 1e-40, 0.0, 100.0]


def wild_scene(rng):
    """Faces that are tiny, huge, flat, off screen, on and behind the camera's plane (z = 100) or not finite."""
    count, faces = rng.integers(1, 60), rng.integers(0, 120)
    vertices = rng.normal(0, 1, (count, 11))
    vertices[:, :3] *= 10.0 ** rng.uniform(-3, 5, (count, 1) if rng.random() < 0.5 else ())
    vertices[:, 6:8] *= 10.0 ** rng.uniform(-2, 9)
    odd = rng.random(vertices.shape) < rng.choice([0, 0.02, 0.3])
    vertices[odd] = rng.choice(ODD_NUMBERS, odd.sum())
    table = rng.integers(0, [count, count, count, 9, 5, 3, 2], (faces, 7))
    textures = [Texture(rng.integers(0, 256, (*2 ** rng.integers(0, 6, 2), 3), np.uint8)) for _ in range(2)]
    rough = Material(textures[0], translucency=0.5, relief=textures[1], back_tint=(2, 1, 0), cutout=textures[1])
    materials = (Material(gloss=1.0), rough, Material(textures[1], lit=False))
    matrix = np.diag([1.0, -1.0, -1.0, 1.0])
    matrix[2, 3] = 100
    width, height = rng.integers(1, 300 if rng.random() < 0.1 else 40, 2).tolist()
    orthographic = bool(rng.random() < 0.4)
    camera = Camera(width, height, 10.0 ** rng.uniform(-2, 4), matrix, 100.0, orthographic)
    lamp = rng.normal(0, 1, 3) * (rng.random(3) < 0.7) + (0, 0, 1e-9)
    light = Light(tuple(lamp / np.linalg.norm(lamp)), (0.5,) * 3, (0.5,) * 3, rng.choice([0, 0.02, 0.5]))
    return Scene(Mesh(vertices, table, materials), light, camera)


@kernel
def _past_the_end(values):
    return lanes.bits(lanes.gather(values, lanes.ramp() + 1) > 0)


def checks_bounds():
    try:
        _past_the_end(np.zeros(64, np.float32)[:16])
    except IndexError:
        return True
    return False


def draw_wild_scenes():
    """How many of them showed an organ."""
    renderer, shown = RasterRenderer(), 0
    for seed in range(1500):
        scene = wild_scene(np.random.default_rng(seed))
        frame = renderer.render(scene)
        assert np.isin(frame.ids, [0, *scene.mesh.faces[:, ORGAN]]).all(), seed
        assert np.isfinite(frame.depth).all() and (frame.depth >= 0).all(), seed
        assert np.isin(renderer.render(scene, False).ids, [0, *scene.mesh.faces[:, ORGAN]]).all(), seed
        shown += bool(measure_mask(frame.ids, 8)[0, 0])
    return shown


def draw_species():
    rng = np.random.default_rng(0)
    for plant in ("rosette", "medicago", "spike", "wheat", "soybean", "apple plant.year=2"):
        for view in ("size=16", "size=67x17 camera.fill=4", "size=33x90 camera.fill=0.02 camera.effects.blur=5"):
            pipeline = synthplants.Pipeline(f"plant={plant} {view} layers=[normals,amodal]".split())
            for sample in map(pipeline.sample, range(3)):
                labelled = labelled_sample(sample, next(iter(sample.counts)), SpeciesFacts(), with_extents=True)
                for model in MODELS:
                    task_of(model).example(model, labelled, rng)


if __name__ == "__main__":
    draw_species()
    print(synthplants.__path__[0], measure_mask.stats.cache_path, checks_bounds(), draw_wild_scenes(), sep="\n")
