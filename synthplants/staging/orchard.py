"""One plant in an orchard row, among copies of itself."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from synthplants.config.drawing import between, chance, draw, draw_each, scatter
from synthplants.config.settings import number, section, setting
from synthplants.core.camera import Camera
from synthplants.core.mesh import CORNERS, Mesh, merge, rotation_z
from synthplants.core.plant import Plant
from synthplants.errors import ConfigError, suggest
from synthplants.imaging.colors import blend, hsv
from synthplants.staging.culling import Clumps, Placing, view_planes
from synthplants.staging.lighting import Lighting, make_light
from synthplants.staging.neighbours import Neighbour, among
from synthplants.staging.props import outdoors, trellis
from synthplants.staging.stage import Aim, Grow, Staged

_NEIGHBOUR_DETAIL, _NEXT_ROW_DETAIL = 0.45, 0.25  # behind the whole plant, and behind a part of it
_TRIANGLES_IN_VIEW = 800_000  # of neighbours; the farthest are left out
_SPECK_PIXELS = 0.03  # smaller faces are not drawn; they are about half of a coarse tree's
_FAR_SPECK_SHARE = 4e-5  # the same for the next row, over the square of the frame's longer side
_FINE_DEPTH = 0.55  # leaves this many frames behind what a close view is aimed at are drawn coarse
_CROWN_QUANTILE = 0.93  # of the distances from the trunk, taken as the crown's radius
_SHADE_MARGIN_MM = 30.0  # round a close view; what is farther out casts no shadow into it
_LEAFY_WOODS, _BARE_WOODS = hsv(110, 0.4, 0.24), hsv(35, 0.3, 0.3)
_HAZE = (float(outdoors.HAZE[0]), float(outdoors.HAZE[1]), float(outdoors.HAZE[2]))


def _parse_kinds(raw: Any) -> tuple[str, ...] | None:
    """None for auto."""
    if raw == "auto":
        return None
    kinds = raw if isinstance(raw, list | tuple) else [raw]
    if not all(isinstance(kind, str) and kind for kind in kinds):
        raise ValueError("it does not name kinds of organ")
    return tuple(dict.fromkeys(kinds))


@dataclass(frozen=True)
class Orchard:
    DEFAULTS = "scene/orchard"

    neighbours: int = number(0, 10, "Other plants on each side, in every row", integer=True)
    rows: int = number(0, 4, "Further rows on each side", integer=True)
    neighbour_labels: tuple[str, ...] | None = setting(
        _parse_kinds,
        "auto, or a list of kinds",
        "Which organs of other plants are labelled; auto is fruit with camera=canopy, else none",
        default="auto",
    )
    spacing: float = number(0.3, 5, "Distance between plants in a row, over the crown's width")
    alley: float = number(1, 6, "Distance between rows, over that between plants")
    row_angle: float = number(-90, 90, "Degrees by which the row is turned from square to the first view")
    strip: float = number(0.05, 0.9, "Share of the ground that is bare soil under the rows")
    grass_height_mm: float = number(0, 500, "Height of the grass, up to a tenth of the plant's")
    dryness: float = number(0, 1, "How far the grass has turned to straw; a dormant plant adds to it")
    wires: int = number(0, 6, "Wires between the posts; 0 leaves out the posts too", integer=True)
    hedge: float = number(0, 1, "Chance of a wall of foliage behind the rows, with camera=canopy", default=0.75)
    front_lit: float = number(0, 1, "Chance that camera=canopy moves a sun that it faces behind it", default=0.6)
    clouds: float = number(0, 1, "Share of the sky under cloud")
    glare: float = number(0.5, 3, "Factor on the sky's brightness; from about 1.3 clouds burn out", default=1)
    light: Lighting = section(Lighting, "The sun and the sky")

    def stage(self, grow: Grow, aim: Aim, rng: np.random.Generator) -> Staged:
        drawn = draw(self, rng)
        plant = grow(0, 1.0).planted()
        known = [group.kind for group in plant.organs]
        for kind in drawn.neighbour_labels or ():
            if kind not in known:
                raise ConfigError(f"scene.neighbour_labels: this plant has no {kind}. {suggest(kind, known)}")
        site = _Site(drawn, plant, grow, aim(plant), int(rng.integers(1 << 63)))
        whole, close = _WholeViews(site), _CloseViews(site, self)
        return Staged(plant, (), make_light(drawn.light), _HAZE, for_view=whole.view, for_close_view=close.view)


@dataclass(frozen=True)
class _Copy:
    """What sets a neighbour apart from the plant."""

    size: np.ndarray = between(0.85, 1.08, "Factor on its size")
    turn: np.ndarray = between(0, 2 * math.pi, "Radians about its trunk")
    mirrored: np.ndarray = chance(0.5, "Left and right change places")
    along: np.ndarray = scatter(0.03, "From its place in the row, over the spacing")


@dataclass(frozen=True)
class _Tint:
    """A change of colour, as logarithms of factors."""

    brightness: float = scatter(0.13, "On all channels")
    red: float = scatter(0.045, "On red")
    blue: float = scatter(0.08, "On blue")


_COPY, _TINT = _Copy(), _Tint()


class _Site:
    """The measures of an orchard, in mm. Rows run along x until a view turns them. camera: the first view's."""

    def __init__(self, drawn: Orchard, plant: Plant, grow: Grow, camera: Camera, seed: int) -> None:
        self.drawn, self.plant, self.grow, self.camera, self._seed = drawn, plant, grow, camera, seed
        points = plant.mesh.positions
        self.height = max(float(points[:, 2].max()), 1e-3)
        crown = float(np.quantile(np.hypot(points[:, 0], points[:, 1]), _CROWN_QUANTILE))
        self.radius = max(crown, self.height / 3)
        self.spacing = 2 * self.radius * drawn.spacing
        self.alley = self.spacing * drawn.alley
        self.half_strip = drawn.strip * self.alley / 2
        widest = max(self.spacing * (drawn.neighbours + 1), self.alley * (drawn.rows + 1))
        self.horizon = max(12 * camera.distance, 1.5 * widest)
        self.dryness = 0.4 + 0.6 * drawn.dryness if plant.dormant else drawn.dryness
        self.grass_height = min(drawn.grass_height_mm, 0.1 * self.height)
        self.woods = blend(_LEAFY_WOODS, _BARE_WOODS, np.array(self.dryness))

    def rng(self, use: int) -> np.random.Generator:
        """A stream for something that is made on first use, and so in no fixed order."""
        return np.random.default_rng([self._seed, use])

    def row(self, y: float, each_side: int, rng: np.random.Generator) -> list[Placing]:
        """The neighbours in the row at y."""
        places = np.arange(-each_side, each_side + 1)
        copy = draw_each(_COPY, rng, len(places))
        x = (places + copy.along + (rng.uniform(-0.5, 0.5) if y else 0.0)) * self.spacing
        stretch = copy.size[:, None] * np.where(copy.mirrored[:, None], (-1, 1, 1), 1)
        rows = np.flatnonzero((places != 0) | (y != 0))
        return [Placing.at(np.array([x[k], y, 0]), rotation_z(copy.turn[k]) * stretch[k]) for k in rows]


