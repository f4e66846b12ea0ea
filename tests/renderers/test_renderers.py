"""Both renderers against facts of geometry and the shading formula, on scenes built by hand."""

from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from synthplants import SynthplantsError
from synthplants.core.camera import Camera
from synthplants.core.material import MATTE, Material, Texture
from synthplants.core.mesh import EMPTY, MATERIAL, ORGAN, Mesh, merge, rotation_z
from synthplants.core.scene import Light, Scene
from synthplants.labels.amodal import render_amodal
from synthplants.plants.measures import cut_out, face_areas
from synthplants.renderers.raster import RasterRenderer
from synthplants.renderers.raster.atlas import Atlas

WIDTH, HEIGHT, DISTANCE = 75, 50, 100.0
HALF = 20  # of the side of a card with relief or a cut, in mm
SKY = Light((0.0, 0.0, 1.0), (0.0, 0.0, 0.0), (1.0, 1.0, 1.0), 0.02)
both_projections = pytest.mark.parametrize("orthographic", [False, True], ids=["perspective", "orthographic"])


@pytest.fixture(params=["raster", "pyrender"])
def renderer(request):
    return RasterRenderer() if request.param == "raster" else request.getfixturevalue("opengl")


def overhead(orthographic=True):
    """Looks down from z = 100 with world y up the image; a millimetre at z = 0 is a pixel."""
    matrix = np.diag([1.0, -1.0, -1.0, 1.0])
    matrix[2, 3] = DISTANCE
    return Camera(WIDTH, HEIGHT, 1.0 if orthographic else DISTANCE, matrix, DISTANCE, orthographic)


def card(x, y, z, half, organ=1, part=1, color=0.5, material=MATTE, flipped=False, slope=0.0):
    """A square about (x, y, z) that rises by `slope` along x; u runs along x and v along y."""
    uv = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
    across = (2 * uv - 1) * half
    vertices = np.empty((4, 11), np.float32)
    vertices[:, :3] = np.column_stack([across, slope * across[:, 0]]) + (x, y, z)
    vertices[:, 3:6] = np.array([-slope, 0, 1]) / np.hypot(slope, 1) * (-1 if flipped else 1)
    vertices[:, 6:8], vertices[:, 8:] = uv, color
    corners = [[2, 1, 0], [3, 2, 0]] if flipped else [[0, 1, 2], [0, 2, 3]]
    return Mesh(vertices, np.array([[*three, organ, part, 0, 0] for three in corners], np.int32), (material,))


def draw(renderer, *meshes, light=SKY, orthographic=True, color=True):
    return renderer.render(Scene(merge(meshes), light, overhead(orthographic)), color)


def at(image, x, y):
    return image[int(HEIGHT / 2 - y), int(WIDTH / 2 + x)]


def pixel_centres():
    return np.meshgrid(np.arange(WIDTH) + 0.5 - WIDTH / 2, HEIGHT / 2 - np.arange(HEIGHT) - 0.5)


@pytest.mark.parametrize(("orthographic", "row", "column"), [(False, 14, 61), (True, 19, 49)])
def test_a_point_lands_on_its_pixel_and_depth(renderer, orthographic, row, column):
    # Halfway to the camera, perspective doubles (12, 5.25) to (24, 10.5) pixels from the centre (37.5, 25).
    frame = draw(renderer, card(12, 5.25, 50, 0.4, organ=7, part=3), orthographic=orthographic)
    assert np.argwhere(frame.ids).tolist() == [[row, column]]
    assert (frame.ids[row, column], frame.classes[row, column]) == (7, 3)
    assert frame.depth[row, column] == pytest.approx(50, abs=1e-3)
    assert np.count_nonzero(frame.depth) == np.count_nonzero(frame.classes) == 1


