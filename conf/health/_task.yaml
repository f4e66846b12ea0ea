# The health that a task suggests. Its mark tells config/tasks.py that the user has not chosen another.
defaults:
  # Hydra puts the folder before an interpolated name twice, unless the name starts with a slash.
  - /${oc.select:task_health,none}
  - _self_

suggested_by_task: true
