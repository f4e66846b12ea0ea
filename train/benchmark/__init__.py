"""Counters trained on real, synthetic and mixed images, side by side.

`synthplants benchmark` trains our networks (`networks.py`), and `compare` trains a user's (`own_counter.py`).
They share the splits, the order of the experiments, the report and resuming.
"""