@both_projections
def test_depth_of_a_slope_is_taken_at_pixel_centres(renderer, orthographic):
    # In perspective this plane runs on behind the camera.
    frame = draw(renderer, card(0, 0, 0, 100 if orthographic else 1000, slope=0.5), orthographic=orthographic)
    x, _ = pixel_centres()
    expected = DISTANCE - 0.5 * x if orthographic else DISTANCE / (1 + 0.5 * x / DISTANCE)
    np.testing.assert_allclose(frame.depth, expected, atol=0.01)


@both_projections
def test_the_nearer_of_two_close_faces_wins_in_either_order(renderer, orthographic):
    near, far = card(0, 0, 0.001, 10, organ=1, color=1.0), card(0, 0, 0, 10, organ=2, color=0.0)
    for meshes in ((near, far), (far, near)):
        frame = draw(renderer, *meshes, orthographic=orthographic)
        assert np.all(frame.ids[20:30, 32:42] == 1)
        assert np.all(frame.color[20:30, 32:42] > 240)


@both_projections
def test_what_is_behind_the_camera_is_not_drawn(renderer, orthographic):
    frame = draw(renderer, card(0, 0, 0, 100, organ=1), card(0, 0, 150, 30, organ=2), orthographic=orthographic)
    assert np.all(frame.ids == 1)


def test_labels_are_exact_where_colour_is_blended(renderer):
    highest = 2**24 - 1
    turned = card(0, 0, 1, 12, organ=highest, part=255, color=1.0).transformed(
        np.array([[0.8, -0.6, 0], [0.6, 0.8, 0], [0, 0, 1]]), (0.03, 0, 0)
    )
    frame = draw(renderer, card(0, 0, 0, 100, organ=256, part=2, color=0.0), turned)
    x, y = pixel_centres()
    inside = np.maximum(abs(0.8 * (x - 0.03) + 0.6 * y), abs(0.8 * y - 0.6 * (x - 0.03))) < 12
    np.testing.assert_array_equal(frame.ids, np.where(inside, highest, 256))
    np.testing.assert_array_equal(frame.classes, np.where(inside, 255, 2))
    np.testing.assert_allclose(frame.depth, np.where(inside, 99, 100), atol=1e-3)
    coverage = frame.color[..., 0] / 255
    assert np.count_nonzero((coverage > 0.1) & (coverage < 0.9)) > 48  # half of the outline's length
    assert coverage.sum() == pytest.approx(24 * 24, rel=0.01)


def test_each_face_of_a_large_mesh_keeps_its_own_id(renderer):
    # Drivers split long draws into batches, and materials are drawn one at a time.
    side = 200
    x, y = (axis.ravel() + 0.5 - side / 2 for axis in np.meshgrid(np.arange(side), np.arange(side)))
    unit = card(0, 0, 0, 0.5)
    vertices = np.tile(unit.vertices, (side * side, 1))
    vertices[:, :2] += np.column_stack([x, -y]).repeat(4, axis=0)
    cell = np.arange(side * side).repeat(2)
    faces = np.tile(unit.faces, (side * side, 1))
    faces[:, :3] += 4 * cell[:, None]
    faces[:, ORGAN], faces[:, MATERIAL] = cell + 1, cell % 3
    scene = Scene(Mesh(vertices, faces, (MATTE,) * 3), SKY, replace(overhead(), width=side, height=side))
    np.testing.assert_array_equal(renderer.render(scene, False).ids.ravel(), np.arange(side * side) + 1)


@both_projections
@pytest.mark.parametrize("flipped", [False, True], ids=["front", "back"])
@pytest.mark.parametrize("rise", [0.8, -0.8], ids=["lamp above", "lamp below"])
def test_either_side_is_lit_by_the_formula(renderer, orthographic, flipped, rise):
    light = Light((0.6, 0.0, rise), (0.9, 0.6, 0.3), (0.1, 0.2, 0.3), 0.02)
    color, material = np.array([0.4, 0.8, 0.6]), Material(translucency=0.5, casts_shadow=False)
    leaf = card(0, 0, 0, 20, color=color, material=material, flipped=flipped, slope=0.5)
    frame = draw(renderer, leaf, light=light, orthographic=orthographic)
    normal = np.array([-0.5, 0, 1]) / np.hypot(0.5, 1)
    facing = normal @ light.direction
    shine = np.array(light.ambient) * (3 + normal[2]) / 4 + np.array(light.direct) * max(facing, -0.5 * facing)
    np.testing.assert_allclose(at(frame.color, 0, 0), 255 * color * np.sqrt(shine), atol=2)
    assert at(frame.ids, 0, 0) == 1


