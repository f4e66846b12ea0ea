"""Chooses the view and the magnification that suit a species."""

from dataclasses import replace

from synthplants.core.plant import SpeciesFacts
from synthplants.inference.models.instances import Instances
from synthplants.train.tasks.base import ROSETTE_ZOOM

_VIEW_OF_FORM = {"plant": "square", "rosette": "square", "ear": "strip", "spread": "tiles"}


def for_species(settings: Instances, facts: SpeciesFacts) -> Instances:
    view = _VIEW_OF_FORM[facts.form] if settings.view == "auto" else settings.view
    zoom = settings.zoom or (ROSETTE_ZOOM if facts.form == "rosette" and view == "square" else 1.0)
    return replace(settings, view=view, zoom=zoom)
