"""The training task of each network in `inference.models`: how its examples are made, and its loss."""
