# A specimen on a table or before a backdrop, among the things that are photographed with it.
defaults: [cloth, _self_]

ground: weighted(black_cloth=8, dark=2, blue=4, colored=3, cloth=2, grey=1, white=1.2)
backdrop: 0.35
lay: side
turn: normal(0, 15)
quarter_turn: 0.08
framed: body
thickness_mm: [20, 34]
clutter: weighted(0=5, 1=2, 2=1)
props:
  color_card: 0.7
  ruler: 0.35
  disc: 0.5
  clip: 0.25
  pins: weighted(0=12, 1=1, 2=1)
  tags: [0, 4]
  strings: weighted(0=2, 1=1)
  dust: triangular(0, 0, 160)
  chaff: triangular(0, 0, 12)
light:
  elevation: [22, 85]
  intensity: triangular(0.95, 1.38, 1.6)
  direct: triangular(0.15, 0.48, 0.8)
  softness: loguniform(0.004, 0.025)
  warmth: normal(-0.05, 0.07)  # below 0 the shade is the warmer, as where light bounces between husks
