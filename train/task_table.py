"""Which training task each kind of network has."""

from synthplants.inference.architectures import Architecture, name_of
from synthplants.train.tasks import centres, instances, ubbens
from synthplants.train.tasks.base import Task

_TASKS = {
    "centres": Task(centres.example, centres.loss, centres.for_species),
    "instances": Task(instances.example, instances.loss, instances.for_species),
    "ubbens": Task(ubbens.example, ubbens.loss, lambda settings, facts: settings),
}


def task_of(architecture: Architecture) -> Task:
    return _TASKS[name_of(architecture)]
