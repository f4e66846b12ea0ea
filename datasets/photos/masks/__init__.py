"""Reads mask files, and judges whether they can serve as the truth."""
