# Close on the nodulated part of a root system; the tips of the roots leave the frame.
defaults: [copy_stand, _self_]

_target_: synthplants.staging.cameras.framing.CloseFraming
centre_on: nodule
fill: [1.7, 2.3]
