"""YouTube-VIS: a video for each clip, and an annotation for each organ that follows it through the frames."""

import shutil
from collections.abc import Iterator, Sequence
from itertools import count, groupby
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

from synthplants.datasets.exporters.coco import identity, info, plain_organ_rles
from synthplants.datasets.exporters.source import Picture, Source
from synthplants.datasets.formats.labels import to_json
from synthplants.errors import SynthplantsError
from synthplants.labels.objects import LESION, map_of


def write(source: Source, out: Path) -> None:
    """JPEGImages/CLIP/FRAME.png and annotations.json. Only one clip is held at a time."""
    if LESION in source.asked:
        raise SynthplantsError(
            "--to youtube_vis cannot follow lesions, since they merge and split from frame to frame. Name other kinds "
            "with --kinds, or export the frames with --to coco."
        )
    kinds = [kind for kind in source.kinds if kind != LESION]
    categories = [{"id": place + 1, "name": kind, "supercategory": "plant"} for place, kind in enumerate(kinds)]
    track_ids, has_clips = count(1), False
    with open(out / "annotations.json", "wb") as file, TemporaryFile(dir=out) as annotations:
        file.write(
            b'{"info":%s,"licenses":[],"categories":%s,"videos":[' % (to_json(info(source)), to_json(categories))
        )
        for number, (_, pictures) in enumerate(groupby(source, _clip_of)):
            frames = list(pictures)
            has_clips |= "frame" in frames[0].labels
            file.write((b",\n" if number else b"\n") + to_json(_video(source, frames, out)))
            for track in _tracks(frames, kinds):
                track_id = next(track_ids)
                annotations.write((b",\n" if track_id > 1 else b"\n") + to_json({"id": track_id, **track}))
        file.write(b'],"annotations":[')
        annotations.seek(0)
        shutil.copyfileobj(annotations, file)
        file.write(b"]}\n")
    if not has_clips:
        raise SynthplantsError("--to youtube_vis needs clips, and this dataset has none. Render with clip.frames=8.")


def _clip_of(picture: Picture) -> int:
    """The index of the clip's first sample. A still picture in a mix is a clip of its own."""
    return picture.labels["index"] - picture.labels.get("frame", 0)


def _video(source: Source, frames: Sequence[Picture], out: Path) -> dict[str, Any]:
    """Also writes the frames and their maps. Readers look for frames in JPEGImages, whatever their format."""
    clip, (height, width) = _clip_of(frames[0]), frames[0].instances.shape
    names = [f"{clip:06d}/{number:05d}.png" for number in range(len(frames))]
    (out / "JPEGImages" / f"{clip:06d}").mkdir(parents=True)
    for name, picture in zip(names, frames, strict=True):
        (out / "JPEGImages" / name).write_bytes(picture.png)
        source.write_maps(picture, out, name)
    video = {"id": clip + 1, "width": width, "height": height, "length": len(frames), "file_names": names}
    return video | {key: frames[0].labels[key] for key in ("split", "source", "plant_index")}


def _tracks(frames: Sequence[Picture], kinds: Sequence[str]) -> Iterator[dict[str, Any]]:
    """Each list has an entry for every frame, which is null where the organ is hidden or has not yet appeared.

    A track has one class, so an organ that changes its kind, as a flower that sets a pod does, begins another.
    """
    tracks: dict[tuple[str, int, int], dict[str, Any]] = {}
    height, width = frames[0].instances.shape
    for number, picture in enumerate(frames):
        objects = picture.objects(kinds)
        masks = plain_organ_rles(picture, [organ for _, organ in objects])  # TrackEval reads no compressed truth
        for (place, organ), mask in zip(objects, masks, strict=True):
            which = map_of(organ), organ["id"], place
            if which not in tracks:
                tracks[which] = {
                    "video_id": _clip_of(picture) + 1,
                    "category_id": place + 1,
                    **identity(organ),
                    **{key: organ[key] for key in ("species", "role") if key in organ},
                    "iscrowd": 0,
                    "width": width,
                    "height": height,
                    **{key: [None] * len(frames) for key in ("segmentations", "bboxes", "areas", "codes")},
                }
            track = tracks[which]
            track["segmentations"][number], track["codes"][number] = mask, organ["code"]
            track["bboxes"][number], track["areas"][number] = organ["bbox"], organ["area"]
    return (tracks[which] for which in sorted(tracks))
