"""`synthplants adapt`: fits the generator to a user's photographs, and fine-tunes a model. `run.py` joins the steps."""
