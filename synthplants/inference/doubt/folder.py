"""The one warning for a folder of photographs that are far from a model's training images."""

import logging
from collections import Counter

from synthplants.inference.doubt.experience import DOUBTFUL, NO_PLANT, OTHER_KIND, UNSURE
from synthplants.inference.results import Counted, Segmentation

_IN_WORDS = {
    "dark": "they are dark",
    "flat": "they have little contrast",
    "grey": "they have little colour",
    "vivid": "their colours are stronger",
    "blurred": "they are blurred",
    "small": "the organs are small, with few pixels each",
    "crowded": "the plants have more organs",
    NO_PLANT: "it finds no plant in them, so they may not show its kind of plant",
    OTHER_KIND: "they do not look like its kind of plant or setting",
    UNSURE: "it is unsure of the organs that it finds",
}
_NAMED_FROM = 0.3  # a difference is named if this share of the doubted photographs have it
_log = logging.getLogger("synthplants")


class FolderDoubt:
    def __init__(self) -> None:
        self._photos = self._doubted = 0
        self._differences: Counter[str] = Counter()

    def add(self, found: Counted | Segmentation) -> None:
        self._photos += 1
        if found.doubt is not None and found.doubt > DOUBTFUL:
            self._doubted += 1
            self._differences.update(found._differences)

    def warn(self) -> None:
        """If most of them are doubted. A few odd ones, such as empty pots, are ordinary."""
        if 2 * self._doubted <= self._photos:
            return
        named = [words for name, words in _IN_WORDS.items() if self._differences[name] >= _NAMED_FROM * self._doubted]
        _log.warning(
            "%s unlike the images that this model was trained on%s. The results may be wrong. If --weights names the "
            "right plant, `synthplants adapt PHOTOS --out DIR` fits the model to your photographs.",
            "The photograph is" if self._photos == 1 else f"{self._doubted} of {self._photos} photographs are",
            f": {'; '.join(named)}" if named else "",
        )
