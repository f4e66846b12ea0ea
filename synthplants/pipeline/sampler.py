"""Makes one sample: grow, stage, render, develop, label."""

from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import replace

import numpy as np

from synthplants.errors import SynthplantsError
from synthplants.imaging.compositing import on_plate
from synthplants.imaging.effects import develop
from synthplants.imaging.sensors import render_for
from synthplants.labels.countable import too_small_to_count
from synthplants.labels.counts import count_organs, measure_mask
from synthplants.labels.layers import Rendering, make_layers
from synthplants.labels.sample import Sample
from synthplants.labels.shown import within_id_limit
from synthplants.pipeline.growing import Grower
from synthplants.pipeline.order import Order, Stream
from synthplants.pipeline.shots import Shot, shot_of
from synthplants.pipeline.views import Stager, View
from synthplants.renderers.distortion import through_lens
from synthplants.warm_up import compiling_alongside


def make_sample(order: Order, stager: Stager, name_species: Callable[[], list[str]]) -> Sample:
    """name_species: gives the species of the whole config, its mix included."""
    first_shot = shot_of(order, view=0)
    grow = Grower(order, first_shot.framing, stager.pool_for(order.settings))  # the scene calls it for each plant
    with compiling_alongside(_warm_up_jobs(order)) if stager.is_new else nullcontext():
        view = stager.stage(order, grow, first_shot)
    rendering = _render(order, view, name_species)
    image = _develop(order, rendering, view.shot)
    sample = _label(order, rendering, image, view.shot)
    return sample if view.draws is None else replace(sample, draws=view.draws)


def _render(order: Order, view: View, name_species: Callable[[], list[str]]) -> Rendering:
    scene, renderer = through_lens(view.scene, order.settings.renderer)
    frame = render_for(view.shot.framing.effects.sensor, renderer, scene, view.shot.rng)
    plant, scene, frame = within_id_limit(view.plant, scene, frame)
    measured = measure_mask(frame.ids, plant.highest_id())
    if measured[-1, 0]:
        raise SynthplantsError("The plant's mesh carries organ ids that its organs do not list.")
    return Rendering(plant, scene, frame, renderer, measured, name_species=name_species)


def _develop(order: Order, rendering: Rendering, shot: Shot) -> np.ndarray:
    """uint8 (H, W, 3): the picture, as the lens, the sensor and the file leave it."""
    scene, frame, effects = rendering.scene, rendering.frame, shot.framing.effects
    assert frame.color is not None

    def finish(color: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        # The frames of a clip share their camera's stream, and differ only in its noise.
        grain = None if order.frame is None else order.rng(Stream.GRAIN, order.frame)
        return develop(color, frame.depth, scene.camera, rendering.measured[0, 1:], effects, rng, grain)

    if scene.plate:
        return on_plate(frame.color, scene, rendering.renderer, effects, finish, shot.rng)
    return finish(frame.color, shot.rng)


def _label(order: Order, rendering: Rendering, image: np.ndarray, shot: Shot) -> Sample:
    settings, plant, frame = order.settings, rendering.plant, rendering.frame
    areas = rendering.measured[:, 0].copy()
    blur_px = shot.framing.effects.blur / 100 * max(settings.size)
    for organ_id in too_small_to_count(plant, areas, settings.counting, blur_px).tolist():
        rendering.organ_labels.setdefault(organ_id, {})["countable"] = False
        areas[organ_id] = 0
    counts, visible_counts = count_organs(plant, areas, settings.min_area)
    return Sample(
        index=order.index,
        plant_index=order.plant_index,
        frame=order.frame,
        image=image,
        instances=frame.ids.astype(np.uint16),
        classes=frame.classes,
        depth=frame.depth,
        counts=counts,
        visible_counts=visible_counts,
        traits=dict(plant.traits),
        camera=rendering.scene.camera.describe(),
        layers=make_layers(settings.layers, rendering),
        _describe_organs=rendering.describe_organs,
        _describe_individuals=rendering.describe_individuals,
        _name_species=rendering.name_species,
        _min_area=settings.min_area,
        _ids_by_kind=plant.ids_by_kind(),
        _scene=rendering.scene,
    )


def _warm_up_jobs(order: Order) -> list[str]:
    return ["finish", *getattr(order.settings.renderer, "WARM_UP_JOBS", ())]
