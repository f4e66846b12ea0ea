"""From the finder's sightings to plants: the segmenter looks at each, and confirms or refutes it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from synthplants.inference.models.instances.choosing import (
    SMALLEST,
    SURE,
    Sighting,
    is_credible,
    one_of_each,
    usual_span,
    with_runts,
)
from synthplants.inference.models.instances.decoding import AS_IT_IS, EVERY_TURN, FLIPPED, read_view
from synthplants.inference.models.instances.layers import Finder, Segmenter, white_level
from synthplants.inference.models.instances.masks import Mask, masks_of
from synthplants.inference.models.instances.places import Place, place_of
from synthplants.inference.models.instances.search import FOUND_SPANS, search_sides, sightings
from synthplants.inference.models.instances.settings import Instances
from synthplants.inference.runtime import side_by_side

_QUICK_SIDE, _FINEST_SIDE = 320, 2560  # the finest search for one plant at first, and the finest of all
_LARGE = 0.25  # of the frame: beside such a plant, the quick search needs no finest scale
_MOST_TRIED = 6  # sightings, when one plant is wanted
_LOOSE_MARGIN, _MARGIN = 1.3, 1.1  # a view over its plant's span: to confirm it, and to segment it
_MOST_LOOKS = 3
_SETTLED = 0.12  # change in span or place, as a share of the span, that needs no further look
_SURE_ORGAN = 0.3  # the score of organs that outline a plant
_UNSIGHTED = 0.45  # the score of a guess at a plant, which is credible only if its organs are sure
_ROOM_IN_A_TRAY = 3  # in spans of the usual plant; it stands for the frame of a single plant's photograph
_RUNTS_ROOM = 0.35  # of that: a runt is held to less, but must also look like the rest
_SCALE_LEEWAY = 1.3  # the finder also sights plants a little smaller than those that it was taught
_CENTRAL_PULL = 3  # a plant at the frame's edge weighs exp(-3 / 4) of one in the middle


@dataclass(frozen=True, eq=False)
class PlantSearch:
    """The search of one photograph, uint8 (H, W, 3)."""

    settings: Instances
    finder: Finder
    segmenter: Segmenter
    image: np.ndarray

    def main_plant(self) -> tuple[Place | None, int]:
        """The largest and most central plant, and how many others there seem to be."""
        height, width = self.image.shape[:2]
        room = max(height, width)
        for seen in map(one_of_each, self._ever_finer()):
            for sighting in sorted(seen, key=self._prominence, reverse=True)[:_MOST_TRIED]:
                if (plant := self._confirmed(sighting, room)) is not None:
                    sure = [s.place for s in seen if s.score >= SURE and s.place.span > SMALLEST * plant.place.span]
                    return plant.place, sum(place.distance(plant.place) > plant.place.span / 2 for place in sure)
        # The finder can miss a plant that overflows a close crop.
        plant = self._confirmed(Sighting(Place(width / 2, height / 2, room / _LOOSE_MARGIN), _UNSIGHTED), room)
        return None if plant is None else plant.place, 0

    def every_plant(self) -> list[Place]:
        """From coarse to fine, until what is left to find would be specks beside the plants that were found."""
        seen: list[Sighting] = []
        longest, usual = max(self.image.shape[:2]), 0.0
        for side in search_sides(self.image, _FINEST_SIDE):
            seen += sightings(self.finder, self.image, [side])
            usual = usual_span(one_of_each(seen))
            if FOUND_SPANS[0] * longest / side < SMALLEST * usual * _SCALE_LEEWAY:
                break
        room = _ROOM_IN_A_TRAY * usual or longest
        confirmed = side_by_side(lambda sighting: self._confirmed(sighting, _RUNTS_ROOM * room), one_of_each(seen))
        likely = one_of_each([plant for plant in confirmed if plant])
        plants = [plant for plant in likely if is_credible(plant, room)]
        return [plant.place for plant in with_runts(plants, [plant for plant in likely if plant not in plants])]

    def organs(self, place: Place, min_score: float | None) -> list[Mask]:
        """min_score: None takes those that reach the model's own, up to as many as the density counts."""
        view = place.view(self.settings, _MARGIN)
        pixels = view.image(self.image, self.settings.size)
        turns = FLIPPED if self.settings.view == "strip" else EVERY_TURN
        reading = read_view(self.segmenter, pixels, white_level(pixels), turns)
        count = int((reading.scores >= (self.settings.least_score if min_score is None else min_score)).sum())
        if min_score is None:
            count = min(count, round(reading.expected))
        return masks_of(reading, count, view, self.image.shape)

    def _ever_finer(self) -> Iterator[list[Sighting]]:
        """The sightings of a quick search, and then those of the finest."""
        sides = search_sides(self.image, _FINEST_SIDE)
        seen = sightings(self.finder, self.image, [side for side in sides if side < _QUICK_SIDE])
        large = _LARGE * max(self.image.shape[:2])
        if _QUICK_SIDE in sides and not any(s.score >= SURE and s.place.span > large for s in seen):
            seen += sightings(self.finder, self.image, [_QUICK_SIDE])
        yield seen
        yield sightings(self.finder, self.image, [side for side in sides if side > _QUICK_SIDE])

    def _prominence(self, sighting: Sighting) -> float:
        height, width = self.image.shape[:2]
        off_centre = (sighting.place.x / width - 0.5) ** 2 + (sighting.place.y / height - 0.5) ** 2
        return sighting.score * math.sqrt(sighting.place.span) * math.exp(-_CENTRAL_PULL * off_centre)

    def _confirmed(self, sighting: Sighting, room: float) -> Sighting | None:
        """The plant, placed by its own outline; None if the segmenter sees none there."""
        if not is_credible(sighting, room):
            return None
        place = sighting.place
        for _ in range(_MOST_LOOKS):
            view = place.view(self.settings, _LOOSE_MARGIN)
            pixels = view.image(self.image, self.settings.size)
            reading = read_view(self.segmenter, pixels, white_level(pixels), AS_IT_IS)
            outline = reading.chances(int((reading.scores > _SURE_ORGAN).sum())).sum(0).numpy() > 0.5
            if not outline.any():
                return None
            rows, columns = np.nonzero(outline)
            xs, ys = view.to_picture((columns + 0.5) / outline.shape[1], (rows + 0.5) / outline.shape[0])
            before, place = place, place_of(xs, ys, self.settings.view == "strip")
            if max(abs(place.span - before.span), place.distance(before)) < _SETTLED * before.span:
                break
        color = pixels[outline].mean(axis=0) + 1
        plant = Sighting(place, sighting.score * float(reading.scores[:2].mean()), tuple(color / color.sum()))
        return plant if is_credible(plant, room) else None
