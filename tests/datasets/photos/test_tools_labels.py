"""Each labelling tool's files give the organs that were drawn in them."""

import base64
import io
import json
import pickle
import zipfile

import numpy as np
import pytest
from PIL import Image
from pycocotools import mask as coco_mask
from roifile import ROI_TYPE, ImagejRoi

from synthplants import SynthplantsError
from synthplants.datasets.photos import find_photos, labelled_photos, read_boxes, read_instances, read_points

WIDTH, HEIGHT = 60, 40
LEFT, RIGHT, LOW = (5, 5, 20, 15), (30, 8, 50, 20), (8, 25, 28, 35)  # left, top, right, bottom


def make(root, files):
    """None is a photograph, an array is a picture, a dict is JSON and a list is a set of ImageJ regions."""
    for name, content in files.items():
        file = root / name
        file.parent.mkdir(parents=True, exist_ok=True)
        if content is None:
            content = np.random.default_rng(0).integers(0, 256, (HEIGHT, WIDTH, 3), np.uint8)
        if isinstance(content, np.ndarray):
            Image.fromarray(content).save(file)
        elif isinstance(content, list):
            with zipfile.ZipFile(file, "w") as archive:
                for number, roi in enumerate(content):
                    archive.writestr(f"{number}.roi", roi.tobytes())
        else:
            content = json.dumps(content) if isinstance(content, dict) else content
            file.write_bytes(content if isinstance(content, bytes) else content.encode())
    return root


def painted(*organs):
    """Each organ is a box, or a list of them."""
    mask = np.zeros((HEIGHT, WIDTH), np.uint8)
    for number, organ in enumerate(organs, 1):
        for left, top, right, bottom in organ if isinstance(organ, list) else [organ]:
            mask[top:bottom, left:right] = number
    return mask


def ring(box):
    left, top, right, bottom = box
    return [[left, top], [right, top], [right, bottom], [left, bottom]]


def extents(photo):
    corners = read_boxes(photo)
    return np.hstack([corners.min(axis=1), corners.max(axis=1)])


def labelme(*shapes, path="a.jpg"):
    usual = {"label": "leaf", "group_id": None, "shape_type": "polygon"}
    return {"shapes": [usual | own for own in shapes], "imagePath": path, "imageWidth": WIDTH, "imageHeight": HEIGHT}


def png_text(array):
    stream = io.BytesIO()
    Image.fromarray(array).save(stream, "PNG")
    return base64.b64encode(stream.getvalue()).decode()


def cvat(*shapes, name="a.jpg"):
    image = f'<image id="0" name="{name}" width="{WIDTH}" height="{HEIGHT}">{"".join(shapes)}</image>'
    return f"<annotations><version>1.1</version>{image}</annotations>"


def cvat_polygon(box, more=""):
    return f'<polygon label="leaf" points="{";".join(f"{x},{y}" for x, y in ring(box))}" {more}/>'


def voc(*objects, name="a.jpg"):
    tags = ("xmin", "ymin", "xmax", "ymax")
    boxes = [
        "".join(f"<{tag}>{value}</{tag}>" for tag, value in zip(tags, np.add(box, (1, 1, 0, 0)), strict=True))
        for _, box in objects
    ]
    listed = "".join(
        f"<object><name>{label}</name><bndbox>{box}</bndbox></object>"
        for (label, _), box in zip(objects, boxes, strict=True)
    )
    return f"<annotation><filename>{name}</filename><size><width>0</width></size>{listed}</annotation>"


def path(box):
    return [{"x": x, "y": y} for x, y in ring(box)]


def darwin_1(*annotations):
    image = {"filename": "00000001.jpg", "original_filename": "a.jpg", "width": WIDTH, "height": HEIGHT}
    return {"image": image, "annotations": [{"name": "leaf"} | own for own in annotations]}


def darwin_2(*annotations):
    slot = {"width": WIDTH, "height": HEIGHT, "source_files": [{"file_name": "a.jpg"}]}
    item = {"name": "a.jpg", "path": "/", "source_info": {"dataset": {"name": "images"}}, "slots": [slot]}
    return {"version": "2.0", "item": item, "annotations": [{"name": "leaf"} | own for own in annotations]}


