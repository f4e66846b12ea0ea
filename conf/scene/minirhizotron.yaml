# A patch of the wall of a buried tube, with roots that run all ways, tape and joints.
defaults: [rhizotron, _self_]

window: tube
seedlings: weighted(1=4, 2=4, 3=2, 4=0.5)
spacing_mm: [5, 30]
view_mm: triangular(38, 55, 75)
root_views: 0.85
thinnest_px: 0.9
buried: [0.08, 0.45]
dimming: triangular(0.38, 0.75, 0.83)
tape: 0.25
seam: 0.2