def test_a_highlight_shows_where_the_lamp_is_mirrored(renderer):
    lamp, glossy = Light((0.0, 0.0, 1.0), (1.0, 1.0, 1.0), (0.0, 0.0, 0.0), 0.02), Material(gloss=0.25, shininess=40)
    level, tilted = (card(x, 0, 0, 10, color=0.0, material=glossy, slope=s) for x, s in ((-15, 0), (15, 1)))
    image = draw(renderer, level, tilted, light=lamp).color
    np.testing.assert_allclose(at(image, -15, 0), 255 * np.sqrt(0.25), atol=2)
    assert at(image, 15, 0).max() <= 2


@both_projections
@pytest.mark.parametrize("towards", [(1, 0), (0, 1), (-0.6, -0.8)])
def test_a_shadow_falls_away_from_the_lamp(renderer, orthographic, towards):
    # At 45 degrees, a shadow lies as far from its card as the card is high.
    light = Light(tuple(np.array([*towards, 1]) / np.sqrt(2)), (1.0, 1.0, 1.0), (0.16, 0.16, 0.16), 0.02)
    ground = card(0, 0, 0, 100, organ=0, color=1.0)
    frame = draw(renderer, ground, card(0, 0, 15, 5, flipped=True), light=light, orthographic=orthographic)
    lit, shaded = 255 * np.sqrt(0.16 + np.sqrt(0.5)), 255 * 0.4
    dark = frame.color[..., 0] < (lit + shaded) / 2
    x, y = pixel_centres()
    dark &= np.maximum(abs(x), abs(y)) > 7  # clear of the card's own blended edge
    np.testing.assert_allclose([x[dark].mean(), y[dark].mean()], -15 * np.array(towards), atol=1)
    assert 50 < dark.sum() < 130
    np.testing.assert_allclose(at(frame.color, -15 * towards[0], -15 * towards[1]), shaded, atol=4)
    np.testing.assert_allclose(at(frame.color, 15 * towards[0], 15 * towards[1]), lit, atol=4)


def test_materials_can_opt_out_of_shadows_and_light(renderer):
    light = Light((0.6, 0.0, 0.8), (1.0, 1.0, 1.0), (0.0, 0.0, 0.0), 0.02)
    sky = card(0, 0, 20, 5, color=0.2, material=Material(casts_shadow=False, lit=False))
    image = draw(renderer, card(0, 0, 0, 100, color=1.0), sky, light=light).color
    np.testing.assert_allclose(at(image, 0, 0), 51, atol=1)
    np.testing.assert_allclose(at(image, -15, 0), 255 * np.sqrt(0.8), atol=3)


def test_a_texture_starts_at_its_first_row_and_repeats(renderer):
    quarters = np.array([[[255, 0, 0], [0, 255, 0]], [[0, 0, 255], [128, 128, 128]]], np.uint8)
    sheet = card(0, 0, 0, 20, material=Material(Texture(quarters.repeat(8, axis=0).repeat(4, axis=1)), lit=False))
    sheet.vertices[:, 6:8] *= 2
    image = draw(renderer, sheet).color
    for start in (-15, 5):
        seen = [[at(image, start + 10 * column, start + 10 * row) for column in (0, 1)] for row in (0, 1)]
        np.testing.assert_allclose(seen, quarters, atol=3)


