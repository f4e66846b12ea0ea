#!/usr/bin/env bash
# A box round each crop plant and each weed, as YOLO reads them: examples/crop_weed_boxes.sh OUT [KEY=VALUE ...]
# Then train, for instance with Ultralytics: yolo detect train data=OUT/yolo/data.yaml model=yolo11n.pt
set -euo pipefail
out=$1
shift

# The words after OUT come last, so they replace these settings.
python -m synthplants render task=crop_weed plant=sugar_beet size=640 n=1000 "out=$out/rendered" "$@"

# A weed of a few pixels cannot be told from a speck, so it gets no box.
python -m synthplants export "$out/rendered" --to yolo_boxes --kinds crop,weed --min-area 16 --out "$out/yolo"
