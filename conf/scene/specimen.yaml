# The ways in which one ear or shoot is photographed. Use it with camera=suited.
defaults:
  - scanner@places.scanner
  - cloth@places.cloth
  - field@places.field
  - _self_

_target_: synthplants.staging.scenes.mixture.Mixture
shares: {scanner: 1, cloth: 1, field: 1}
places:
  scanner:
    props:
      color_card: 0.15
      ruler: 0.3
      tags: weighted(0=3, 1=1)
      dust: triangular(0, 0, 60)
      chaff: triangular(0, 0, 6)