def test_a_fine_texture_averages_out_when_far_away(renderer):
    noise = np.random.default_rng(0).choice(np.array([0, 255], np.uint8), (512, 512, 3))
    image = draw(renderer, card(0, 0, 0, 20, material=Material(Texture(noise), lit=False))).color[10:40, 22:52]
    assert image.mean() == pytest.approx(127.5, abs=4)
    assert image.std() < 20


@both_projections
def test_an_empty_scene_shows_its_background(renderer, orthographic):
    frame = renderer.render(Scene(EMPTY, SKY, overhead(orthographic), (0.2, 0.4, 1.0)))
    assert np.all(frame.color == (51, 102, 255))
    assert not (frame.ids.any() or frame.classes.any() or frame.depth.any())


def test_labels_alone_equal_those_drawn_with_colour(renderer):
    meshes = card(3, 2, 0, 17.3, slope=0.3), card(-4, 1, 2, 9.1, organ=2, part=4)
    full, bare = (draw(renderer, *meshes, orthographic=False, color=color) for color in (True, False))
    assert bare.color is None
    assert (full.color.dtype, full.color.shape) == (np.uint8, (HEIGHT, WIDTH, 3))
    for name, dtype in (("ids", np.int32), ("classes", np.uint8), ("depth", np.float32)):
        assert getattr(bare, name).dtype == dtype
        np.testing.assert_array_equal(getattr(bare, name), getattr(full, name))


@pytest.mark.parametrize(("column", "value"), [(0, 4), (2, -1), (MATERIAL, 1)])
@pytest.mark.parametrize("others", [0, 1])
def test_a_face_that_names_what_the_mesh_lacks_is_refused(renderer, column, value, others):
    mesh = card(0, 0, 0, 5)
    mesh.faces[1, column] = value
    with pytest.raises(SynthplantsError, match="Face 1"):
        draw(renderer, mesh, *[card(9, 0, 0, 2)] * others)


def ring(inner=8, outer=16):
    """A material that leaves a ring of a card, between these radii in mm."""
    y, x = ((np.indices((128, 128)) + 0.5) / 64 - 1) * HALF
    texels_inside = np.minimum(np.hypot(x, y) - inner, outer - np.hypot(x, y)) * 64 / HALF
    return Material(cutout=Texture.from_mask(np.clip(texels_inside / 2 + 0.5, 0, 1)))


@pytest.mark.parametrize("flipped", [False, True], ids=["front", "back"])
@pytest.mark.parametrize("turn", [0.0, 2.0])
def test_relief_lights_a_level_card_as_the_slope_that_it_stands_for(renderer, turn, flipped):
    # Heights rise along u and fall along v, and are measured towards the front, which faces down if flipped.
    v, u = np.indices((64, 64))
    material = Material(relief=Texture.from_heights(u - 0.5 * v), relief_strength=0.5)
    lamp = np.array([-0.48, 0.36, 0.8])
    light = Light(tuple(lamp), (1.0, 1.0, 1.0), (0.0, 0.0, 0.0), 0.02)
    frame = draw(
        renderer, card(0, 0, 0, HALF, material=material, flipped=flipped).transformed(rotation_z(turn)), light=light
    )
    normal = rotation_z(turn) @ (np.array([-0.5, 0.25, 0]) * (-1 if flipped else 1) + (0, 0, 1))
    assert at(frame.color, 0, 0) == pytest.approx(255 * 0.5 * np.sqrt(normal @ lamp / np.linalg.norm(normal)), abs=2)
    assert at(frame.depth, 0, 0) == pytest.approx(100)


def test_only_the_back_is_tinted(renderer):
    material = Material(back_tint=(1.5, 1.0, 0.5))
    frame = draw(renderer, card(-15, 0, 0, 9, material=material), card(15, 0, 0, 9, material=material, flipped=True))
    assert at(frame.color, -15, 0) == pytest.approx([127.5] * 3, abs=1)
    assert at(frame.color, 15, 0) == pytest.approx([191, 127.5, 64], abs=1)


