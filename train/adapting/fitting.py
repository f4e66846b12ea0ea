"""Fits a config to photographs, by rendering it, measuring the renders as the photographs were, and correcting it."""

import colorsys
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from synthplants.inference.model import Model
from synthplants.inference.models.windows import Window
from synthplants.inference.results import mask_box
from synthplants.runtime.threads import thread_map
from synthplants.train.adapting.backgrounds import write_backgrounds
from synthplants.train.adapting.config_file import fitted_pipeline, write_config
from synthplants.train.adapting.families import Family, family_of
from synthplants.train.adapting.measuring import Measures, column, leaf_shapes, measure
from synthplants.train.adapting.pictures import Picture, rescaled, sure_labels
from synthplants.train.batches import Samples
from synthplants.train.tasks.labelled import LabelledImage

BACKGROUNDS_NAME = "backgrounds"
_ROUNDS = 4
_RENDERS_IN_A_ROUND = 32
_SPECIES_ROUND = 2  # by then colour and size are fitted, and no longer tell renders from photographs
_RENDERS_OF_A_SPECIES = 40
_VIEWS_OF_A_TREE = 4  # a tree takes long to grow, so each gives a few renders
# A render is as large as gives its plant this many pixels across, but no larger than the photographs.
_PLANT_PX = 260
_LEAST_SIDE = 128
_GREATEST_SIDE = 448
_TILE_SIDE = 256
_COUNT_MARGIN = 1.5  # organs, by which the fitted range passes the photographs' counts at each end
_LEAST_SPECIES_SHARE = 0.15
_LEAST_CULTIVAR_SHARE = 0.05
# A fruit's cultivar by its hue, from red at 0. A red one may be dark, and any but a green one may be dull.
_CULTIVAR_FROM_HUE = {-180: "purple", -18: "red", 8: "fuji", 22: "blushed", 45: "yellow", 66: "green"}
_DARK_RED_BRIGHTNESS = 0.35
_DUSKY_SATURATION = 0.3


@dataclass(frozen=True, eq=False)
class _Fit:
    """A config as it is being fitted. work: a subfolder for drafts. found: settings read off the photographs."""

    family: Family
    found: Mapping[str, Any]
    photos: Sequence[Measures]
    model: Model
    work: Path

    def write(self, folder: Path) -> None:
        knobs = {knob.key: knob.written(self.photos) for knob in self.family.knobs}
        settings = {**self.found, **self.family.fixed, **knobs}
        if self.family.reach is not None:  # the path starts at the config's folder, so that the folder can be moved
            way_out = "/.." if folder == self.work else ""
            settings["scene.backgrounds"] = "${synthplants.config_dir:}" + f"{way_out}/{BACKGROUNDS_NAME}"
        write_config(folder, self.family.groups, settings, len(self.photos))

    def renders(self, seed: int, count: int = _RENDERS_IN_A_ROUND, **settings: Any) -> list[LabelledImage]:
        views = {"views": _VIEWS_OF_A_TREE} if "views" in self.family.fixed else {}
        replace(self, family=replace(self.family, fixed={**self.family.fixed, **views, **settings})).write(self.work)
        samples = Samples(fitted_pipeline(self.work, seed), self.model.target)
        return [samples[index] for index in range(count)]

    def labels_to_measure(self, render: LabelledImage) -> np.ndarray:
        """A model of tiles misses small and hidden organs in the photographs, so it must miss them in renders too."""
        if not self.model.takes_tiles:
            return _labels(render)
        at_the_renders_scale = self.model if self.model.photo_scale == 1 else self.model.with_photo_scale(1)
        return at_the_renders_scale.segment(render.image).labels

    def having(self, settings: Mapping[str, Any]) -> "_Fit":
        return replace(self, found={**self.found, **settings})


def fit_config(
    out: Path, work: Path, pictures: Sequence[Picture], model: Model, plant: Mapping[str, Any], seed: int
) -> None:
    """Writes fitted.yaml into `out`, and the backgrounds that it names. plant: see `family_of`."""
    labelled = [(picture.image, sure_labels(model, picture.found)) for picture in pictures]
    labelled = [pair for pair in labelled if model.takes_tiles or pair[1].any()]
    size = _render_size(labelled, model)
    scales = [max(size) / max(labels.shape) for _, labels in labelled]
    if model.takes_tiles:
        scales = [model.photo_scale] * len(labelled)
    scaled = [(rescaled(image, s), rescaled(labels, s)) for (image, labels), s in zip(labelled, scales, strict=True)]
    photos = [measure(*pair, max(size)) for pair in scaled]
    family = family_of(plant, model.takes_tiles, photos)
    fit = _Fit(family, {"size": size[0] if size[0] == size[1] else "{}x{}".format(*size)}, photos, model, work)
    if family.reach is not None:
        write_backgrounds(out / BACKGROUNDS_NAME, labelled, size, family.reach)
    if family.groups["plant"] == "apple":
        fit = fit.having({"plant.cultivar": _cultivars(scaled)})
    fit = _with_count(fit, 0)
    if family.alternatives:
        fit = _likest(fit, [image for image, _ in scaled], seed)
    for number in range(_ROUNDS):
        if number == _SPECIES_ROUND and family.species is not None:
            fit = fit.having({family.species[0]: _species(fit, scaled, seed)})
        renders = fit.renders(seed + number)
        labels = thread_map(fit.labels_to_measure, renders, model.network.device)
        measured = [measure(render.image, own, max(size)) for render, own in zip(renders, labels, strict=True)]
        fit = replace(fit, family=replace(fit.family, knobs=[k.turned(photos, measured) for k in fit.family.knobs]))
    if family.count is not None:
        fit = _with_count(fit, _uncounted(fit, seed + _ROUNDS))
    fit.write(out)


