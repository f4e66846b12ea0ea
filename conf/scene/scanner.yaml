# A flatbed scanner: a plain lid, and even light that leaves a faint, close shadow.
_target_: synthplants.staging.scenes.flatbed.Flatbed
view: scanner
ground: weighted(white=4, dark=4, blue=1, grey=1)
grain: [1.5, 3]
backdrop: 0
lay: auto
turn: normal(0, 12)
quarter_turn: 0
framed: whole
thickness_mm: 20
clutter: weighted(0=6, 1=1)
props: {color_card: 0, ruler: 0, disc: 0, clip: 0, pins: 0, tags: 0, strings: 0, dust: 0, chaff: 0}
backgrounds: null
background_share: 0.5
light:
  elevation: [62, 82]
  azimuth: oneof(0, 90, 180, 270)
  intensity: [1.0, 1.12]
  direct: [0.35, 0.6]
  softness: [0.008, 0.02]
  warmth: 0
