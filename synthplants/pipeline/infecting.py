"""The step between growing a plant and staging it: it takes the symptoms of the config's `health`."""

from dataclasses import replace

from synthplants.config.recording import recording
from synthplants.core.plant import Plant
from synthplants.pipeline.order import Order, Stream
from synthplants.plants.health import draw_case, start_outbreak, with_health_measured


def with_health(
    order: Order, number: int, plant: Plant, pixels: float, younger: tuple[Plant, float] | None = None
) -> Plant:
    """number: of the plant in its sample. pixels: how many it will span. younger: see `Grow.with_health`."""
    health, shown = order.settings.health, younger[0] if younger else plant
    if health.changes_nothing:
        if "health" not in order.settings.layers:
            return shown
        result = with_health_measured(shown, pixels)
    else:
        case = draw_case(health, order.rng(Stream.DISEASE), order.rng(Stream.SYMPTOMS, number), number == 0)
        outbreak = start_outbreak(plant, case, pixels)
        result = outbreak.earlier(*younger) if younger else outbreak.at_its_end()
    if shown.on_soil is None:
        return result

    def on_soil() -> Plant:
        with recording(None):  # a scene calls this, and the plant's draws are already recorded as its own
            return with_health(order, number, plant.planted(), pixels, younger and (younger[0].planted(), younger[1]))

    return replace(result, on_soil=on_soil)
