"""The orchard as a camera sees it that frames the whole plant."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from synthplants.core.camera import Camera
from synthplants.core.mesh import Mesh, merge
from synthplants.core.plant import Plant
from synthplants.staging.culling import Clumps, Placing, view_planes
from synthplants.staging.neighbours import Neighbour, among
from synthplants.staging.props import outdoors, trellis
from synthplants.staging.scenes.orchard.site import Site, backdrop_brightness, beyond_plant, square_to
from synthplants.staging.stage import Staged

_NEIGHBOUR_DETAIL = 0.45  # a neighbour is tessellated as if it were this share of the plant's size
_TRIANGLES_IN_VIEW = 800_000  # of neighbours; the farthest are left out
_SPECK_PIXELS = 0.03  # smaller faces are not drawn; they are about half of a coarse tree's


@dataclass(frozen=True, eq=False)
class _Layout:
    """An orchard in the world. across: unit vector from row to row. posts: each mesh, its place and its radius."""

    ground: Mesh
    distance: Mesh
    trees: list[Placing]
    posts: list[tuple[Mesh, Placing, float]]
    across: np.ndarray


class WholeViews:
    """One orchard that every view shares, without what would stand between the camera and the plant."""

    def __init__(self, site: Site) -> None:
        self._site = site

    def view(self, staged: Staged, camera: Camera, rng: np.random.Generator) -> Staged:
        site, layout = self._site, self._layout
        from_below = camera.world_to_camera[2, 2] > 0 if camera.orthographic else camera.position[2] <= 0
        scenery = [
            beyond_plant(layout.distance, camera),
            beyond_plant(layout.ground, camera) if from_below else layout.ground,
        ]
        scenery += [
            mesh.transformed(placing.turn, placing.shift)
            for mesh, placing, radius in layout.posts
            if not self._blocks(placing.shift, radius, camera)
        ]
        planes = view_planes(camera, margin_mm=site.radius / 2)  # for their shadows
        neighbours, triangles = [], 0
        for placing in layout.trees:
            coarse, clumps = self._copies
            if self._blocks(placing.shift, site.radius * float(np.linalg.norm(placing.turn[0])), camera):
                continue
            chosen = clumps.within(planes, placing)
            triangles += int((clumps.starts[chosen + 1] - clumps.starts[chosen]).sum())
            if triangles > _TRIANGLES_IN_VIEW:
                break
            if len(chosen):
                neighbours.append(Neighbour(coarse, clumps, chosen, placing))
        plant, others = among(staged.plant, neighbours, site.drawn.neighbour_labels or ())
        return replace(staged, plant=plant, scenery=(*scenery, *others))

    @cached_property
    def _copies(self) -> tuple[Plant, Clumps]:
        # Other individuals would draw their own age and season, so neighbours are this one, turned.
        coarse = self._site.grow(0, _NEIGHBOUR_DETAIL).planted()
        return coarse, Clumps.of(coarse.mesh, _SPECK_PIXELS / self._site.camera.pixels_per_mm**2)

    @cached_property
    def _layout(self) -> _Layout:
        site, drawn, rng = self._site, self._site.drawn, self._site.rng(0)
        turn = square_to(site.camera, drawn.row_angle)
        lines = site.alley * np.arange(-drawn.rows, drawn.rows + 1)
        grass, soil = outdoors.grass_color(site.dryness, rng), rng.random()
        reach = 0.9 * max(site.height, 2 * site.radius)
        ground = [
            outdoors.turf(site.horizon, grass, rng),
            outdoors.tufts(reach, site.alley, site.half_strip, site.grass_height, grass, rng),
            *(outdoors.bare_strip(y, site.half_strip, 0.7 * site.horizon, soil, rng) for y in lines),
        ]
        distance = [
            outdoors.sky(site.horizon, drawn.clouds, drawn.glare, rng),
            outdoors.tree_line(0.9 * site.horizon, site.woods * backdrop_brightness(drawn), rng),
        ]
        frame = trellis.build(site.height, site.spacing, drawn.wires, rng)
        posts = [
            (mesh, Placing.at(np.array([x, y, 0])).turned(turn), radius)
            for y in lines
            for x in frame.places(drawn.neighbours)
            for mesh, radius in ((frame.post, frame.thickness), (frame.wires, frame.span))
            if drawn.wires
        ]
        trees = [placing.turned(turn) for y in lines for placing in site.row(y, drawn.neighbours, rng)]
        trees.sort(key=lambda placing: float(placing.shift @ placing.shift))
        return _Layout(merge(ground).transformed(turn), merge(distance), trees, posts, turn[:, 1])

    def _blocks(self, place: np.ndarray, radius: float, camera: Camera) -> bool:
        """Whether something of this radius would stand in front of the plant."""
        crown, eye = self._site.radius, np.array(camera.position)
        away = max(math.hypot(eye[0], eye[1]), 1e-9)
        if eye[2] - camera.target[2] > away:  # seen from above
            return False
        nearer = float(place[:2] @ eye[:2]) / away
        aside = math.sqrt(max(place @ place - nearer * nearer, 0))
        # Half the plant's width, as seen from the camera, at that distance.
        cone = crown * (1 if camera.orthographic else max(1 - nearer / away, 0))
        other_row = abs(place @ self._layout.across) > crown / 2
        return bool(nearer > crown / 2 and (other_row or aside < cone + radius))
