from dataclasses import dataclass

import numpy as np
import pytest

from synthplants import extend
from synthplants.config.building import build
from synthplants.config.drawing import between, chance, draw, draw_each, draw_rows, scatter, varies
from synthplants.staging.cameras.framing import Framing


@dataclass(frozen=True)
class Pebble:
    turn: float = between(10, 20, "Degrees")
    tilt: float = scatter(2, "Degrees", mean=5)
    size: float = varies("triangular(0, 0, 6)", "mm")
    wet: bool = chance(0.25, "Whether it shines")


MOMENTS = {"turn": (15, 10 / 12**0.5), "tilt": (5, 2), "size": (2, 2**0.5), "wet": (0.25, 0.1875**0.5)}


@pytest.mark.parametrize(("name", "moments"), MOMENTS.items())
def test_named_draws_have_their_textbook_moments_singly_and_as_arrays(name, moments):
    rng, ranges = np.random.default_rng(0), Pebble()
    singly = np.array([getattr(draw(ranges, rng), name) for _ in range(8000)])
    for values in (singly, getattr(draw_each(ranges, rng, 8000), name)):
        assert (values.mean(), values.std()) == pytest.approx(moments, rel=0.05)


def test_organs_keep_their_values_as_more_appear():
    young, old = (draw_each(Pebble(), np.random.default_rng(0), 9, keep) for keep in (3, 9))
    assert young.tilt.tolist() == old.tilt[:3].tolist() and young.turn.tolist() == old.turn[:3].tolist()


def test_the_public_draw_gives_a_namespace_that_may_be_changed():
    drawn = extend.draw(build(Framing, {"effects": {"blur": 2}}), np.random.default_rng(0))
    drawn.effects.blur += 1
    assert vars(drawn.effects)["blur"] == 3


def test_rows_for_a_kernel_hold_what_is_drawn_for_each():
    columns, rows = draw_each(Pebble(), np.random.default_rng(0), 9), draw_rows(Pebble(), np.random.default_rng(0), 9)
    for name in MOMENTS:
        assert (rows[name] == getattr(columns, name)).all()
