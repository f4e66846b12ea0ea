"""The instance segmenter as a whole: from a photograph to the masks of each plant."""

from dataclasses import replace

import numpy as np
import torch

from synthplants.inference.models.base import Network
from synthplants.inference.models.instances.layers import Finder, Segmenter, input_planes, white_level
from synthplants.inference.models.instances.masks import Mask
from synthplants.inference.models.instances.pasting import paste
from synthplants.inference.models.instances.plants import PlantSearch
from synthplants.inference.models.instances.regions import Region
from synthplants.inference.models.instances.scales import organs_at_any_scale
from synthplants.inference.models.instances.settings import Instances
from synthplants.inference.models.instances.tiles import organs_in_tiles
from synthplants.inference.results import Box, Counted, Segmentation
from synthplants.inference.results.grid import Grid
from synthplants.inference.results.warnings import is_too_long_for_one_rosette, tray_warnings
from synthplants.runtime.threads import thread_map


class InstancesNetwork(Network):
    """masks_seen: how many examples with masks the finder was trained on. With none, the whole frame is the plant."""

    masks_seen: torch.Tensor

    def __init__(self, settings: Instances) -> None:
        super().__init__()
        self.settings = settings
        self.segmenter = Segmenter(
            settings.width, settings.boxes == "whole", settings.backbone, settings.steady, len(settings.code_list)
        )
        self.finder = None if settings.view == "tiles" else Finder(settings.width, settings.steady)
        self.register_buffer("masks_seen", torch.zeros(()))

    def segment(
        self,
        image: np.ndarray,
        kind: str,
        each_plant: bool = False,
        min_score: float | None = None,
        grid: Grid | None = None,
    ) -> Segmentation:
        """min_score: in place of the model's own choice of organs."""
        if self.finder is None:
            return paste([self._organs_in_tiles(image, min_score)], image, kind)
        search, main = PlantSearch(self.settings, self.finder, self.segmenter, image), None
        if not self.masks_seen:
            height, width = image.shape[:2]
            regions = [Region(width / 2, height / 2, max(width, height))]
        elif each_plant:
            regions = search.every_plant()
        else:
            main = search.main_plant()
            regions = [] if main is None else [main.region]
        plants = thread_map(lambda region: search.organs(region, min_score), regions, self.device)
        found = paste(plants, image, kind, main.others if main else 0, self.settings.code_list, grid)
        return replace(found, warnings=self._warnings(found, main is not None and main.may_be_two, grid))

    def _organs_in_tiles(self, image: np.ndarray, min_score: float | None) -> list[Mask]:
        threshold = self.settings.least_score if min_score is None else min_score
        organ_px = self.settings.wanted_organ_px
        if organ_px is None:
            return organs_in_tiles(self.segmenter, image, self.settings.photo_scale, threshold)
        return organs_at_any_scale(self.segmenter, image, organ_px, threshold)

    def _warnings(self, found: Segmentation, overlapped: bool, grid: Grid | None) -> tuple[str, ...]:
        """overlapped: the finder saw a second plant that overlaps the main one."""
        warnings = tray_warnings(found.plants, grid)
        is_rosette = self.settings.is_for_rosettes
        for plant in found.plants:
            organ_ids = [organ.id for organ in found.organs if organ.plant == plant.number]
            if overlapped or (is_rosette and is_too_long_for_one_rosette(found.labels, plant, organ_ids)):
                name = f"plant {plant.number}" if len(found.plants) > 1 else "the plant"
                warnings.append(f"{name} may be two plants that touch.")
        return tuple(warnings)

    def embed(self, view: np.ndarray) -> np.ndarray:
        planes = input_planes(self.as_input(view[None]), self.as_input(white_level(view)[None]))
        return self.segmenter.mean_features(planes)[0].cpu().numpy()

    def count(self, image: np.ndarray) -> Counted:
        return self.segment(image, "organ").as_counted()

    def locate(self, image: np.ndarray) -> Box | None:
        return self.count(image).box if self.finder is not None else super().locate(image)
