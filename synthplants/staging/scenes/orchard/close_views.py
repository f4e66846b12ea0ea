"""The orchard as a camera sees it that frames a part of the crown."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from synthplants.config.drawing import between, chance, draw, scatter, varies
from synthplants.core.camera import Camera
from synthplants.core.mesh import COLOR, Mesh, merge, rotation_z
from synthplants.core.plant import Plant
from synthplants.staging.culling import Clumps, Placing, view_planes
from synthplants.staging.lighting import make_light
from synthplants.staging.neighbours import Neighbour, among
from synthplants.staging.props import outdoors, trellis
from synthplants.staging.scenes.orchard.boughs import shading_boughs
from synthplants.staging.scenes.orchard.settings import OrchardSettings
from synthplants.staging.scenes.orchard.site import Site, backdrop_brightness, beyond_plant, square_to
from synthplants.staging.stage import Staged

_NEXT_ROW_DETAIL = 0.25  # the next row is tessellated as if it were this share of the plant's size
_FAR_SPECK_SHARE = 4e-5  # its faces are not drawn if their area is below this share of the frame's
_FINE_DEPTH = 0.55  # leaves this many frames behind what a close view is aimed at are drawn coarse
_STEEP_DEGREES = 25  # a camera that looks down more steeply sees painted ground, with no hedge or upright grass
_SHADE_START_MM, _SHADE_DEPTH_MM = -150.0, 900.0  # deep shade sets in this far behind the target, and over this depth
_SHADE_MARGIN_MM = 30.0  # round a close view; what is farther out casts no shadow into it


@dataclass(frozen=True)
class _Tint:
    """A change of colour, as logarithms of factors."""

    brightness: float = scatter(0.13, "On all channels")
    red: float = scatter(0.045, "On red")
    blue: float = scatter(0.08, "On blue")


_TINT = _Tint()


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
    crowding: float = between(0, 1, "Trees with no crop stand close if this is below the setting")
    hedge_light: float = varies("triangular(0.3, 1, 1.35)", "Factor on the hedge's colours, from shade to sun")
    metering: float = between(0.3, 1, "How far the exposure makes up for the shade of boughs")
    hedge_gap: float = between(0.3, 1.1, "Alleys between the last row and the hedge")
    hedge_sunk: float = between(0, 0.5, "Share of its height that is below the ground")
    slide: float = between(-1, 1, "Of the hedge, grass and posts along the row, in spacings")
    stake: bool = chance(0.6, "A stake stands by the trunk, if the orchard has posts")
    stake_x: float = scatter(0.03, "From the trunk, over the plant's height")
    stake_y: float = scatter(0.03, "Likewise")


@dataclass(frozen=True)
class _BarrenTree:
    """A copy of the plant without its crop, whose crown grows into the plant's, as in a hedgerow orchard."""

    aside: float = between(0.25, 1, "Along the row from the plant, in crown radii")
    behind: float = between(0.4, 1.1, "Away from a level camera, in crown radii")
    size: float = between(0.8, 1.05, "Factor on its size")
    turn: float = between(0, 2 * math.pi, "Radians about its trunk")


_CLOSE_VIEW, _BARREN_TREE = _CloseView(), _BarrenTree()
_HEDGE_HEIGHT = 2.0  # over the plant's
_UNSHADED = 0.78  # on the colours of the grass and the next row, for the shadows that they lack