def _labels(render: LabelledImage) -> np.ndarray:
    assert render.instances is not None
    return render.instances


def _render_size(labelled: Sequence[tuple[np.ndarray, np.ndarray]], model: Model) -> tuple[int, int]:
    if model.takes_tiles:
        return _TILE_SIDE, _TILE_SIDE
    shape = np.median([labels.shape[::-1] for _, labels in labelled], axis=0)
    fill = np.median([max(np.ptp(np.nonzero(labels), axis=1) + 1) / max(labels.shape) for _, labels in labelled])
    side = np.clip(min(_PLANT_PX / fill, shape.max()), _LEAST_SIDE, _GREATEST_SIDE)
    width, height = (max(8 * round(length * side / shape.max() / 8), 32) for length in shape)
    return width, height


def _with_count(fit: _Fit, uncounted: float) -> _Fit:
    """With a range of organs that has the mean of the photographs' counts plus `uncounted`, and holds most of them."""
    if fit.family.count is None:
        return fit
    key, allowed = fit.family.count
    counts, fewest, most = column(fit.photos, "count") + uncounted, allowed[0], allowed[-1]
    low, high = (
        round(np.clip(end, fewest, most)) for end in np.percentile(counts, (2, 98)) + (-_COUNT_MARGIN, _COUNT_MARGIN)
    )
    peak = round(np.clip(3 * counts.mean() - low - high, low, high))
    # Where the counts crowd at one end, the other end moves in to keep the mean.
    high = round(np.clip(3 * counts.mean() - low - peak, peak + 1, most)) if peak == low else high
    low = round(np.clip(3 * counts.mean() - high - peak, fewest, peak - 1)) if peak == high else low
    return fit.having({key: f"triangular({low}, {peak}, {high})"})


def _uncounted(fit: _Fit, seed: int) -> float:
    """How many more organs a rendered plant has than the model counts. Real ones are taken to be alike."""
    fit.write(fit.work)
    pipeline = fitted_pipeline(fit.work, seed)
    samples = [pipeline.sample(index) for index in range(_RENDERS_IN_A_ROUND)]
    counts = thread_map(lambda sample: fit.model.count(sample.image).count, samples, fit.model.network.device)
    gaps = [sample.counts[fit.model.target] - count for sample, count in zip(samples, counts, strict=True) if count]
    return float(np.mean(gaps)) if gaps else 0.0


def _species(fit: _Fit, photos: Sequence[tuple[np.ndarray, np.ndarray]], seed: int) -> str:
    """Each photograph votes for the species that it is most like, in its outlines and in the model's features."""
    assert fit.family.species is not None
    key, options = fit.family.species

    def looks(image: np.ndarray, labels: np.ndarray) -> np.ndarray:
        window = Window.around(mask_box(labels) or (0, 0, 1, 1), 1.1)
        return np.append(leaf_shapes(labels), fit.model.embed(window.image(image, _LEAST_SIDE)))

    names, rendered = list[str](), []
    for name in options:
        renders = fit.renders(seed, _RENDERS_OF_A_SPECIES, **{key: name})
        rendered += [looks(render.image, _labels(render)) for render in renders if render.count]
        names += [name] * (len(rendered) - len(names))
    # Ridge regression onto the species finds the few features that tell them apart.
    mean, spread = np.mean(rendered, axis=0), np.std(rendered, axis=0) + 1e-3
    ours, theirs = (rendered - mean) / spread, ([looks(*pair) for pair in photos if pair[1].any()] - mean) / spread
    is_species = np.array(names)[:, None] == np.array(options)
    weights = ours.T @ np.linalg.solve(ours @ ours.T + len(mean) * np.eye(len(ours)), is_species - 1 / len(options))
    return _weighted(Counter(options[best] for best in (theirs @ weights).argmax(axis=1)), _LEAST_SPECIES_SHARE)


def _cultivars(photos: Sequence[tuple[np.ndarray, np.ndarray]]) -> str:
    votes = Counter[str]()
    for image, labels in photos:
        for fruit in np.unique(labels[labels > 0]):
            hue, saturation, value = colorsys.rgb_to_hsv(*(image[labels == fruit].mean(axis=0) / 255).tolist())
            degrees = (360 * hue + 180) % 360 - 180
            name = [name for start, name in _CULTIVAR_FROM_HUE.items() if degrees >= start][-1]
            if name != "green" and saturation < _DUSKY_SATURATION:
                name = "dusky"
            elif name == "red" and value < _DARK_RED_BRIGHTNESS:
                name = "dark_red"
            votes[name] += 1
    return _weighted(votes, _LEAST_CULTIVAR_SHARE)


def _weighted(votes: Counter[str], least_share: float) -> str:
    shares = {name: count / votes.total() for name, count in votes.most_common()}
    kept = {name: share for name, share in shares.items() if share >= min(least_share, max(shares.values()))}
    return next(iter(kept)) if len(kept) == 1 else f"weighted({', '.join(f'{n}={s:.2f}' for n, s in kept.items())})"


def _likest(fit: _Fit, photos: Sequence[np.ndarray], seed: int) -> _Fit:
    """The family or one of its alternatives: that whose renders the model sees as nearest to the photographs."""

    def embedded(images: Sequence[np.ndarray]) -> np.ndarray:
        return np.array([fit.model.embed(image) for image in images])

    fits = [replace(fit, family=family) for family in (fit.family, *fit.family.alternatives)]
    rendered = [embedded([render.image for render in own.renders(seed)]) for own in fits]
    spread, theirs = np.concatenate(rendered).std(axis=0) + 1e-3, embedded(photos).mean(axis=0)
    return fits[int(np.argmin([np.linalg.norm((ours.mean(axis=0) - theirs) / spread) for ours in rendered]))]
