"""`probe`: finds what breaks a counter, by showing it the same plants with one setting changed.

`run.py` joins the steps: `variants.py` makes a pipeline for each value, `answers.py` asks the counter, `sweeps.py` and
`causes.py` do the statistics, and `findings.py` and `picture.py` report.
"""
