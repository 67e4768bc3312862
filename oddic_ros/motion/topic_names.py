"""The topics of robots that move, within a robot's namespace."""

# Also within the fleet's.
EMERGENCY_STOP = "emergency_stop"
ORDER = "order"
SLOT = "slot"
TF_POSE = "tf_pose"
# A leader's. These too are also within the fleet's.
GOAL = "goal_pose"
SHAPE = "shape"

# Between this package's own nodes.
CLAIMED_POSE = "claimed_pose"
CONTACT = "contact"
COURSE = "course"
GUARD_PULSE = "guard_pulse"
STATUS = "driver_status"
TRUE_POSE = "true_pose"