def via_polygon(box):
    xs, ys = zip(*ring(box), strict=True)
    return {"name": "polygon", "all_points_x": xs, "all_points_y": ys}


def via(*shapes, attributes=({}, {}, {})):
    regions = [{"shape_attributes": s, "region_attributes": a} for s, a in zip(shapes, attributes, strict=False)]
    return {"a.jpg123": {"filename": "a.jpg", "size": 123, "regions": regions}}


def with_organ(*values):
    return via(*map(via_polygon, (LEFT, LOW, RIGHT)), attributes=[{"organ": value} for value in values])


def via_project(export, options=None):
    menu = {"type": "dropdown", "options": options or {"1": "leaf", "2": "flower"}}
    return {"_via_img_metadata": export, "_via_attributes": {"region": {"organ": menu}, "file": {}}}


def rim(box):
    """Its outermost pixels in order, as Cellpose lists them."""
    corners = np.array(ring(np.subtract(box, (0, 0, 1, 1))))
    sides = zip(corners, np.roll(corners, -1, axis=0), strict=True)
    return np.vstack([np.linspace(a, b, abs(b - a).max(), endpoint=False) for a, b in sides]).round().astype(int)


def via_table(*shapes):
    cells = (json.dumps(shape).replace('"', '""') for shape in shapes)
    rows = "".join(f'a.jpg,1,"{{}}",{len(shapes)},{k},"{cell}","{{}}"\n' for k, cell in enumerate(cells))
    return (
        "#filename,file_size,file_attributes,region_count,region_id,region_shape_attributes,region_attributes\n" + rows
    )


def via_3(*shapes):
    return {
        "attribute": {"1": {"aname": "what", "options": {"0": "pot", "1": "leaf"}}},
        "file": {"7": {"fname": "a.jpg"}},
        "view": {"3": {"fid_list": ["7"]}},
        "metadata": {f"3_{k}": {"vid": "3", "xy": xy, "av": {"1": option}} for k, (option, xy) in enumerate(shapes)},
    }


def roi(box, kind, **more):
    left, top, right, bottom = box
    return ImagejRoi(roitype=kind, left=left, top=top, right=right, bottom=bottom, **more)


def composite(*boxes):
    steps = [[0, *a, 1, *b, 1, *c, 1, *d, 4] for a, b, c, d in map(ring, boxes)]
    steps = np.concatenate(steps).astype(np.float32)
    return roi(boxes[0], ROI_TYPE.RECT, multi_coordinates=steps, shape_roi_size=len(steps))


def coco(*annotations, categories=({"id": 1, "name": "leaf"},)):
    return {
        "images": [{"id": 5, "file_name": "a.jpg", "width": WIDTH, "height": HEIGHT}],
        "categories": list(categories),
        "annotations": [{"id": k, "image_id": 5, "category_id": 1} | own for k, own in enumerate(annotations, 1)],
    }


def packed_runs(mask):
    runs = coco_mask.encode(np.asfortranarray(mask.astype(np.uint8)))
    return {"size": runs["size"], "counts": runs["counts"].decode()}


def dense_runs(mask):
    starts = np.flatnonzero(np.diff(mask.ravel().astype(int), prepend=-1))
    return np.column_stack([mask.ravel()[starts], np.diff(starts, append=mask.size)]).ravel().tolist()


