# A patch of a washed root system in a wet tray, under a copy stand's lamps.
_target_: synthplants.staging.scenes.wash_tray.WashTray
ground: weighted(blue=16, white=1, grey=1, dark=1, green=1)
view_mm: loguniform(55, 85)
nodule_views: 0.85
show_through: [0.2, 0.75]
water_mm: [0, 5]
specks: triangular(0, 30, 250)
backgrounds: null
background_share: 0.5
light:
  elevation: [58, 86]
  azimuth: [0, 360]
  intensity: [0.9, 1.1]
  direct: [0.4, 0.7]
  softness: loguniform(0.01, 0.04)
  warmth: normal(0, 0.02)
