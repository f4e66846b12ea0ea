"""Finds the photographs in a folder, tells them from their masks, and looks them up by name."""