TWO, IN_PIECES = painted(LEFT, RIGHT), painted([LEFT, LOW], RIGHT)
HOLED = painted(LEFT, RIGHT) - 2 * painted((35, 10, 40, 14))
NOTCHED = painted(LEFT, RIGHT) - 2 * painted((30, 8, 33, 9))
OUTLINES = {
    "Labelme, in groups": (
        {
            "a.json": labelme(
                {"points": ring(LEFT), "group_id": 0},
                {"points": ring(RIGHT)},
                {"points": ring(LOW), "group_id": 0},
                {"points": [[6, 6]], "shape_type": "point", "group_id": 0},
                {"points": ring(LOW), "label": "_background_"},
            )
        },
        IN_PIECES,
    ),
    "Labelme, a rectangle drawn backwards and a mask": (
        {
            "a.json": labelme(
                {"points": [[20, 15], [5, 5]], "shape_type": "rectangle"},
                {"points": [[30, 8], [49, 19]], "shape_type": "mask", "mask": png_text(NOTCHED[8:20, 30:50])},
            )
        },
        NOTCHED,
    ),
    "CVAT, in groups": (
        {
            "annotations.xml": cvat(
                cvat_polygon(LEFT, 'group_id="4"'),
                cvat_polygon(RIGHT, 'group_id="0"'),
                cvat_polygon(LOW, 'group_id="4"'),
                '<tag label="sharp"/>',
            )
        },
        IN_PIECES,
    ),
    "CVAT, a mask": (
        {
            "x.xml": cvat(
                cvat_polygon(LEFT), '<mask label="leaf" rle="3, 237" left="30" top="8" width="20" height="12"/>'
            )
        },
        NOTCHED,
    ),
    "CVAT, a mask whose size is one short": (
        {
            "x.xml": cvat(
                cvat_polygon(LEFT), '<mask label="leaf" rle="3, 237" left="30" top="8" width="19" height="11"/>'
            )
        },
        NOTCHED,
    ),
    "X-AnyLabeling": (
        {"a.json": labelme(*({"points": ring(box), "shape_type": "quadrilateral"} for box in (LEFT, RIGHT)))},
        TWO,
    ),
    "Cellpose's outlines": (
        {"a_cp_outlines.txt": "\n".join(",".join(map(str, rim(box).ravel())) for box in (LEFT, RIGHT))},
        TWO,
    ),
    "Cellpose's regions for ImageJ": ({"a_rois.zip": [ImagejRoi.frompoints(rim(box)) for box in (LEFT, RIGHT)]}, TWO),
    "VIA 2, a drop-down's ids, and an export that lacks their words": (
        {"export.json": with_organ("1", "2", "1"), "project.json": via_project(with_organ("1", "2", "1"))},
        TWO,
    ),
    "VIA 2, check boxes' ids": ({"x.json": via_project(with_organ({"1": True}, {"2": True}, {"1": True}))}, TWO),
    "VIA 2, ids that are words": (
        {"x.json": via_project(with_organ("leaf", "pot", "leaf"), {"leaf": "Any of the leaves", "pot": "No leaf"})},
        TWO,
    ),
    "CVAT, a large leaf above a small one": (
        {"x.xml": cvat(cvat_polygon((5, 5, 33, 15), 'z_order="1"'), cvat_polygon(RIGHT, 'z_order="0"'))},
        np.where(painted((5, 5, 33, 15)), 1, 2 * painted(RIGHT)),
    ),
    "Darwin 1": (
        {
            "x/9.json": darwin_1(
                {"complex_polygon": {"path": [path(LEFT), path(LOW)]}}, {"polygon": {"path": path(RIGHT)}}
            )
        },
        IN_PIECES,
    ),
    "Darwin 2, with a hole": (
        {
            "releases/latest/annotations/a.json": darwin_2(
                {"polygon": {"paths": [path(LEFT)]}, "bounding_box": {"x": 5, "y": 5, "w": 15, "h": 10}},
                {"polygon": {"paths": [path(RIGHT), path((35, 10, 40, 14))]}},
                {"name": "sharp", "tag": {}},
            )
        },
        HOLED,
    ),
    "Darwin 2, brushed": (
        {
            "a.json": darwin_2(
                {"id": "p", "mask": {}},
                {"id": "q", "mask": {}},
                {"raster_layer": {"dense_rle": dense_runs(HOLED), "mask_annotation_ids_mapping": {"p": 1, "q": 2}}},
            )
        },
        HOLED,
    ),
    "VIA 2, a project beside its export": (
        {
            "export.json": via(via_polygon(LEFT), via_polygon(RIGHT)),
            "project.json": {"_via_img_metadata": via(via_polygon(LEFT), via_polygon(RIGHT))},
        },
        TWO,
    ),
    "VIA 2, with check boxes and numbers": (
        {
            "via.json": via(
                *map(via_polygon, (LEFT, LOW, RIGHT)),
                attributes=[{"name": str(k), "is": {own: True}} for k, own in enumerate(("leaf", "pot", "leaf"))],
            )
        },
        TWO,
    ),
    "VIA 1": (
        {
            "via.json": {
                "a": {
                    "filename": "a.jpg",
                    "regions": {k: {"shape_attributes": via_polygon(box)} for k, box in enumerate((LEFT, RIGHT))},
                }
            }
        },
        TWO,
    ),
    "VIA's table": ({"via.csv": via_table(via_polygon(LEFT), via_polygon(RIGHT))}, TWO),
    "VIA 3": (
        {"via.json": via_3(("1", [7, *sum(ring(LEFT), [])]), ("0", [3, 9, 9, 5]), ("1", [2, 30, 8, 20, 12]))},
        TWO,
    ),
    "ImageJ": ({"a_RoiSet.zip": [ImagejRoi.frompoints(ring(LEFT)), roi(RIGHT, ROI_TYPE.RECT)]}, TWO),
    "ImageJ, composite, with no name": ({"RoiSet.zip": [composite(LEFT), composite(RIGHT, (35, 10, 40, 14))]}, HOLED),
    "ImageJ, single files": (
        {f"a/{k:04}-0001.roi": ImagejRoi.frompoints(ring(box)).tobytes() for k, box in enumerate((LEFT, RIGHT))},
        TWO,
    ),
    "COCO, packed runs and iscrowd as text": (
        {
            "x.json": coco(
                *({"segmentation": packed_runs(k == HOLED), "iscrowd": no} for k, no in ((1, "0"), (2, "False")))
            )
        },
        HOLED,
    ),
    "Cellpose's masks, not its outlines": (
        {"a_cp_masks.png": TWO, "a_cp_outlines.txt": "5,5,9,5,9,9", "a_cp_output.png": None, "a_flows.tif": None},
        TWO,
    ),
    "ilastik's objects": (
        {"a_Object Identities.png": TWO, "a_Simple Segmentation.png": TWO.clip(0, 1) + 1, "a_Probabilities.tif": None},
        TWO,
    ),
    "VOC's masks of two classes": (
        {
            "SegmentationObject/a.png": painted(LEFT, LOW, RIGHT),
            "SegmentationClass/a.png": np.array([(0, 0, 0), (9, 200, 0), (90, 0, 0)], np.uint8)[
                painted([LEFT, RIGHT], LOW)
            ],
            "labelmap.txt": "# label:color_rgb:parts:actions\nbackground:0,0,0::\npot:90,0,0::\nleaf:9,200,0::\n",
        },
        TWO,
    ),
    "VOC's boxes of two classes, and its masks": (
        {
            "Annotations/a.xml": voc(("leaf", LEFT), ("pot", LOW), ("leaf", RIGHT)),
            "SegmentationObject/a.png": painted(RIGHT, LOW, LEFT),
        },
        TWO,
    ),
}


