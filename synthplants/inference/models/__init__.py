"""The networks, and the views of a photograph that they are given."""
