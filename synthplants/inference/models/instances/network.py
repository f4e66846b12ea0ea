"""The instance segmenter as a whole: from a photograph to the masks of each plant."""

import numpy as np
import torch

from synthplants.inference.models.base import Network
from synthplants.inference.models.instances.layers import Finder, Segmenter
from synthplants.inference.models.instances.pasting import paste
from synthplants.inference.models.instances.plants import PlantSearch
from synthplants.inference.models.instances.regions import Region
from synthplants.inference.models.instances.settings import Instances
from synthplants.inference.models.instances.tiles import organs_in_tiles
from synthplants.inference.results import Box, Counted, Segmentation
from synthplants.runtime.threads import thread_map


class InstancesNetwork(Network):
    """masks_seen: how many examples with masks the finder was trained on. With none, the whole frame is the plant."""

    masks_seen: torch.Tensor

    def __init__(self, settings: Instances) -> None:
        super().__init__()
        self.settings = settings
        self.segmenter = Segmenter(settings.width, with_extents=settings.boxes == "whole")
        self.finder = None if settings.view == "tiles" else Finder(settings.width)
        self.register_buffer("masks_seen", torch.zeros(()))

    def segment(
        self, image: np.ndarray, kind: str, each_plant: bool = False, min_score: float | None = None
    ) -> Segmentation:
        """min_score: in region of the model's own choice of organs."""
        settings, (height, width) = self.settings, image.shape[:2]
        if self.finder is None:
            threshold = settings.least_score if min_score is None else min_score
            return paste([organs_in_tiles(self.segmenter, image, settings.photo_scale, threshold)], image, kind)
        search, other_plants = PlantSearch(settings, self.finder, self.segmenter, image), 0
        if not self.masks_seen:
            regions = [Region(width / 2, height / 2, max(width, height))]
        elif each_plant:
            regions = search.every_plant()
        else:
            region, other_plants = search.main_plant()
            regions = [] if region is None else [region]
        return paste(thread_map(lambda region: search.organs(region, min_score), regions), image, kind, other_plants)

    def count(self, image: np.ndarray) -> Counted:
        return self.segment(image, "organ").as_counted()

    def locate(self, image: np.ndarray) -> Box | None:
        return self.count(image).box if self.finder is not None else super().locate(image)