@dataclass(frozen=True, eq=False)
class _Layout:
    """An orchard in the world. across: unit vector from row to row. posts: each mesh, its place and its radius."""

    ground: Mesh
    distance: Mesh
    trees: list[Placing]
    posts: list[tuple[Mesh, Placing, float]]
    across: np.ndarray


class _WholeViews:
    """One orchard that every view shares, without what would stand between the camera and the plant."""

    def __init__(self, site: _Site) -> None:
        self._site = site

    def view(self, staged: Staged, camera: Camera, rng: np.random.Generator) -> Staged:
        site, layout = self._site, self._layout
        from_below = camera.world_to_camera[2, 2] > 0 if camera.orthographic else camera.position[2] <= 0
        scenery = [_beyond(layout.distance, camera), _beyond(layout.ground, camera) if from_below else layout.ground]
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
            if len(chosen) and triangles <= _TRIANGLES_IN_VIEW:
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
        turn = _square_to(site.camera, drawn.row_angle)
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
            outdoors.tree_line(0.9 * site.horizon, site.woods, rng),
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


@dataclass(frozen=True, eq=False)
class _Props:
    """What the close views of one plant share."""

    ground: Clumps
    soil: Clumps
    woods: Clumps
    hedge: Clumps
    frame: Clumps
    stake: Mesh


