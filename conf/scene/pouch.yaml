# One seedling on germination paper, as in a growth pouch. It can be followed as it grows.
defaults: [paper, _self_]

seedlings: 1
