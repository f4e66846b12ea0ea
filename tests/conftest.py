import copy
import os
from functools import cache, reduce

import pytest
import yaml

from synthplants import Pipeline, SynthplantsError
from synthplants.config import composition
from synthplants.config.composition import compose

os.environ.setdefault("OMP_WAIT_POLICY", "PASSIVE")  # as the command does, before torch loads


@pytest.fixture(scope="session", autouse=True)
def composing_each_config_once():
    """Hydra takes a fifth of a second for a config, and many tests ask for the same ones."""
    compose_each, known = composition.compose_each, {}

    def remembering(name, jobs, config_dir=None, command="render"):
        key = repr((name, jobs, command))
        if config_dir is not None or "${" in key:  # a user's files and the time of day can change
            return compose_each(name, jobs, config_dir, command)
        if key not in known:
            known[key] = compose_each(name, jobs, config_dir, command)
        return copy.deepcopy(known[key])

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(composition, "compose_each", remembering)
        yield


@pytest.fixture(scope="session")
def opengl():
    """The pyrender back end. Without OpenGL its tests are skipped, except in CI, where they fail."""
    from synthplants.renderers.opengl import PyrenderRenderer

    renderer = PyrenderRenderer()
    try:
        renderer.describe()
    except SynthplantsError as error:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(str(error))
    return renderer


@pytest.fixture(scope="session")
def quick_pipeline():
    """Takes what `Pipeline` does, but asks Hydra only once for each choice of groups: composing costs many samples."""
    composed = cache(lambda *choices: compose("pipeline", choices))

    def pipeline(overrides):
        pairs = dict(override.split("=", 1) for override in overrides)
        choices = [f"{group}={pairs.pop(group)}" for group in ("plant", "health", "scene", "camera") if group in pairs]
        config = copy.deepcopy(composed(*choices))
        if "renderer" in pairs:
            config["renderer"] = composed(f"renderer={pairs.pop('renderer')}")["renderer"]
        for key, value in pairs.items():
            *path, name = key.split(".")
            reduce(dict.__getitem__, path, config)[name] = yaml.safe_load(value)
        return Pipeline.from_config(config)

    return pipeline
