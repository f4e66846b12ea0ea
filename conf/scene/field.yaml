# Upright in daylight, before a crop that is out of focus.
_target_: synthplants.staging.scenes.field.Field
view: side
lean: triangular(0, 4, 25)
crop: matching
crop_scale: loguniform(1, 1.9)
crop_brightness: [0.6, 0.88]
light:
  elevation: [20, 65]
  azimuth: normal(-90, 50)
  intensity: [1.3, 1.6]
  direct: [0.25, 0.6]
  softness: loguniform(0.006, 0.03)
  warmth: normal(0.04, 0.05)
