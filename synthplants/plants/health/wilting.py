"""Lets leaves hang. Each is a chain of a few stiff links, which turn downwards and keep their lengths."""

from dataclasses import replace

import numpy as np

from synthplants.core.mesh import NORMAL, ORGAN, PART
from synthplants.core.parts import Part
from synthplants.core.plant import Organs, Plant
from synthplants.runtime.jit import inlined, kernel, least, most

_BLADE, _PETIOLE = int(Part.BLADE), int(Part.PETIOLE)
_NORMAL = NORMAL.start
_LINKS = 6
# At a wilting of 1, a link turns this share of the way to hanging straight down.
_FIRST_LINK_SAG = 0.3
_LAST_LINK_SAG = 0.9
_MOST_TURN = 1.7  # radians
_LEAST_HEIGHT = 0.3  # no joint sinks below this share of its height, so leaves stay above the soil and each other


def wilted(plant: Plant, amount_of_id: np.ndarray) -> Plant:
    """amount_of_id: (highest id + 1,), from 0 to 1. Only leaves' blades and petioles move, and their labels follow."""
    leaves = [group for group in plant.organs if group.kind == "leaf" and len(group.ids)]
    if not leaves or not plant.upright:
        return plant
    plant.mesh.check()
    mesh, organs = plant.mesh, plant.organs
    for group in leaves:
        leaf_of_id = np.full(max(plant.highest_id(), mesh.faces[:, ORGAN].max(initial=0)) + 1, -1)
        leaf_of_id[group.ids] = np.arange(len(group.ids))
        blade_base = group.base if group.blade_base is None else group.blade_base
        points = np.stack([group.base, blade_base, group.tip], axis=1).astype(np.float64)
        vertices, first_turns = _hang(mesh.vertices, mesh.faces, leaf_of_id, points, amount_of_id[group.ids])
        mesh = replace(mesh, vertices=vertices)
        organs = tuple(_following(group, points, first_turns) if other is group else other for other in organs)
    traits = dict(plant.traits)
    if "height_mm" in traits:
        traits["height_mm"] = round(traits["height_mm"] + float(mesh.bounds()[1, 2] - plant.mesh.bounds()[1, 2]), 4)
    return replace(plant, mesh=mesh, organs=organs, traits=traits)


def _following(leaves: Organs, points: np.ndarray, first_turns: np.ndarray) -> Organs:
    fields = dict(leaves.fields)
    if "inclination_deg" in fields:
        fields["inclination_deg"] = fields["inclination_deg"] + np.degrees(first_turns)
    if "insertion_deg" in fields:  # from the stem, and not from the level
        fields["insertion_deg"] = fields["insertion_deg"] - np.degrees(first_turns)
    blade_base = None if leaves.blade_base is None else points[:, 1]
    return replace(leaves, tip=points[:, 2], blade_base=blade_base, fields=fields)


@inlined
def _distance(a: np.ndarray, b: np.ndarray) -> float:
    return np.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2)


@inlined
def _turned(vector: tuple, outwards: np.ndarray, cos: float, sin: float) -> tuple:
    """A vector turned in the upright plane through `outwards`, upwards for a positive angle."""
    out = vector[0] * outwards[0] + vector[1] * outwards[1]
    change = out * cos - vector[2] * sin - out
    return vector[0] + change * outwards[0], vector[1] + change * outwards[1], out * sin + vector[2] * cos


@inlined
def _move(point: np.ndarray, place: float, joints: np.ndarray, hung: np.ndarray, outwards: np.ndarray) -> tuple:
    """Moves a point that lies `place` links along its chain. Gives the cosine and sine of its turn.

    hung: each joint's new place, and the cosine and sine of its turn.
    """
    place = least(most(place, 0.0), _LINKS - 1e-6)
    link = np.int64(place)
    past, before, after = place - link, hung[link], hung[link + 1]
    cos, sin = before[3] + past * (after[3] - before[3]), before[4] + past * (after[4] - before[4])
    scale = 1 / np.sqrt(cos * cos + sin * sin)
    start, end = joints[link], joints[link + 1]
    offset = (
        point[0] - start[0] - past * (end[0] - start[0]),
        point[1] - start[1] - past * (end[1] - start[1]),
        point[2] - start[2] - past * (end[2] - start[2]),
    )
    offset = _turned(offset, outwards, cos * scale, sin * scale)
    for k in range(3):
        point[k] = before[k] + past * (after[k] - before[k]) + offset[k]
    return cos * scale, sin * scale


