"""The `scene` config group: a file or a folder for each kind of place."""