@pytest.mark.parametrize("case", OUTLINES)
def test_outlines_give_their_pixels(tmp_path, case):
    files, expected = OUTLINES[case]
    [photo] = labelled_photos(make(tmp_path, {"a.jpg": None, **files}), kind="leaf")
    assert photo.count == 2 and find_photos(tmp_path) == [photo.path]
    np.testing.assert_array_equal(read_instances(photo), expected)
    if "above" not in case:  # where a box also takes in the hidden part
        places = [np.argwhere(expected == number)[:, ::-1] for number in (1, 2)]
        np.testing.assert_allclose(extents(photo), [[*own.min(axis=0), *own.max(axis=0) + 1] for own in places])


ELLIPSE = {"center": {"x": 30, "y": 20}, "radius": {"x": 15, "y": 5}, "angle": np.pi / 6}


@pytest.mark.parametrize(
    ("files", "radii", "degrees"),
    [
        ({"a.json": labelme({"points": [[30, 20], [36, 28]], "shape_type": "circle"})}, (10, 10), 0),
        ({"x.xml": cvat('<ellipse label="leaf" cx="30" cy="20" rx="15" ry="5" rotation="30"/>')}, (15, 5), 30),
        ({"a.json": darwin_2({"ellipse": ELLIPSE})}, (15, 5), 30),
        ({"x.json": via({"name": "ellipse", "cx": 30, "cy": 20, "rx": 15, "ry": 5, "theta": np.pi / 6})}, (15, 5), 30),
        ({"x.json": via({"name": "circle", "cx": 30, "cy": 20, "r": 10})}, (10, 10), 0),
        ({"x.json": via_3(("1", [9, 20, 20, 30, 10, 36, 28]))}, (10, 10), 0),
        ({"a.zip": [roi((15, 15, 45, 25), ROI_TYPE.OVAL)]}, (15, 5), 0),
    ],
)
def test_circles_and_ellipses_follow_their_formula(tmp_path, files, radii, degrees):
    [photo] = labelled_photos(make(tmp_path, {"a.jpg": None, **files}))
    y, x = np.mgrid[:HEIGHT, :WIDTH] + 0.5
    turned = (x - 30 + 1j * (y - 20)) * np.exp(-1j * np.radians(degrees))
    expected = (turned.real / radii[0]) ** 2 + (turned.imag / radii[1]) ** 2 <= 1
    assert ((read_instances(photo) > 0) != expected).sum() <= 0.05 * expected.sum()


