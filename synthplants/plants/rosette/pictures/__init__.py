"""A user's own pictures of leaves, as the outlines and textures of blades."""
