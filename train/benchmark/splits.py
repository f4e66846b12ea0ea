"""Splits photographs so that no plant is both trained and tested on."""

import re
from collections.abc import Sequence

import numpy as np

from synthplants.datasets.photos import LabelledPhoto
from synthplants.errors import ConfigError


def plants_of(photos: Sequence[LabelledPhoto], group: str | None, option: str = "group=") -> list[str]:
    """Which plant each photograph is of.

    group: a column's title, or a pattern whose groups name the plant. option: how the user gave it, for errors.
    """
    if group is None:
        return [photo.name for photo in photos]
    titles = {title.casefold(): title for photo in photos for title in photo.columns if title}
    if group.casefold() in titles:
        plants = [photo.columns.get(titles[group.casefold()], "").casefold() for photo in photos]
        if not all(plants):
            raise ConfigError(f"{option}{group}: that column is blank for {photos[plants.index('')].name}.")
        return plants
    try:
        pattern = re.compile(group)
    except re.error as error:
        raise ConfigError(f"{option}{group} is neither a column nor a regular expression: {error}.") from None
    plants = []
    for photo in photos:
        match = pattern.search(photo.name)
        if match is None:
            raise ConfigError(
                f"{option}{group} does not match {photo.name}. Allowed: a regular expression that finds the plant in "
                f"every name, or a column of the table ({', '.join(titles.values()) or 'it has no header'})."
            )
        plants.append("/".join(match.groups("") or [match[0]]))
    return plants


def held_out(plants: Sequence[str], test_share: float, seed: int, repeat: int) -> np.ndarray:
    """bool (photographs,): the test set of a repeat. Repeats take turns, as in cross-validation."""
    names, numbers = np.unique(plants, return_inverse=True)
    if len(names) < 2:
        raise ConfigError(f"real and group give only one plant, {names[0]}. A split needs at least two.")
    size = min(max(round(test_share * len(names)), 1), len(names) - 1)
    order = np.random.default_rng(seed).permutation(len(names))
    return np.isin(numbers, np.roll(order, -repeat * size)[:size])


def nested_subsets(train: Sequence[int], sizes: Sequence[int], seed: int, repeat: int) -> dict[int, list[int]]:
    """A random subset of the training photographs for each size. Each holds the smaller ones, as when labels grow."""
    if sizes and max(sizes) > len(train):
        raise ConfigError(
            f"real_sizes: {max(sizes)} is more than the {len(train)} photographs that seed {repeat + 1} has left to "
            f"train on. Allowed: 1 to {len(train)}. The curve always ends with all of them."
        )
    labelling_order = np.random.default_rng([seed, repeat]).permutation(train).tolist()
    return {size: sorted(labelling_order[:size]) for size in sizes}
