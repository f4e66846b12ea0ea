"""How far a photograph is from the images that a model was trained on."""
