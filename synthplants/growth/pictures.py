"""A plant's picture and its animation, with codes and a caption."""

import io
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from synthplants.errors import ConfigError, suggest
from synthplants.growth.job import GrowSettings
from synthplants.labels.overlay import INK, KIND_INKS, PAPER, draw_codes
from synthplants.labels.sample import Sample
from synthplants.pipeline import Pipeline
from synthplants.runtime.progress import progress_bar

_MOST_GIF_PIXELS = 10**9  # Pillow holds every frame until the file is written
_NAMES = ("compared", "phenotype", "genotype", "species")  # the first of these traits names a plant
_AGES = {"year": "year {:.0f}", "day": "day {:.3g}", "age_plastochrons": "{:.1f} plastochrons"}
_INKS = [PAPER, INK, *KIND_INKS.values(), (80, 80, 80), (140, 140, 140), (200, 200, 200)]


def life(pipeline: Pipeline, settings: GrowSettings) -> Iterator[Sample]:
    """The plant at evenly spaced ages, the last its full age."""
    with progress_bar("Growing", settings.frames) as advance:
        for frame in range(1, settings.frames + 1):
            yield pipeline.growth(settings.index, frame / settings.frames)
            advance()


def encode_png(pipeline: Pipeline, settings: GrowSettings) -> bytes:
    stream = io.BytesIO()
    _annotated(pipeline.sample(settings.index), settings).save(stream, "PNG")
    return stream.getvalue()


def encode_gif(pipeline: Pipeline, settings: GrowSettings) -> bytes:
    if settings.frames * settings.size[0] * settings.size[1] > _MOST_GIF_PIXELS:
        raise ConfigError(f"A GIF holds at most {_MOST_GIF_PIXELS:,} pixels in all. Lower frames or size.")
    # One palette for all frames, or the still ground would flicker.
    palette = _palette([pipeline.growth(settings.index, progress) for progress in (0.4, 0.75, 1.0)])
    first, *rest = (
        _annotated(sample, settings).quantize(palette=palette, dither=Image.Dither.NONE)
        for sample in life(pipeline, settings)
    )
    step = 10 * round(100 / settings.fps)  # a GIF counts in hundredths of a second
    durations = [step] * len(rest) + [max(step, 1500)]
    stream = io.BytesIO()
    first.save(stream, "GIF", save_all=True, append_images=rest, duration=durations if rest else step, loop=0)
    return stream.getvalue()


def _palette(samples: list[Sample]) -> Image.Image:
    """The plant gets half of the colours, chosen for range, so that a few yellow pixels stay yellow."""
    plant = np.concatenate([sample.image[sample.instances > 0] for sample in samples])
    everything = np.concatenate([sample.image[::2, ::2].reshape(-1, 3) for sample in samples])
    inks = [*_INKS, *map(tuple, (_color_key(samples[-1]) or {}).get("colors", ()))]
    colors = [value for ink in inks for value in ink]
    for pixels, method in ((plant, Image.Quantize.MAXCOVERAGE), (everything, Image.Quantize.MEDIANCUT)):
        if len(pixels):
            colors += Image.fromarray(pixels[None]).quantize((256 - len(inks)) // 2, method).getpalette() or []
    palette = Image.new("P", (1, 1))
    palette.putpalette(colors)
    return palette


def _annotated(sample: Sample, settings: GrowSettings) -> Image.Image:
    image = sample.image
    if settings.codes:
        kinds = None if settings.codes is True else settings.codes
        for kind in kinds or ():
            if kind not in sample.counts:
                raise ConfigError(f"codes: this plant has no {kind}. {suggest(kind, sample.counts)}")
        image = draw_codes(image, sample.instances, sample.organs, kinds)
    picture = Image.fromarray(image)
    if settings.caption:
        size = max(min(picture.size) // 28, 9)
        _write_captions(picture, sample, settings.shows_several, size)
        if key := _color_key(sample):
            _draw_color_key(picture, key, size)
    return picture


def _write_captions(picture: Image.Image, sample: Sample, several: bool, size: int) -> None:
    """One or two stand in the top corners. More stand above their plants, with the age on a second line."""
    pen, font = ImageDraw.Draw(picture), ImageFont.load_default(size)
    plants = sample.traits["plants"] if several else [sample.traits]
    if len(plants) <= 2:
        plants = _left_to_right(sample) if several else plants
        places, joint = [(size / 2, "la"), (picture.width - size / 2, "ra")], ", "
    else:
        feet = {organ["plant"]: organ["keypoints"][0][0] for organ in sample.organs if organ["parent"] is None}
        plants = [plants[number - 1] for number in feet]
        places, joint = [(x, "ma") for x in feet.values()], "\n"
    for traits, (x, anchor) in zip(plants, places, strict=False):
        text = joint.join(_caption(traits))
        pen.text((x, size / 3), text, INK, font, anchor, align="center", stroke_width=size // 8, stroke_fill=PAPER)


def _color_key(sample: Sample) -> Mapping[str, Any] | None:
    """The title, values and colours of a plant that is coloured by a quantity. Of several plants, the first's."""
    plants = sample.traits.get("plants")
    owners = [sample.traits, *(plants if isinstance(plants, list) else ())]
    return next((traits["color_key"] for traits in owners if "color_key" in traits), None)


def _draw_color_key(picture: Image.Image, key: Mapping[str, Any], size: int) -> None:
    """In the lower left corner, with the highest value on top."""
    pen, font = ImageDraw.Draw(picture), ImageFont.load_default(size)
    left, line = size / 2, 1.2 * size
    top = picture.height - left - line * len(key["values"])
    pen.text((left, top - 1.2 * line), key["title"], INK, font, stroke_width=size // 8, stroke_fill=PAPER)
    for row, (value, color) in enumerate(zip(key["values"][::-1], key["colors"][::-1], strict=True)):
        y = top + row * line
        pen.rectangle((left, y, left + size, y + line), tuple(color))
        pen.text((left + 1.4 * size, y), f"{value:g}", INK, font, stroke_width=size // 8, stroke_fill=PAPER)


def _left_to_right(sample: Sample) -> list[Mapping[str, Any]]:
    """A pair's traits in the order in which the picture shows them: a scene may have turned the pair round."""
    plants = sample.traits["plants"]
    rows, columns = np.nonzero(sample.instances)
    is_first = sample.instances[rows, columns] % 2 == 1
    turned = is_first.any() and not is_first.all() and columns[is_first].mean() > columns[~is_first].mean()
    return plants[:: -1 if turned else 1]


def _caption(traits: Mapping[str, Any]) -> list[str]:
    """The plant's name, and its age."""
    names = [traits[key] for key in _NAMES if isinstance(traits.get(key), str)]
    return names[:1] + [form.format(traits[key]) for key, form in _AGES.items() if key in traits]
