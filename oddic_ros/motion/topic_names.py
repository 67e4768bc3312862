"""The topics of robots that move, within a robot's namespace."""

# Also within the fleet's.
EMERGENCY_STOP = "emergency_stop"
ORDER = "order"
SLOT = "slot"

# Between this package's own nodes.
CONTACT = "contact"
GUARD_PULSE = "guard_pulse"
STATUS = "driver_status"
TRUE_POSE = "true_pose"
