"""The shapes that people draw in labelling tools: one record for all tools, its checks, and its pixels."""
