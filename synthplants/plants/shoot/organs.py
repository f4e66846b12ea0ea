"""A shoot's organ tables: ids, parents, metamer codes and measures."""

from typing import Any

import numpy as np

from synthplants.core.plant import Organs
from synthplants.organs.pose import LeafPoses
from synthplants.plants.shoot.axes import Axes
from synthplants.plants.shoot.development import Leaves
from synthplants.plants.shoot.foliage import Foliage
from synthplants.plants.shoot.topology import Topology


def leaf_organs(
    topology: Topology, leaves: Leaves, poses: LeafPoses, foliage: Foliage, ids: np.ndarray, bearers: np.ndarray
) -> Organs:
    """bearers: (m,), the id of the internode at or below each node."""
    base = poses.petioles[:, 0]
    fields: dict[str, Any] = {
        "metamer": topology.metamers(leaves.node),
        "cotyledon": leaves.rank == 0,
        "rank": topology.node_number[leaves.node],
        "axis": topology.node_axis[leaves.node],
        "leaflets": foliage.leaflets,
        "length_mm": leaves.petiole_mm + leaves.blade_mm,
        "petiole_length_mm": leaves.petiole_mm,
        "blade_length_mm": leaves.blade_mm,
        "blade_width_mm": foliage.width_mm,
        "blade_area_mm2": foliage.area_mm2,
        "azimuth_deg": np.degrees(np.arctan2(*_outward(poses).T[::-1])) % 360,
        "yellow_from": foliage.forms["yellow_from"].clip(0, 1),
        "dead_from": foliage.forms["dead_from"].clip(0, 1),
    }

    def codes() -> list[str]:
        return [topology.leaf_code(row) for row in leaves.rows.tolist()]

    return Organs("leaf", ids, bearers[leaves.node], base, foliage.tip, codes, fields, blade_base=poses.blade_base)


def internode_organs(topology: Topology, axes: Axes, nodes: np.ndarray, bearers: np.ndarray) -> Organs:
    """For the nodes (k,) that have a length of stem below them."""
    below = np.arange(-1, len(bearers) - 1)
    below[[axis.first_node for axis in topology.axes]] = [axis.bearer for axis in topology.axes]
    parent = np.append(bearers, 0)[below[nodes]]
    fields = {"metamer": topology.metamers(nodes), "length_mm": axes.distance[nodes, -1] - axes.distance[nodes, 0]}

    def codes() -> list[str]:
        return [topology.node_code(node) for node in nodes.tolist()]

    return Organs("internode", bearers[nodes], parent, axes.paths[nodes, 0], axes.paths[nodes, -1], codes, fields)


def no_organs(kind: str) -> Organs:
    """An empty table, which gives its kind a count of 0."""
    return Organs(kind, np.zeros(0, int), np.zeros(0, int), np.zeros((0, 3)), np.zeros((0, 3)))


def _outward(poses: LeafPoses) -> np.ndarray:
    """(n, 2): the way that each blade faces. Its upper side tells that even when it stands upright."""
    return poses.direction[:, :2] * poses.up[:, 2:] - poses.up[:, :2] * poses.direction[:, 2:]