@pytest.mark.parametrize(
    ("files", "corners"),
    [
        ({"Annotations/a.xml": voc(("leaf", LEFT))}, ring(LEFT)),
        ({"a.xml": voc(("leaf", LEFT), name="blé.jpg").encode("cp1252")}, ring(LEFT)),
        ({"a.json": darwin_1({"bounding_box": {"x": 5, "y": 5, "w": 15, "h": 10}})}, ring(LEFT)),
        ({"a.json": labelme({"points": ring(LEFT), "shape_type": "oriented_rectangle"})}, ring(LEFT)),
        (
            {"x.xml": cvat('<box label="leaf" xtl="20" ytl="15" xbr="40" ybr="25" rotation="90"/>')},
            [[35, 10], [35, 30], [25, 30], [25, 10]],
        ),
        ({"a.txt": "0 .25 .25 .2 .3 .2 .2 2 .3 .3 2"}, ring((9, 4, 21, 16))),
        ({"a.txt": "0 .25 .25 .2 .3 .2 .2 1"}, ring((9, 4, 21, 16))),
        (
            {"labels/a.txt": "0 .25 .25 .2 .3 .2 .2", "labels/classes.txt": "leaf", "data.yaml": "kpt_shape: [1, 2]"},
            ring((9, 4, 21, 16)),
        ),
    ],
)
def test_boxes_alone_give_no_mask(tmp_path, files, corners):
    [photo] = labelled_photos(make(tmp_path, {"a.jpg": None, **files}))
    np.testing.assert_allclose(read_boxes(photo), [corners])
    assert read_instances(photo) is None


@pytest.mark.parametrize(
    "files",
    [
        {"a.json": labelme(*({"points": [place], "shape_type": "point"} for place in ([3, 4], [30, 9])))},
        {"x.xml": cvat('<points label="leaf" points="3,4;30,9"/>')},
        {"a.json": darwin_2({"keypoint": {"x": 3, "y": 4}}, {"keypoint": {"x": 30, "y": 9}})},
        {"x.json": via({"name": "point", "cx": 3, "cy": 4}, {"name": "point", "cx": 30, "cy": 9})},
        {
            "a.roi": roi(
                (3, 4, 31, 10), ROI_TYPE.POINT, n_coordinates=2, integer_coordinates=np.array([[0, 0], [27, 5]])
            ).tobytes()
        },
    ],
)
def test_each_point_is_an_organ(tmp_path, files):
    [photo] = labelled_photos(make(tmp_path, {"a.jpg": None, **files}))
    assert (photo.count, read_points(photo).tolist(), read_boxes(photo)) == (2, [[3, 4], [30, 9]], None)


def test_a_ruler_or_a_tip_among_outlines_is_no_organ(tmp_path, caplog):
    ruler, tip = {"points": [[1, 38], [50, 38]], "shape_type": "line"}, {"points": [[6, 6]], "shape_type": "point"}
    make(tmp_path, {"a.jpg": None, "a.json": labelme({"points": ring(LEFT)}, ruler, tip, {"points": ring(RIGHT)})})
    np.testing.assert_array_equal(read_instances(labelled_photos(tmp_path)[0]), TWO)
    assert "points or lines lie among" in caplog.text


