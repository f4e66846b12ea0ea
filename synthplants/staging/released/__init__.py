"""The `_target_` names that released configs hold, such as `synthplants.staging.bench.Bench`."""
