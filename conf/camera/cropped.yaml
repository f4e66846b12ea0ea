# A booth's side view, cut to the plant's box and resized to the image whatever its shape.
defaults: [cabinet, _self_]

_target_: synthplants.staging.cameras.cropped.CroppedFraming
fill: triangular(0.85, 0.97, 1.04)
off_centre: [0, 1]
most_stretch: 2.2
