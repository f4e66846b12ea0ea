"""Draws the camera's settings for one view."""

from dataclasses import dataclass

import numpy as np

from synthplants.config.recording import Draws, recording, standing_for
from synthplants.pipeline.draws import new_record
from synthplants.pipeline.order import Order, Stream
from synthplants.staging.cameras.framing import Framing, SuitedFraming, draw_shot
from synthplants.staging.stage import view_of


@dataclass(frozen=True, eq=False)
class Shot:
    """framing: a draw of the `camera` group. offset: the plant's place in the frame's free room, x and y, -1 to 1.

    rng: the rest of the camera's stream, from which the sensor and the effects draw. draws: empty unless asked for.
    """

    framing: Framing
    offset: tuple[float, float]
    rng: np.random.Generator
    draws: Draws


def shot_of(order: Order, view: int) -> Shot:
    rng, framing = order.rng(Stream.CAMERA, view), order.settings.camera
    if isinstance(framing, SuitedFraming):
        framing = framing.suited_to(view_of(order.settings.scene, order.rng(Stream.SCENE)))
    with recording(new_record(order)) as record:
        drawn = draw_shot(standing_for("camera", framing), rng)
    x, y = rng.random(2).tolist()
    return Shot(drawn, (2 * x - 1, 2 * y - 1), rng, record.draws() if record else {})