ONE, BOTH = [{"points": ring(LEFT)}], [{"points": ring(LEFT)}, {"points": ring(RIGHT)}]


@pytest.mark.parametrize(
    ("files", "labels", "counts"),
    [
        (
            {"a.json": labelme(*ONE, path="b.jpg"), "b.jpg": None, "b.json": labelme(*BOTH, path="old.jpg")},
            None,
            {"a.jpg": 1, "b.jpg": 2},
        ),
        ({"json/17.json": labelme(*BOTH, path="C:\\Users\\me\\a.JPG")}, None, {"a.jpg": 2}),
        ({"../json/17.json": labelme(*BOTH, path="..\\set\\a.jpg")}, "json", {"a.jpg": 2}),
        ({"../x.xml": cvat(cvat_polygon(LEFT))}, "x.xml", {"a.jpg": 1}),
        ({"../painted/a.png": TWO}, "painted", {"a.jpg": 2}),
        ({"painted/a.png": TWO}, "set/painted", {"a.jpg": 2}),
        ({"may/b.jpg": None, "x.xml": cvat(cvat_polygon(LEFT), name="D:\\old\\b.jpg")}, None, {"may/b.jpg": 1}),
        (
            {"train/b.jpg": None, "val/b.json": labelme(*BOTH, path="val/b.jpg"), "a.json": labelme(*ONE)},
            None,
            {"a.jpg": 1},
        ),
        ({"b_img.png": None, "b_masks.tif": TWO.astype(np.uint16)}, None, {"b_img.png": 2}),
        ({"b_json/img.png": None, "b_json/label.png": TWO, "b_json/label_viz.png": None}, None, {"b_json/img.png": 2}),
        (
            {f"{day}/images/b.jpg": None for day in "xy"}
            | {"x/json/b.json": labelme(*ONE, path=""), "y/json/b.json": labelme(*BOTH, path="")},
            None,
            {"x/images/b.jpg": 1, "y/images/b.jpg": 2},
        ),
        ({"a_cp_outlines.txt": "5,5,9,5,9,9\n20,5,29,5,29,9\n"}, None, {"a.jpg": 2}),
    ],
)
def test_labels_find_their_photograph(tmp_path, files, labels, counts):
    (tmp_path / "set").mkdir()
    photos = labelled_photos(make(tmp_path / "set", {"a.jpg": None, **files}), labels and tmp_path / labels)
    assert {photo.name: photo.count for photo in photos} == counts


def with_classes(*names):
    """Class k, from 0, has 2 ** k organs, so a count says which were taken."""
    shapes = [{"points": ring(LEFT), "label": name} for k, name in enumerate(names) for _ in range(2**k)]
    return {"a.jpg": None, "a.json": labelme(*shapes)}


@pytest.mark.parametrize(
    ("names", "kind", "count"),
    [
        (["apple", "apple tree", "Apple_Ripe", "green apples"], "fruit", 1 + 4 + 8),
        (["leaf_tip", "leaf", "tip of leaf", "not-leaf"], "leaf", 2),
        (["apple leaf", "apple fruit", "apple blossom"], "fruit", 2),
        (["apple leaf", "apple fruit"], "leaf", 1),
        (["leaf-1", "Leaf 2", "pot"], "leaf", 3),
        (["leaf_blade", "petiole"], "leaf", 1),
        (["spike", "spikelet"], "spikelet", 2),
    ],
)
def test_the_class_is_the_organ_itself(tmp_path, names, kind, count):
    assert labelled_photos(make(tmp_path, with_classes(*names)), kind=kind)[0].count == count


@pytest.mark.parametrize(
    "names",
    [
        ["apple", "apple_xyz"],
        ["apple", "aplpe"],
        ["apple", ""],
        ["apple", "fallen apple"],
        ["apple tree"],
        ["ripe", "green"],
    ],
)
def test_an_unclear_class_is_asked_for(tmp_path, names):
    with pytest.raises(SynthplantsError, match=f"{names[-1]}.*--column"):
        labelled_photos(make(tmp_path, with_classes(*names)), kind="fruit")
    assert labelled_photos(tmp_path, kind="fruit", column=names[0])[0].count == 1