@dataclass(frozen=True)
class _CloseView:
    """What differs between close views, beside the settings."""

    hedge: float = between(0, 1, "There is one if this is below the setting")
    front_lit: float = between(0, 1, "The sun is kept behind the camera if this is below the setting")
    hedge_gap: float = between(0.3, 1.1, "Alleys between the last row and the hedge")
    hedge_sunk: float = between(0, 0.5, "Share of its height that is below the ground")
    slide: float = between(-1, 1, "Of the hedge, grass and posts along the row, in spacings")
    stake: bool = chance(0.6, "A stake stands by the trunk, if the orchard has posts")
    stake_x: float = scatter(0.03, "From the trunk, over the plant's height")
    stake_y: float = scatter(0.03, "Likewise")


_CLOSE_VIEW = _CloseView()
_HEDGE_HEIGHT = 2.0  # over the plant's
_UNSHADED = 0.78  # on the colours of the grass and the next row, for the shadows that they lack


class _CloseViews:
    """The plant alone in its row, the next row and a hedge, all square to the camera and cut to its view.

    Each view draws its own light, sky and background, which cost little beside growing a plant.
    """

    def __init__(self, site: _Site, ranges: Orchard) -> None:
        self._site, self._ranges = site, ranges

    def view(self, staged: Staged, camera: Camera, rng: np.random.Generator) -> Staged:
        site, drawn, view = self._site, draw(self._ranges, rng), draw(_CLOSE_VIEW, rng)
        turn, planes = _square_to(camera, drawn.row_angle), view_planes(camera)
        seen = self._part_in_view(staged.plant, camera)
        scenery = self._surroundings(drawn, view, camera, turn, planes, rng)
        kinds = drawn.neighbour_labels
        if kinds is None:
            kinds = ("fruit",) if any(group.kind == "fruit" for group in site.plant.organs) else ()
        neighbours = self._next_row(drawn.neighbours, turn, planes, rng) if drawn.rows else []
        plant, others = among(replace(staged.plant, mesh=seen), neighbours, kinds)
        light = make_light(drawn.light)
        x, y, z = light.direction
        if view.front_lit < drawn.front_lit and camera.world_to_camera[2, :2] @ (x, y) > 0:
            light = replace(light, direction=(-x, -y, z))
        return replace(staged, plant=plant, scenery=(*scenery, *others), light=light)

    def _part_in_view(self, plant: Plant, camera: Camera) -> Mesh:
        planes, in_place = view_planes(camera, _SHADE_MARGIN_MM), Placing.at()
        if plant is not self._site.plant:  # at an earlier age
            clumps = Clumps.of(plant.mesh)
            return clumps.take(clumps.within(planes, in_place), in_place)
        limit = camera.distance + _FINE_DEPTH * max(camera.width, camera.height) / camera.pixels_per_mm
        deep = np.zeros(plant.highest_id() + 1, bool)
        for group in plant.organs:
            if group.kind == "leaf":
                deep[group.ids] = group.tip @ camera.world_to_camera[2, :3] + camera.world_to_camera[2, 3] > limit
        meshes = []
        for clumps, is_coarse in zip(self._fine_and_coarse, (False, True), strict=True):
            chosen = clumps.within(planes, in_place)
            meshes.append(clumps.take(chosen[deep.take(clumps.organs(chosen), mode="clip") == is_coarse], in_place))
        return merge(meshes)

    def _next_row(
        self, each_side: int, turn: np.ndarray, planes: np.ndarray, rng: np.random.Generator
    ) -> list[Neighbour]:
        site, (coarse, clumps) = self._site, self._copies
        tint, found = _UNSHADED * _draw_tint(rng), []
        for placing in site.row(site.alley, each_side, rng):
            placing = replace(placing, tint=tint).turned(turn)
            if len(chosen := clumps.within(planes, placing)):
                found.append(Neighbour(coarse, clumps, chosen, placing))
        return found

    def _surroundings(
        self,
        drawn: Orchard,
        view: _CloseView,
        camera: Camera,
        turn: np.ndarray,
        planes: np.ndarray,
        rng: np.random.Generator,
    ) -> list[Mesh]:
        site, props = self._site, self._props
        slide = view.slide * site.spacing

        def placed(clumps: Clumps, x: float = 0.0, y: float = 0.0, z: float = 0.0, shade: float = 1.0) -> Mesh:
            return clumps.scenery(planes, Placing(turn, turn @ (x, y, z), shade * _draw_tint(rng)))

        sky = outdoors.sky(max(site.horizon, 3 * camera.distance), drawn.clouds, drawn.glare, rng)
        meshes = [
            _beyond(sky, camera),
            placed(props.ground, slide, shade=_UNSHADED),
            placed(props.soil),
            placed(props.woods),
        ]
        if view.hedge < drawn.hedge:
            behind = site.alley * (min(drawn.rows, 1) + view.hedge_gap)
            meshes.append(placed(props.hedge, slide, behind, -view.hedge_sunk * _HEDGE_HEIGHT * site.height))
        if site.drawn.wires:
            meshes.append(placed(props.frame, slide / 4))
            if view.stake:
                meshes.append(props.stake.transformed(turn, site.height * np.array([view.stake_x, view.stake_y, 0])))
        return meshes

    @cached_property
    def _coarse(self) -> Plant:
        return self._site.grow(0, _NEXT_ROW_DETAIL).planted()

    @cached_property
    def _fine_and_coarse(self) -> list[Clumps]:
        no_area = 1e-4 / self._site.camera.pixels_per_mm**2
        return [Clumps.of(plant.mesh, no_area) for plant in (self._site.plant, self._coarse)]

    @cached_property
    def _copies(self) -> tuple[Plant, Clumps]:
        camera = self._site.camera
        side_mm = max(camera.width, camera.height) / camera.pixels_per_mm
        clumps = Clumps.of(self._coarse.mesh, _FAR_SPECK_SHARE * side_mm**2)
        # They lie outside the lamp's view, which covers only what is framed.
        materials = tuple(replace(material, casts_shadow=False) for material in clumps.mesh.materials)
        return self._coarse, replace(clumps, mesh=replace(clumps.mesh, materials=materials))

    @cached_property
    def _props(self) -> _Props:
        site, rng = self._site, self._site.rng(1)
        grass = outdoors.grass_color(site.dryness, rng)
        ground = [
            outdoors.turf(site.horizon, grass, rng),
            outdoors.sward(site.half_strip, 4 * site.alley, site.grass_height, grass, rng),
        ]
        soil = outdoors.bare_strip(0, site.half_strip, 0.7 * site.horizon, rng.random(), rng)
        hedge = outdoors.hedge(6 * site.alley, _HEDGE_HEIGHT * site.height, site.plant.dormant, rng)
        frame = trellis.build(site.height, site.spacing, site.drawn.wires, rng)
        bay = merge([frame.post, frame.wires])
        return _Props(
            ground=Clumps.of(merge(ground), most_faces=2),
            soil=Clumps.of(soil, most_faces=8),
            woods=Clumps.of(outdoors.tree_line(0.9 * site.horizon, site.woods, rng), most_faces=16),
            hedge=Clumps.of(hedge, most_faces=8),
            frame=Clumps.of(merge([bay.transformed(np.eye(3), (x, 0, 0)) for x in frame.places(1)]), most_faces=6),
            stake=trellis.stake(site.height, rng),
        )


def _draw_tint(rng: np.random.Generator) -> np.ndarray:
    tint = draw(_TINT, rng)
    return np.exp(tint.brightness + np.array([tint.red, 0, tint.blue]))


def _square_to(camera: Camera, degrees: float) -> np.ndarray:
    """(3, 3): the turn that lays the rows across the view, with y away from the camera, and then by that angle."""
    matrix = camera.world_to_camera
    from_above = abs(matrix[2, 2]) > 0.999
    across = math.atan2(matrix[0, 1], matrix[0, 0]) if from_above else math.atan2(-matrix[2, 0], matrix[2, 1])
    return rotation_z(across + math.radians(degrees))


def _beyond(mesh: Mesh, camera: Camera) -> Mesh:
    """Without the faces that lie wholly nearer than the plant."""
    far = mesh.positions @ camera.world_to_camera[2, :3] + camera.world_to_camera[2, 3] > camera.distance
    return replace(mesh, faces=mesh.faces[far[mesh.faces[:, CORNERS]].any(axis=1)])
