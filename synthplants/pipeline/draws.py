"""Gathers what `draws=true` reports. The plant, the scene and each view's camera keep a record of their own."""

from synthplants.config.recording import Draws, Record
from synthplants.core.plant import Plant
from synthplants.pipeline.order import Order

_LARGE_GROUPS = ("plant", "scene", "camera")  # reading through these takes time, so a record watches only its own
_HEALTH = "health."
_EFFECTS = "camera.effects."
_STRETCH = "camera.effects.stretch"  # the one effect that changes what the camera frames


def new_record(order: Order, *groups: str, earlier: Record | None = None) -> Record | None:
    """None, which costs nothing, unless `draws` is set. groups: those of plant, scene and camera to record."""
    if not order.settings.draws:
        return None
    settings = vars(order.settings)
    return Record({key: own for key, own in settings.items() if key in groups or key not in _LARGE_GROUPS}, earlier)


def plant_draws(plant: Plant) -> Draws:
    """Many plants together each have their own, and the sample reports only the disease that they share."""
    if plant.gathered is None or plant.draws is not None:
        return dict(plant.draws or {})
    first, *others = [own or {} for own in plant.gathered.draws] or [{}]
    of_health = {key: value for key, value in first.items() if key.startswith(_HEALTH)}
    return {key: value for key, value in of_health.items() if all(own.get(key) == value for own in others)}


def camera_draws(first_view: Draws, own_view: Draws) -> Draws:
    """The scene is laid out for the first view. So for a later one, a setting of the framing is drawn twice."""
    return {
        key: value
        for key, value in own_view.items()
        if first_view.get(key) == value or (key.startswith(_EFFECTS) and key != _STRETCH)
    }