def test_an_empty_class_is_not_taken_for_the_organ(tmp_path):
    parent, box = {"id": 0, "name": "apples", "supercategory": "none"}, {"bbox": [1, 2, 3, 4]}
    make(
        tmp_path,
        {"a.jpg": None, "x.json": coco(box, categories=[parent, {"id": 1, "name": "ripe", "supercategory": "apples"}])},
    )
    assert labelled_photos(tmp_path, kind="fruit")[0].count == 1
    make(tmp_path, {"x.json": coco(box, categories=[parent, {"id": 1, "name": "ripe"}])})
    with pytest.raises(SynthplantsError, match="marks ripe, and nothing as apples.*--column"):
        labelled_photos(tmp_path, kind="fruit")


def test_a_column_titled_label_holds_classes_unless_it_numbers_the_organs(tmp_path):
    def with_labels(*labels):
        return make(
            tmp_path, {"a.jpg": None, "x.csv": "file,x,y,label\n" + "".join(f"a,1,2,{own}\n" for own in labels)}
        )

    with pytest.raises(SynthplantsError, match="several classes.*--column"):
        labelled_photos(with_labels(0, 0, 1))
    assert labelled_photos(tmp_path, column="0")[0].count == 2
    assert labelled_photos(with_labels("leaf", "pot", "pot"))[0].count == 1
    assert labelled_photos(with_labels(1, 2, 3))[0].count == 3


def test_numbers_that_repeat_in_a_via_attribute_are_classes_and_others_number_the_organs(tmp_path):
    with pytest.raises(SynthplantsError, match="several classes.*--column"):
        labelled_photos(make(tmp_path, {"a.jpg": None, "x.json": with_organ("1", "2", "1")}))
    assert labelled_photos(tmp_path, column="1")[0].count == 2
    assert labelled_photos(make(tmp_path, {"x.json": with_organ("1", "2", "3")}))[0].count == 3


def test_a_via_3_project_is_read_beside_its_table(tmp_path):
    make(tmp_path, {"a.jpg": None, "x.csv": VIA_3_TABLE, "x.json": via_3(("1", [2, 30, 8, 20, 12]))})
    assert labelled_photos(tmp_path)[0].count == 1


def test_a_column_of_organs_names_holds_classes_whatever_its_title(tmp_path):
    make(tmp_path, {"a.jpg": None, "x.csv": "file,x,y,part\na,1,2,leaf\na,3,4,flower\na,5,6,Leaf"})
    assert [labelled_photos(tmp_path, kind=kind)[0].count for kind in ("leaf", "flower")] == [2, 1]


@pytest.mark.parametrize("leaf", ["leaf", "leaf_blade"])
@pytest.mark.parametrize("other", ["cotyledon", "cot1", "Keimblatt", "unifoliate", "pot", "flowers", "ruler"])
def test_a_class_that_is_left_out_is_named_unless_it_is_plainly_no_leaf(tmp_path, caplog, leaf, other):
    assert labelled_photos(make(tmp_path, with_classes(leaf, other)))[0].count == 1
    assert (f"class {other} is not counted" in caplog.text) == (other not in ("pot", "flowers", "ruler"))


def test_an_outline_that_would_fill_the_memory_is_refused(tmp_path):
    zigzag = [[k % 2 * (WIDTH - 1), k / 1000] for k in range(40_000)]
    [photo] = labelled_photos(make(tmp_path, {"a.jpg": None, "a.json": labelme({"points": zigzag})}))
    with pytest.raises(SynthplantsError, match="in a.jpg: an outline is 2,360,000 pixels long"):
        read_instances(photo)


class Trap:
    def __reduce__(self):
        return pytest.fail, ("it was unpickled",)


def polygon_with(value):
    return coco({"bbox": [1, 2, 3, 4], "segmentation": [[5, 5, 20, 5, value, 15]]})


def with_runs(counts, size=(HEIGHT, WIDTH)):
    return coco({"bbox": [1, 2, 3, 4], "segmentation": {"size": size, "counts": counts}})


