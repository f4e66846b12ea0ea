"""Keeps labels true when a user's transform moves an image's pixels."""
