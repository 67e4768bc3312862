"""Recorded runs are audited against these numbers, so a better tuning needs a name of its own."""

# In the first rounds everyone moves a lot, and nobody's steps are judged.
SETTLING_IN_ROUNDS = 5
RESTLESS = 5.0
ROUNDS_DISTRUSTED = 10
ROUNDS_IGNORED = 3
# The least share of a full step towards this robot that counts as giving ground.
LEAST_EFFORT = 0.05
SLOWING = 0.9
PULL_FOR_EACH_STEP = 10.0
# As a share of the safe span, the smallest step that counts as movement.
RESOLUTION = 1e-10
# The same, as a share of the robot's own value.
ROUNDING = 1e-14
# A neighbour stands apart if it is this many of the smallest steps away.
APART = 1000
