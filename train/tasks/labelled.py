"""An image with the labels of one kind of organ: what every model learns from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from synthplants.core.parts import Part
from synthplants.core.plant import SpeciesFacts
from synthplants.errors import ConfigError, suggest
from synthplants.inference.results import Box, enclosing, inside, mask_box
from synthplants.labels.counts import measure_mask
from synthplants.labels.extents import whole_extents
from synthplants.labels.sample import Sample


@dataclass(frozen=True, eq=False)
class LabelledImage:
    """image: uint8 (H, W, 3). count: of the organs.

    instances: uint16 (H, W), those organs and 0 elsewhere; None if only the count is known.
    body: bool (H, W), an organ's bulk without its stalk. box: where those organs are, if known.
    plant: bool (H, W), all of the plant within that box; None for just `instances`.
    owners: for a tray, each id's plant; 0 for a plant that is rooted outside the frame.
    extents: float (ids, 4), the left, top, right and bottom of each whole organ; None if only what shows is known.
    codes: by id, where they are known and wanted.
    """

    image: np.ndarray
    count: int
    instances: np.ndarray | None = None
    body: np.ndarray | None = None
    box: Box | None = None
    plant: np.ndarray | None = None
    owners: np.ndarray | None = None
    extents: np.ndarray | None = None
    codes: Mapping[int, str] = field(default_factory=dict)

    @cached_property
    def measured(self) -> np.ndarray:
        """int (ids, 5): each id's area, least x and y, and greatest x and y. Row 0 is empty."""
        assert self.instances is not None
        measured = measure_mask(self.instances.astype(np.int32), int(self.instances.max()))[:-1]
        measured[0, 0] = 0
        return measured

    @cached_property
    def whole(self) -> np.ndarray:
        """float (ids, 4): `extents`, or else those of what shows."""
        return (
            self.measured[:, 1:] + (0.0, 0.0, 1.0, 1.0) if self.extents is None else self.extents[: len(self.measured)]
        )

    @cached_property
    def plants(self) -> list[tuple[np.ndarray, Box]]:
        """Each plant that shows any of the organs: their ids, and their box."""
        ids = np.flatnonzero(self.measured[:, 0])
        owners = np.ones_like(ids) if self.owners is None else self.owners[ids]
        found = []
        for owner in np.unique(owners[owners > 0]):
            own = ids[owners == owner]
            boxes = [(x, y, right - x + 1, bottom - y + 1) for _, x, y, right, bottom in self.measured[own].tolist()]
            if (box := enclosing(boxes)) is not None:
                found.append((own, box))
        return found


def labelled_sample(
    sample: Sample, target: str, facts: SpeciesFacts, with_extents: bool = False, with_codes: bool = False
) -> LabelledImage:
    """The sample with the labels of its visible organs of one kind."""
    if target not in sample.counts:
        raise ConfigError(f"target={target} is not a kind that this plant has. {suggest(target, sample.counts)}")
    # Where neighbouring trees are labelled too, people still count only the tree that they photographed.
    counted = f"subject_{target}" if f"subject_{target}" in sample.counts else target
    ids = sample.ids_of(counted)
    # For each organ of the sample, the id that it has in the training mask; 0 for the background.
    target_id = np.zeros(max(int(sample.instances.max()), int(ids.max(initial=0))) + 1, np.uint16)
    target_id[ids] = ids
    if target in facts.bearers:
        _merge_children(target_id, sample)
    # People draw a spikelet without its awns, and a fruit without its stalk.
    left_out = Part.PEDUNCLE if target in facts.labelled_without_stalk else Part.AWN
    solid = sample.classes != left_out.value
    instances = target_id.take(sample.instances) * solid
    box, plant = mask_box(instances), np.zeros_like(solid)
    if box is not None:  # the rest of the plant joins scattered fruit or nodules
        plant[inside(box)] = (sample.instances[inside(box)] > 0) & solid[inside(box)]
    body = solid & (sample.classes != Part.PETIOLE.value)
    count = np.count_nonzero(np.unique(instances)) if target in facts.bearers else sample.visible_counts[counted]
    owners = _owners(sample, len(target_id)) if "plants" in sample.traits else None
    extents = whole_extents(sample._scene, target_id > 0, left_out) if with_extents and sample._scene else None
    codes = {organ["id"]: organ["code"] for organ in sample.organs if organ["code"]} if with_codes else {}
    return LabelledImage(sample.image, int(count), instances, body, box, plant, owners, extents, codes)


def _merge_children(target_id: np.ndarray, sample: Sample) -> None:
    """Gives the children of each target organ that organ's id, as a rachis node is seen only by its spikelets."""
    for organ in sample.organs:
        if organ["id"] < len(target_id) and not target_id[organ["id"]] and 0 < (organ["parent"] or 0) < len(target_id):
            target_id[organ["id"]] = target_id[organ["parent"]]


def _owners(sample: Sample, length: int) -> np.ndarray:
    """int (length,): the plant of each organ id in a tray; 0 if that plant is rooted outside the frame."""
    assert sample._scene is not None
    camera = sample._scene.camera
    bases = camera.project(np.array([plant["position_mm"] for plant in sample.traits["plants"]]))[:, :2]
    in_frame = np.minimum(bases, (camera.width, camera.height) - bases).min(axis=1) > 0
    owners = np.zeros(length, int)
    for organ in sample.organs:
        if organ["id"] < length and in_frame[organ["plant"] - 1]:
            owners[organ["id"]] = organ["plant"]
    return owners