@inlined
def _hang_chain(joints: np.ndarray, outwards: np.ndarray, amount: float, hung: np.ndarray) -> float:
    """Fills in `hung`, and gives the first link's turn."""
    hung[0, 0], hung[0, 1], hung[0, 2] = joints[0, 0], joints[0, 1], joints[0, 2]
    first_turn = last_turn = 0.0
    for link in range(_LINKS):
        start, end = joints[link], joints[link + 1]
        step = (end[0] - start[0], end[1] - start[1], end[2] - start[2])
        out = step[0] * outwards[0] + step[1] * outwards[1]
        pitch, length = np.arctan2(step[2], abs(out)), np.sqrt(out * out + step[2] * step[2]) + 1e-9
        sag = amount * (_FIRST_LINK_SAG + (_LAST_LINK_SAG - _FIRST_LINK_SAG) * link / (_LINKS - 1))
        lowest = np.arcsin(least(most((least(_LEAST_HEIGHT * end[2], end[2]) - hung[link, 2]) / length, -1.0), 1.0))
        turn = most(most(-sag * (pitch + np.pi / 2), -_MOST_TURN), lowest - pitch)
        step = _turned(step, outwards, np.cos(turn), np.sin(turn))
        for k in range(3):
            hung[link + 1, k] = hung[link, k] + step[k]
        first_turn = turn if link == 0 else first_turn
        at_joint = turn if link == 0 else (turn + last_turn) / 2
        hung[link, 3], hung[link, 4], last_turn = np.cos(at_joint), np.sin(at_joint), turn
    hung[_LINKS, 3], hung[_LINKS, 4] = np.cos(last_turn), np.sin(last_turn)
    return first_turn


@kernel
def _hang(
    vertices: np.ndarray, faces: np.ndarray, leaf_of_id: np.ndarray, points: np.ndarray, amounts: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """New vertices, and each leaf's first turn. points (n, 3, 3): base, blade's base and tip; the last two move."""
    vertices, count = vertices.copy(), len(points)
    leaf_of_vertex, hinges = np.full(len(vertices), -1), np.ones(count, np.int64)
    for f in range(len(faces)):
        leaf = leaf_of_id[faces[f, ORGAN]]
        if leaf >= 0 and (faces[f, PART] == _BLADE or faces[f, PART] == _PETIOLE):
            leaf_of_vertex[faces[f, 0]] = leaf_of_vertex[faces[f, 1]] = leaf_of_vertex[faces[f, 2]] = leaf
            if faces[f, PART] == _PETIOLE:  # a leaf without one bends where its blade leaves the sheath
                hinges[leaf] = 0

    # A chain runs through the middles of the vertices that lie at about the same distance from the hinge.
    reach, distances = np.full(count, 1e-9), np.zeros(len(vertices))
    for v in range(len(vertices)):
        leaf = leaf_of_vertex[v]
        if leaf >= 0:
            distances[v] = _distance(vertices[v], points[leaf, hinges[leaf]])
            reach[leaf] = most(reach[leaf], distances[v])
    joints = np.zeros((count, _LINKS + 1, 4))
    for v in range(len(vertices)):
        leaf = leaf_of_vertex[v]
        if leaf >= 0:
            joint = joints[leaf, np.int64(_LINKS * distances[v] / reach[leaf] + 0.5)]
            for k in range(3):
                joint[k] += (vertices[v, k] - points[leaf, hinges[leaf], k]) / (distances[v] + 1e-9)
            joint[3] += 1

    hung, outwards, first_turns = np.empty((count, _LINKS + 1, 5)), np.empty((count, 2)), np.empty(count)
    for leaf in range(count):
        hinge, chain = points[leaf, hinges[leaf]], joints[leaf]
        x, y, z = points[leaf, 2, 0] - hinge[0], points[leaf, 2, 1] - hinge[1], points[leaf, 2, 2] - hinge[2]
        azimuth = np.arctan2(y, x)
        outwards[leaf, 0], outwards[leaf, 1] = np.cos(azimuth), np.sin(azimuth)
        for joint in range(_LINKS, -1, -1):
            if chain[joint, 3] > 0:  # a joint with no vertex near it lies in line with the next
                x, y, z = chain[joint, 0], chain[joint, 1], chain[joint, 2]
            scale = reach[leaf] * joint / _LINKS / (np.sqrt(x * x + y * y + z * z) + 1e-12)
            chain[joint, 0], chain[joint, 1], chain[joint, 2] = (
                hinge[0] + x * scale,
                hinge[1] + y * scale,
                hinge[2] + z * scale,
            )
        first_turns[leaf] = _hang_chain(chain, outwards[leaf], amounts[leaf], hung[leaf])
        for end in (2, 1):
            place = _LINKS * _distance(points[leaf, end], hinge) / reach[leaf]
            _move(points[leaf, end], place, chain, hung[leaf], outwards[leaf])

    for v in range(len(vertices)):
        leaf = leaf_of_vertex[v]
        if leaf >= 0:
            place = _LINKS * distances[v] / reach[leaf]
            cos, sin = _move(vertices[v], place, joints[leaf], hung[leaf], outwards[leaf])
            normal = (
                np.float64(vertices[v, _NORMAL]),
                np.float64(vertices[v, _NORMAL + 1]),
                np.float64(vertices[v, _NORMAL + 2]),
            )
            vertices[v, _NORMAL], vertices[v, _NORMAL + 1], vertices[v, _NORMAL + 2] = _turned(
                normal, outwards[leaf], cos, sin
            )
    return vertices, first_turns