@both_projections
def test_masks_depth_and_colour_follow_a_cut(renderer, orthographic):
    cut, floor = card(0, 0, 10, HALF, organ=2, color=1, material=ring(), slope=0.4), card(0, 0, -20, 99, color=0)
    frame = draw(renderer, cut, floor, orthographic=orthographic)
    x, y = pixel_centres()
    depth = 90 - 0.4 * x if orthographic else 90 / (1 + 0.4 * x / 100)
    radius = np.hypot(x, y) * (1 if orthographic else depth / 100)
    from_edge = np.minimum(radius - 8, 16 - radius)
    sure = abs(from_edge) > 0.05
    assert np.array_equal(frame.ids[sure], np.where(from_edge > 0, 2, 1)[sure])
    assert frame.depth[sure] == pytest.approx(np.where(from_edge > 0, depth, 120)[sure], abs=0.01)
    assert np.array_equal(draw(renderer, cut, floor, orthographic=orthographic, color=False).ids, frame.ids)
    red = frame.color[..., 0]
    assert red[from_edge > 0.8].min() > 240 and red[from_edge < -0.8].max() == 0
    assert ((red > 30) & (red < 220))[abs(from_edge) < 0.2].mean() > 0.9  # the cut's edge is smoothed


def test_light_passes_through_a_cut_and_amodal_masks_have_it(renderer):
    light = Light((-0.8, 0.0, 0.6), (1.0, 1.0, 1.0), (0.0, 0.0, 0.0), 0.01)
    mesh = merge([card(-20, 0, 30, HALF, organ=2, material=ring()), card(0, 0, 0, 99, organ=0)])
    scene = Scene(mesh, light, overhead())
    red = renderer.render(scene).color[..., 0]
    # The ring's shadow falls 40 mm to its right.
    assert at(red, 20, 12) < 20 and at(red, 20, 0) > 90 and at(red, 36, 17) > 90
    assert render_amodal(scene, renderer).area(2) == pytest.approx(np.pi * (16**2 - 8**2), rel=0.02)


def test_a_cut_mesh_has_the_area_and_the_shape_that_is_drawn(renderer):
    mesh = merge([card(-15, 0, 5, HALF, organ=2, material=ring()), card(25, 0, 0, 5)])
    solid = cut_out(mesh)
    assert all(material.cutout is None for material in solid.materials)
    for each, tolerance in ((mesh, 0.05), (solid, 0.01)):
        areas = np.bincount(each.faces[:, ORGAN], face_areas(each))
        assert areas[1:] == pytest.approx([100, np.pi * (16**2 - 8**2)], rel=tolerance)
    assert (draw(renderer, mesh).ids != draw(renderer, solid).ids).sum() < 40


def test_shadows_reach_as_far_as_the_light_asks(renderer):
    # The camera sees the floor, 200 mm down, through a frame that is three times as wide as at its target.
    light = Light((0.0, 0.0, 1.0), (1.0, 1.0, 1.0), (0.0, 0.0, 0.0), 0.02)
    meshes = card(90, 0, 0, 15), card(0, 0, -170, 400)
    for span, is_lit in ((0.0, True), (300.0, False)):
        frame = draw(renderer, *meshes, light=replace(light, shadow_span_mm=span), orthographic=False)
        assert (at(frame.color, 90 / 2.7, 0)[0] > 100) == is_lit


def test_the_atlas_gives_a_dropped_texture_s_room_to_the_next():
    rng, atlas = np.random.default_rng(0), Atlas()
    kept = Texture(rng.integers(0, 256, (8, 32, 3), np.uint8))
    starts = set()
    for _ in range(50):
        (first, *_), (start, *_) = atlas.table([kept, Texture(rng.integers(0, 256, (8, 32, 3), np.uint8))])
        starts.add(start)
    assert len(starts) == 1 and first not in starts
    half = atlas.texels[first + 8 * 33 :][: 4 * 17].view(np.uint8).reshape(4, 17, 4)
    assert np.array_equal(half[:, :16, :3], Image.fromarray(kept.pixels).reduce(2))
