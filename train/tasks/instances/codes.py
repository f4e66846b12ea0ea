"""The code reader's list of codes, its targets and its loss."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import mean

import numpy as np
import torch
from torch.nn import functional

from synthplants.inference.models.instances import Instances
from synthplants.inference.models.instances.codes.naming import entry_and_stage
from synthplants.inference.models.instances.codes.outlines import outline_measures
from synthplants.inference.models.instances.codes.reader import CodeReader, order_logits
from synthplants.inference.models.windows import Strip, Window
from synthplants.pipeline import Pipeline
from synthplants.train.tasks.base import Batch, Row

_UNKNOWN = -1  # a target that the loss leaves out
# The list of codes is complete once so many plants in a row have added none.
_PLANTS_WITHOUT_NEWS, _MOST_PLANTS = 100, 500
# A species with more codes than this numbers its organs; the numbers are not places that a network could read.
_MOST_CODES = 300
# The chance that a plant is read from its outlines alone, since those carry over to photographs best.
_OUTLINES_ONLY = 0.25
_STAGE_WEIGHT, _ORDER_WEIGHT = 0.5, 2


def with_code_list(settings: Instances, pipelines: Sequence[Pipeline], kind: str) -> Instances:
    """For `codes=auto`: the codes that these pipelines' plants have for this kind of organ, in their usual order."""
    if settings.codes != "auto":
        return settings
    if settings.view == "tiles":  # a code says where an organ is on its plant, which a tile does not show
        return replace(settings, codes=None)
    positions: dict[tuple[str, int], list[int]] = defaultdict(list)
    for pipeline in pipelines:
        last_news = 0
        for number in range(_MOST_PLANTS):
            known, groups = len(positions), pipeline.plant(pipeline.schedule.first_sample(number)).organs
            codes = [code for group in groups if group.kind == kind for code in group.code_list()]
            if None in codes or known > _MOST_CODES:
                return replace(settings, codes=None)
            for position, entry in enumerate(_numbered_entries([code for code in codes if code])):
                positions[entry].append(position)
            last_news = number if len(positions) > known else last_news
            if number - last_news == _PLANTS_WITHOUT_NEWS:
                break
    ordered = sorted(positions, key=lambda entry: mean(positions[entry]))
    return replace(settings, codes=tuple(entry for entry, _ in ordered) or None)


def _numbered_entries(codes: Sequence[str]) -> list[tuple[str, int]]:
    """Each code's entry, and how often that has come before. Medicago's two cotyledons share theirs."""
    seen: Counter[str] = Counter()
    numbered = []
    for code in codes:
        entry, _ = entry_and_stage(code)
        numbered.append((entry, seen[entry]))
        seen[entry] += 1
    return numbered


def code_targets(
    entries: Sequence[str],
    codes: Mapping[int, str],
    instances: np.ndarray,
    keyed: np.ndarray,
    view: Window | Strip,
    rng: np.random.Generator,
) -> Row:
    """One row for each key. codes: by organ id; a photograph has none. instances: (H, W) of the view, unflipped.

    keyed: the id of each key's organ, and 0 for padding.
    """
    key_of = np.zeros(max(instances.max(), keyed.max()) + 1, np.uint8)
    key_of[keyed] = np.arange(1, len(keyed) + 1)
    key_of[0] = 0
    places, stages = np.full((2, len(keyed)), _UNKNOWN)
    place_of = {entry: place for place, entry in enumerate(_numbered_entries(entries))}
    ids = [organ for organ in sorted(keyed.tolist()) if organ in codes]
    for organ, entry in zip(ids, _numbered_entries([codes[organ] for organ in ids]), strict=True):
        stage = entry_and_stage(codes[organ])[1]
        places[key_of[organ] - 1] = place_of.get(entry, _UNKNOWN)
        stages[key_of[organ] - 1] = _UNKNOWN if stage is None else stage
    return {
        "outlines": outline_measures(key_of[instances], len(keyed), view),
        "places": places,
        "stages": stages,
        "sees_features": np.array(rng.random() >= _OUTLINES_ONLY, np.float32),
    }


def code_loss(reader: CodeReader, point_features: torch.Tensor, batch: Batch) -> torch.Tensor:
    """(B,). point_features: (B, P, C), the segmenter's features at the pixels that the matching loss samples."""
    keys = max(int(batch["has_key"].sum(1).max()), 1)  # the rest is padding in every row
    present, places, stages = (batch[name][:, :keys] for name in ("has_key", "places", "stages"))
    belongs = (batch["owners"][:, None] == torch.arange(keys, device=present.device)[:, None]).float()
    features = belongs / belongs.sum(2, keepdim=True).clamp(min=1) @ point_features
    logits = reader(features * batch["sees_features"][:, None, None], batch["outlines"][:, :keys], present)

    def mean_error(values: torch.Tensor, targets: torch.Tensor) -> torch.Tensor:
        errors = functional.cross_entropy(values.mT, targets, ignore_index=_UNKNOWN, reduction="none")
        return errors.sum(1) / ((targets != _UNKNOWN).sum(1) + 1)

    known = places != _UNKNOWN
    is_after = (places[:, :, None] > places[:, None]) & known[:, :, None] & known[:, None]
    order_errors = (functional.softplus(-order_logits(logits.order)) * is_after).sum((1, 2)) / (
        is_after.sum((1, 2)) + 1
    )
    stage_errors = mean_error(logits.stages, stages)
    return mean_error(logits.places, places) + _STAGE_WEIGHT * stage_errors + _ORDER_WEIGHT * order_errors