BOMB = '<!DOCTYPE a [<!ENTITY x "xx"><!ENTITY y "&x;&x;">]>'
VIA_3_TABLE = (
    "# CSV_HEADER = metadata_id,file_list,flags,temporal_coordinates,spatial_coordinates,metadata\n"
    '"1_r0","[""a.jpg""]",0,"[]","[2,10,10,20,30]","{}"\n'
)
DEEP = "[" * 5000 + "]" * 5000


@pytest.mark.parametrize(
    ("files", "message"),
    [
        *(({"x.json": polygon_with(value)}, r"x\.json, annotation 1.*NaN") for value in (None, np.nan, np.inf)),
        ({"x.json": polygon_with(1e12)}, "annotation 1.*far outside"),
        ({"x.json": polygon_with("five")}, "annotation 1.*five"),
        ({"x.json": coco({"segmentation": [[5, 5, 20, 5, 20, 15, 9]]})}, "annotation 1.*not pairs"),
        ({"a.json": labelme({"points": [[1, 1], [None, 2], [3, 9]]})}, r"a\.json, shape 1.*NaN"),
        ({"x.xml": cvat('<ellipse label="leaf" cx="nan" cy="1" rx="2" ry="2"/>')}, "shape 1 of a.jpg.*NaN"),
        ({"x.json": with_runs([100, 20])}, "annotation 1.*add up to 120"),
        ({"x.json": with_runs([100, 9000])}, "annotation 1.*add up to 9100"),
        ({"x.json": with_runs([2500, -100])}, "annotation 1.*whole numbers"),
        ({"x.json": with_runs(packed_runs(TWO[:, :55] == 1)["counts"])}, "annotation 1.*add up to 2200"),
        ({"x.json": with_runs("é")}, "annotation 1.*packed"),
        ({"x.json": with_runs([2400], (WIDTH, HEIGHT))}, "annotation 1.*not the image's height"),
        ({"x.json": coco({"bbox": [1, 2, 3, 4], "iscrowd": "maybe"})}, "annotation 1.*iscrowd"),
        ({"a.txt": "0 .7 .7 .1 .2 .7 .65 .7 .75"}, "keypoints.*kpt_shape"),
        ({"a.xml": BOMB + voc(("&y;", LEFT))}, r"a\.xml.*entities"),
        ({"x.xml": '<annotations><track id="0"/></annotations>'}, "CVAT for images"),
        ({"a.json": '{"imagePath": "a.jpg", "shapes": ' + DEEP + "}"}, r"a\.json.*nested"),
        ({"a.json": DEEP}, r"a\.json.*nested"),
        ({"a.json": labelme({"points": ring(LEFT), "shape_type": "mask", "mask": "AAAA"})}, "shape 1.*PNG"),
        ({"x.xml": cvat('<cuboid label="leaf"/>')}, "shape 1 of a.jpg.*cuboid, is not read"),
        ({"x.json": via_3(("1", [9, 1, 1, 2, 2, 3, 3]))}, "region 1 of a.jpg.*not in one line"),
        ({"x.csv": VIA_3_TABLE}, "CSV export of VIA 3.*save the project"),
        *(({"a_cp_outlines.txt": f"0,0,{far},0,9,{far}"}, "line 1.*pixels") for far in ("1e9", "nan", "inf")),
        ({"a_RoiSet.zip": b"PK"}, "not a sound ImageJ"),
        ({"a.roi": ImagejRoi.frompoints(ring(LEFT)).tobytes()[:66]}, "not a sound ImageJ"),
        ({"a_seg.npy": pickle.dumps(Trap())}, "pickle.*save the masks as PNG"),
    ],
)
def test_what_is_unsound_is_named_before_anything_is_painted(tmp_path, files, message):
    with pytest.raises(SynthplantsError, match=message):
        labelled_photos(make(tmp_path, {"a.jpg": None, **files}))


def test_packed_runs_are_unpacked_as_pycocotools_packs_them(tmp_path):
    rng = np.random.default_rng(0)
    for share in (0.001, 0.1, 0.5, 0.999, 1):
        mask = rng.random((HEIGHT, WIDTH)) < share
        make(tmp_path, {"a.jpg": None, "x.json": coco({"segmentation": packed_runs(mask)})})
        np.testing.assert_array_equal(read_instances(labelled_photos(tmp_path)[0]), mask)
