"""Grows a shoot: its topology, its development at an age, its pose, and then its surfaces."""

from dataclasses import dataclass

import numpy as np

from synthplants.config.drawing import draw
from synthplants.config.recording import note_no_single_value
from synthplants.core.mesh import merge
from synthplants.core.plant import Plant, SpeciesFacts
from synthplants.plants.measures import leaf_traits
from synthplants.plants.shoot.axes import Axes, lay_axes
from synthplants.plants.shoot.checks import check_shoot
from synthplants.plants.shoot.colors import choose_palette
from synthplants.plants.shoot.development import Leaves, develop
from synthplants.plants.shoot.foliage import build_foliage
from synthplants.plants.shoot.heads import build_heads
from synthplants.plants.shoot.organs import internode_organs, leaf_organs, no_organs
from synthplants.plants.shoot.pose import hold_leaves
from synthplants.plants.shoot.settings import ShootSettings
from synthplants.plants.shoot.stems import build_stems
from synthplants.plants.shoot.topology import plan_shoot


@dataclass(frozen=True)
class Shoot(ShootSettings):
    FACTS = SpeciesFacts(age_setting="leaf_count", kinds=("leaf", "internode", "ear", "tassel"))

    def __post_init__(self) -> None:
        check_shoot(self)

    @property
    def species_names(self) -> tuple[str, ...]:
        return (self.file_name,)

    def grow(self, rng: np.random.Generator, detail: float, progress: float) -> Plant:
        drawn = draw(self, rng)
        if drawn.heading.after_leaves is None:
            note_no_single_value(self.ear)
        topology = plan_shoot(drawn, rng)
        phytomers = develop(topology, drawn, progress, rng)
        leaves, axes, palette = phytomers.leaves, lay_axes(topology, phytomers, drawn), choose_palette(drawn)
        pixels_per_mm = detail / _span_mm(leaves, axes)
        poses = hold_leaves(topology, leaves, axes, drawn)

        # Leaves take the first ids, then internodes, then each axis's stalk and ear.
        leaf_ids, leaf_total = leaves.rows + 1, len(topology.leaf_node)
        nodes = np.flatnonzero(phytomers.segment_mm)
        bearers = np.maximum.accumulate((leaf_total + 1 + np.arange(len(axes.lean))) * (phytomers.segment_mm > 0))
        foliage = build_foliage(topology, leaves, poses, leaf_ids, palette, drawn, pixels_per_mm, rng)
        stems = build_stems(axes, nodes, bearers[nodes], phytomers.ripeness, palette, drawn, pixels_per_mm)
        meshes, top_mm = [*foliage.meshes, stems], max(foliage.top_mm, axes.paths[nodes, :, 2].max())
        organs = [
            leaf_organs(topology, leaves, poses, foliage, leaf_ids, bearers),
            internode_organs(topology, axes, nodes, bearers),
        ]
        if drawn.heading.after_leaves is not None:
            first_id = leaf_total + len(bearers) + 1
            heads = build_heads(topology, phytomers, axes, bearers, first_id, palette, drawn, pixels_per_mm, rng)
            if heads is None:
                organs.append(no_organs(drawn.ear.KIND_ON_STALK))
            else:
                meshes += heads.meshes
                organs += [heads.stalks, heads.ears]
                top_mm = max(top_mm, heads.top_mm)

        traits = {
            "species": self.file_name,
            "age_degree_days": round(phytomers.age, 2),
            "main_leaves": int(np.count_nonzero(topology.leaf_birth[: drawn.leaf_count] <= phytomers.age)),
            "branches": int(np.count_nonzero(topology.node_number[nodes][topology.node_axis[nodes] > 0] == 1)),
            **leaf_traits(foliage.area_mm2, top_mm),
        }
        if drawn.heading.after_leaves is not None:
            traits["heading_stage"] = round(phytomers.stage, 4)
        return Plant(merge(meshes), tuple(organs), traits)


def _span_mm(leaves: Leaves, axes: Axes) -> float:
    """About how tall or wide the plant is, whichever is more, for choosing its tessellation."""
    reach, node = leaves.petiole_mm + leaves.blade_mm, axes.paths[leaves.node, -1]
    return float(max((node[:, 2] + 0.6 * reach).max(), 1.4 * (np.hypot(node[:, 0], node[:, 1]) + reach).max()))
