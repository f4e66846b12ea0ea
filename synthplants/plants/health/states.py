"""The values of the `health` layer. Stored datasets use these numbers."""

NO_PLANT = 0
HEALTHY = 1
LESION = 2  # what a pathologist would outline, with its halo and pustules
YELLOWED = 3  # by age or stress
DEAD = 4  # by age or stress
STATE_COUNT = 5
