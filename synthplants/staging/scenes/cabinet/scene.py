"""The settings of a cabinet, and how its plant is posed and framed."""

import math
from dataclasses import dataclass, replace

import numpy as np

from synthplants.config.drawing import draw
from synthplants.config.settings import choice, number, section
from synthplants.core.camera import Camera
from synthplants.core.mesh import VERTEX_COLUMNS, Mesh, rotation_z
from synthplants.core.plant import Plant
from synthplants.staging.lighting import Lighting, make_light
from synthplants.staging.props.grounds import GROUNDS, surface
from synthplants.staging.scenes.cabinet.booth import WALLS, Booth, booth_meshes, draw_look
from synthplants.staging.scenes.cabinet.potting import POT_COLORS, Pot, pot_meshes, supports
from synthplants.staging.stage import Aim, Grow, Staged

_CLEARANCE = 1.05  # a booth that is too small for its plant is enlarged to this many times the plant's size
_HEIGHT_IN_WIDTHS = 1.9
_FLAT_PLANT_MM = 20  # a lower one is always framed alone, since from afar the pot's rim hides it
_ROOM_ABOVE_A_POT = 1.3  # in heights of the pot and its carrier
_CORNERS = np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)])


@dataclass(frozen=True)
class Cabinet:
    DEFAULTS = "scene/cabinet"
    view = "side"

    wall: str = choice(tuple(WALLS), "The colour of the back wall")
    width_mm: float = number(100, 10_000, "Between the side walls; they move out for a plant that would not fit")
    rails: float = number(0, 1, "Chance that posts and rails line the walls")
    pot_mm: float = number(20, 1500, "The pot's width at its rim")
    pot_depth: float = number(0.2, 4, "Its depth over that width")
    pot_color: str = choice(tuple(POT_COLORS), "Its colour")
    square_pot: float = number(0, 1, "Chance that it is square, not round")
    ground: str = choice(GROUNDS, "What fills it")
    carrier: float = number(0, 1, "Chance that it rides in a carrier on a conveyor; else it stands on the floor")
    stakes: int = number(0, 12, "Canes stuck in the pot", integer=True)
    cage: float = number(0, 1, "Chance that a wire cage stands in the pot")
    support_mm: float = number(20, 5000, "The height of stakes and cage")
    turn: float | None = number(
        -360, 360, "Degrees from the plant's widest spread to world x; null leaves it as it grew", optional=True
    )
    framed: str = choice(("plant", "pot", "booth"), "What `camera.fill` measures: the plant, with its pot, or all")
    light: Lighting = section(Lighting, "The lamp and the walls' light; an azimuth of -90 is behind the camera")

    def stage(self, grow: Grow, aim: Aim, rng: np.random.Generator) -> Staged:
        drawn, look = draw(self, rng), draw_look(rng)
        has_rails, is_square, has_carrier, has_cage = (
            rng.random(4) < (drawn.rails, drawn.square_pot, drawn.carrier, drawn.cage)
        ).tolist()
        plant = grow(0, {"plant": 1.0, "pot": 0.8, "booth": 0.55}[drawn.framed]).planted()
        turn = None if drawn.turn is None else rotation_z(math.radians(drawn.turn) - _widest_bearing(plant))

        def pose(grown: Plant) -> Plant:
            return grown.planted() if turn is None else grown.planted().moved(turn)

        plant = plant if turn is None else plant.moved(turn)
        pot = Pot(drawn.pot_mm / 2, drawn.pot_mm * drawn.pot_depth, drawn.pot_color, is_square, has_carrier)
        bounds = plant.mesh.bounds()
        reach = max(float(np.hypot(*np.abs(bounds[:, :2]).max(axis=0))), 1.6 * pot.radius_mm)
        half_width = max(drawn.width_mm / 2, _CLEARANCE * reach)
        top = max(pot.floor_mm + _HEIGHT_IN_WIDTHS * drawn.width_mm, _CLEARANCE * bounds[1, 2])
        booth = Booth(half_width, pot.floor_mm, top, drawn.wall, has_rails, pot.radius_mm * has_carrier, look)
        subject = _subject(plant, drawn.framed if bounds[1, 2] > _FLAT_PLANT_MM else "plant", pot, booth)
        aim(subject)
        scenery = pot_meshes(pot, surface(drawn.ground, 1.0, rng), rng)
        scenery += supports(pot, drawn.stakes, has_cage, drawn.support_mm, rng)
        walls = booth_meshes(booth)

        def facing(staged: Staged, camera: Camera, _: np.random.Generator) -> Staged:
            """A real camera stands still while the pot turns, so the booth and its lamp go round with ours."""
            around = rotation_z(_azimuth(camera))
            x, y, z = (around @ staged.light.direction).tolist()
            turned = [mesh.transformed(around) for mesh in walls]
            return replace(staged, scenery=(*staged.scenery, *turned), light=replace(staged.light, direction=(x, y, z)))

        red, green, blue = (0.75 * booth.wall_color).tolist()
        light = make_light(drawn.light)
        return Staged(plant, tuple(scenery), light, (red, green, blue), pose, subject=subject, for_view=facing)


def _widest_bearing(plant: Plant) -> float:
    """Radians from x of the level direction in which its organs' tips spread most: for maize, its plane of leaves."""
    x, y = np.concatenate([np.zeros((0, 3)), *(group.tip for group in plant.organs)])[:, :2].T
    return 0.5 * math.atan2(2 * x @ y, x @ x - y @ y)


def _azimuth(camera: Camera) -> float:
    """Radians that a camera stands round the plant, whatever its roll. Looking straight down, its x axis tells."""
    right, _, (x, y, _) = camera.world_to_camera[:3, :3].tolist()
    return math.atan2(-x, y) if math.hypot(x, y) > 1e-6 else math.atan2(right[1], right[0])


def _subject(plant: Plant, framed: str, pot: Pot, booth: Booth) -> Plant:
    """The points that the camera frames. With `plant`, leaves that hang below the pot's rim may leave the frame."""
    vertices = plant.mesh.vertices
    if framed == "plant":
        vertices = vertices.copy()
        vertices[:, 2] = np.maximum(vertices[:, 2], 0)
    else:
        half, top = 0.9 * booth.half_width_mm, 0.75 * booth.top_mm
        if framed == "pot":  # with room above it, or a level camera would stand below the rim and miss a low plant
            half, top = 1.2 * pot.radius_mm, _ROOM_ABOVE_A_POT * -pot.floor_mm
        corners = np.zeros((8, VERTEX_COLUMNS), np.float32)
        corners[:, :2], corners[:, 2] = half * np.tile(_CORNERS, (2, 1)), np.repeat([pot.floor_mm, top], 4)
        vertices = np.concatenate([vertices, corners])
    return replace(plant, mesh=Mesh(vertices, plant.mesh.faces, plant.mesh.materials))
