"""From the organs of each frame to organs through time. `run.py` joins the steps."""
