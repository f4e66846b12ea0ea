# Takes the preset that each sample's scene names in its `view`; `auto` serves scenes that name none.
defaults: [top, _self_]

_target_: synthplants.staging.cameras.framing.SuitedFraming
preset: auto
projection: preset
elevation: preset
azimuth: preset
roll: preset
field_of_view: [10, 24]
fill: triangular(0.72, 0.97, 0.99)
effects:
  occlusion: [0.35, 0.75]
  exposure: normal(0, 0.2)
  warmth: normal(0, 0.025)
  tint: normal(0, 0.012)
  haze: triangular(0, 0, 0.05)
  vignette: triangular(0, 0, 0.2)
  blur: triangular(0, 0.02, 0.18)
  noise: triangular(0, 0.005, 0.02)
  low_resolution: 0.04
  resolution: [0.5, 0.8]
  jpeg_quality: [65, 95]
  padding: 0

presets:
  auto:
    projection: perspective
    elevation: [12, 35]
    azimuth: normal(0, 35)
    roll: normal(0, 1.5)
  scanner:
    projection: orthographic
    elevation: 90
    azimuth: normal(0, 10)
    roll: weighted(0=6, 90=1, -90=1, 180=1)
  overhead:
    projection: perspective
    elevation: triangular(68, 90, 90)
    azimuth: [0, 360]
    roll: 0
  side:
    projection: perspective
    elevation: triangular(-4, 4, 28)
    azimuth: normal(0, 45)
    roll: normal(0, 3)