class CloseViews:
    """The plant, the next row and a hedge, all square to the camera and cut to its view.

    Each view draws its own light, sky and background, which cost little beside growing a plant.
    """

    def __init__(self, site: Site, ranges: OrchardSettings) -> None:
        self._site, self._ranges = site, ranges

    def view(self, staged: Staged, camera: Camera, rng: np.random.Generator) -> Staged:
        site, drawn, view = self._site, draw(self._ranges, rng), draw(_CLOSE_VIEW, rng)
        turn, planes = square_to(camera, drawn.row_angle), view_planes(camera)
        seen = self._part_in_view(staged.plant, camera)
        scenery = self._surroundings(drawn, view, camera, turn, planes, rng)
        kinds = drawn.neighbour_labels
        if kinds is None:
            kinds = ("fruit",) if any(group.kind == "fruit" for group in site.plant.organs) else ()
        neighbours = self._next_row(drawn.neighbours, turn, planes, rng) if drawn.rows else []
        if drawn.neighbours and view.crowding < drawn.crowding:
            neighbours += self._barren_trees(camera, turn, planes, rng)
        plant, others = among(replace(staged.plant, mesh=seen), neighbours, kinds)
        if drawn.deep_shade:
            for mesh in (plant.mesh, *others):
                _darken_with_depth(mesh, camera, drawn.deep_shade)
        # A camera that meters its exposure makes up for part of the sun that the boughs take.
        metering = (1 - 0.95 * drawn.light.direct * drawn.dapple) ** -view.metering
        light = make_light(replace(drawn.light, intensity=drawn.light.intensity * metering))
        x, y, z = light.direction
        if view.front_lit < drawn.front_lit and camera.world_to_camera[2, :2] @ (x, y) > 0:
            light = replace(light, direction=(-x, -y, z))
        if drawn.dapple:
            scenery.append(shading_boughs(camera, light.direction, drawn.dapple, rng))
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

    def _barren_trees(
        self, camera: Camera, turn: np.ndarray, planes: np.ndarray, rng: np.random.Generator
    ) -> list[Neighbour]:
        """One on each side. From above they are as near as the plant, and so are drawn as finely."""
        site, from_above = self._site, _looks_down(camera)
        plant, clumps = (
            (site.plant, self._fine_and_coarse[0]) if from_above else (self._coarse, self._fine_and_coarse[1])
        )
        crop = [organ for group in plant.organs if group.kind in ("fruit", "flower") for organ in group.ids]
        found = []
        for side in (-1, 1):
            tree = draw(_BARREN_TREE, rng)
            place = site.radius * np.array([side * tree.aside, 0 if from_above else tree.behind, 0])
            placing = Placing.at(place, tree.size * rotation_z(tree.turn)).turned(turn)
            chosen = clumps.within(planes, placing)
            if len(chosen := chosen[~np.isin(clumps.organs(chosen), crop)]):
                found.append(Neighbour(plant, clumps, chosen, placing))
        return found

    def _surroundings(
        self,
        drawn: OrchardSettings,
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
        meshes, daylight = [beyond_plant(sky, camera)], backdrop_brightness(drawn)
        if _looks_down(camera):
            forward = camera.world_to_camera[2, :3]
            to_ground = camera.target[2] / -forward[2]
            seen_mm = max(camera.width, camera.height) / camera.pixels_per_mm * (1 + abs(to_ground) / camera.distance)
            middle = camera.target + to_ground * forward
            meshes.append(outdoors.floor(middle, seen_mm, site.horizon, _draw_tint(rng), rng))
        else:
            meshes += [
                placed(props.ground, slide, shade=_UNSHADED),
                placed(props.soil),
                placed(props.woods, shade=daylight),
            ]
            if view.hedge < drawn.hedge:
                behind = site.alley * (min(drawn.rows, 1) + view.hedge_gap)
                sunk = view.hedge_sunk * _HEDGE_HEIGHT * site.height
                meshes.append(placed(props.hedge, slide, behind, -sunk, shade=daylight * view.hedge_light))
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


def _looks_down(camera: Camera) -> bool:
    return bool(-camera.world_to_camera[2, 2] > math.sin(math.radians(_STEEP_DEGREES)))


def _darken_with_depth(mesh: Mesh, camera: Camera, strength: float) -> None:
    """Changes the mesh's colours. Renderers light every face with the whole sky, though leaves hide most of it."""
    forward = camera.world_to_camera[2].astype(np.float32)
    behind_target = mesh.positions @ forward[:3] + (forward[3] - np.float32(camera.distance))
    light = 1 - strength * np.clip((behind_target - _SHADE_START_MM) / _SHADE_DEPTH_MM, 0, 1)
    for channel in mesh.vertices[:, COLOR].T:
        channel *= light


def _draw_tint(rng: np.random.Generator) -> np.ndarray:
    tint = draw(_TINT, rng)
    return np.exp(tint.brightness + np.array([tint.red, 0, tint.blue]))
