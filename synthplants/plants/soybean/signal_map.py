"""The levels of Q and SDI along a plant on one day: as labels, and as colours.

Q counts the primordia whose output is passing. SDI is in multiples of the level that inhibits.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from synthplants.core.material import Material
from synthplants.core.mesh import COLOR, CORNERS, ORGAN, UV, Mesh
from synthplants.core.plant import Organs
from synthplants.plants.roots.system import RootOrder, RootSystem
from synthplants.plants.soybean.autoregulation import History
from synthplants.plants.soybean.nodules import ON_PRIMARY, Nodules
from synthplants.plants.soybean.shoot import PHYTOMER, ShootSizes
from synthplants.plants.soybean.shoot_labels import INTERNODE_IDS

Levels = dict[str, np.ndarray]  # "q" and "sdi", of one shape

# One scale for all plants and days, so that pictures compare. Colours run straight from stop to stop.
COLOR_KEYS: dict[str, dict[str, Any]] = {
    "q": {
        "title": "Q, primordia",
        "values": [0, 1, 4, 12, 40],
        "colors": [[120, 120, 120], [255, 240, 130], [255, 170, 40], [240, 60, 30], [220, 40, 200]],
    },
    "sdi": {
        "title": "SDI, 1 inhibits",
        "values": [0, 0.5, 1, 5, 30],
        "colors": [[120, 120, 120], [190, 245, 190], [40, 220, 220], [40, 120, 255], [170, 70, 255]],
    },
}
_UNLIT = Material(lit=False, casts_shadow=False)


@dataclass(frozen=True, eq=False)
class SignalMap:
    """nodules: all that the history was run for. sizes: the whole shoot's on that day."""

    history: History
    day: float
    nodules: Nodules
    system: RootSystem
    sizes: ShootSizes

    def in_roots(self, group: RootOrder, which: np.ndarray, along: np.ndarray) -> Levels:
        """At along (n, K) mm on the roots that which (n,) indexes."""
        depth = self._base_depths(group)[which, None] + along
        q = np.zeros(depth.shape)
        if group.order < 2:  # fine roots bear no nodules
            for k in np.flatnonzero(self.history.formed).tolist():
                lateral = self.nodules.lateral[k]
                if group.order == 1:
                    passes = (group.rows[which, None] == lateral) & (along <= self.nodules.position_mm[k])
                else:  # Q from a lateral joins the primary root where that lateral does
                    joins_mm = self.nodules.depth_mm[k] - (lateral != ON_PRIMARY) * self.nodules.position_mm[k]
                    passes = along <= joins_mm
                q[passes] += self.history.q_from(k, depth[passes], self.day)
        return {"q": q, "sdi": self.history.sdi_in_roots(depth, self.day)}

    def in_internodes(self, number: np.ndarray, share: np.ndarray | float) -> Levels:
        """That share of the way up internodes, numbered (n,) from 0. SDI comes from the leaves at and above each."""
        length = self.sizes.internodes[:, 0]
        height = np.cumsum(length)[number] - (1 - share) * length[number]
        sdi = self.history.sdi_by_leaf(height, self.day) * (number <= PHYTOMER[:, None])
        return {"q": self.history.q_in_shoot(height, self.day), "sdi": sdi.sum(axis=0)}

    def labelled(self, group: Organs) -> Organs:
        """With `q` and `sdi` at each organ's base; for a leaf, what it receives and what it makes."""
        return replace(group, fields={**group.fields, **self._at_organs(group)})

    def root_colors(self, signal: str, group: RootOrder, which: np.ndarray, along: np.ndarray) -> np.ndarray:
        return colors_of(signal, self.in_roots(group, which, along)[signal])

    def painted(self, signal: str, mesh: Mesh, organs: tuple[Organs, ...]) -> Mesh:
        """Unlit, with the labelled leaves, internodes and nodules in the signal's colours. Roots keep theirs."""
        vertices, organ = mesh.vertices.copy(), np.zeros(len(mesh.vertices), np.intp)
        organ[mesh.faces[:, CORNERS]] = mesh.faces[:, ORGAN, None]
        for group in organs:
            own = np.isin(organ, group.ids)
            if group.kind == "internode":
                levels = self.in_internodes(organ[own] - INTERNODE_IDS[0], vertices[own, UV][:, 1])[signal]
                vertices[own, COLOR] = colors_of(signal, levels)
            elif group.kind in ("leaf", "nodule"):
                vertices[own, COLOR] = colors_of(signal, group.fields[signal][np.searchsorted(group.ids, organ[own])])
        return Mesh(vertices, mesh.faces, (_UNLIT,) * len(mesh.materials))

    def _at_organs(self, group: Organs) -> Levels:
        if group.kind == "internode":
            return self.in_internodes(group.ids - INTERNODE_IDS[0], 0.0)
        if group.kind == "leaf":
            q, sdi = self.history.at_leaves(self.day)
            return {"q": q[group.ids - 1], "sdi": sdi[group.ids - 1]}
        if group.kind == "nodule":
            shown = self.system.nodule_rows
            depth = self.nodules.depth_mm[shown]
            q = self.history.q_from(shown, depth, self.day).astype(np.float64)
            return {"q": q, "sdi": self.history.sdi_in_roots(depth, self.day)}
        roots = self.system.orders[self.system.organs.index(group)]
        levels = self.in_roots(roots, np.arange(len(roots.ids)), np.zeros((len(roots.ids), 1)))
        return {name: level[:, 0] for name, level in levels.items()}

    def _base_depths(self, group: RootOrder) -> np.ndarray:
        """mm (n,) along the roots from the collar."""
        if group.order == 0:
            return np.zeros(1)
        parents = self.system.orders[group.order - 1]
        return self._base_depths(parents)[np.searchsorted(parents.ids, group.parent)] + group.position_mm


def colors_of(signal: str, levels: np.ndarray) -> np.ndarray:
    """(..., 3), from 0 to 1."""
    key = COLOR_KEYS[signal]
    return np.stack([np.interp(levels, key["values"], channel) for channel in np.array(key["colors"]).T / 255], -1)
