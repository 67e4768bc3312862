# The driver commands formation_vel. A joystick outranks it, and `true` on hold shuts it out.
/**:
  ros__parameters:
    topics:
      formation: {topic: formation_vel, timeout: 0.5, priority: 10}
      joystick: {topic: joy_vel, timeout: 0.5, priority: 100}
    locks:
      hold: {topic: hold, timeout: 0.0, priority: 50}
