# A rig's camera, straight down. It keeps its scale, so a seedling is small and a grown plant large.
defaults: [top, _self_]

_target_: synthplants.staging.cameras.fixed.FixedFraming
mm_per_px: null
calibration: null
distance_mm: null
default_size: auto
height_mm: 0
plant_x_mm: 0
plant_y_mm: 0
projection: perspective
elevation: 90
azimuth: 0
field_of_view: 20
fill: null
off_centre: 0
effects:
  exposure: normal(0, 0.2)
  blur: triangular(0, 0.05, 0.2)
  low_resolution: 0
  padding: 0
