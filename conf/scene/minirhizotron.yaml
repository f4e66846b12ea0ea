# A patch of the wall of a buried tube, with roots that run all ways, tape and joints.
defaults: [rhizotron, _self_]

window: tube
seedlings: weighted(1=6, 2=3, 3=1.2, 4=0.4)
spacing_mm: [2, 15]
view_mm: triangular(35, 55, 80)
root_views: 0.8
buried: [0.08, 0.5]
tape: 0.25
seam: 0.2
