"""The things in a scene, apart from the scenes that place them."""
