"""From the `map` to `odom` transform of AMCL or slam_toolbox to the fixes that it stands for.

That transform is repeated all the time, but is news only when it changes. To take each repeat for
a fix that agrees with the wheels would hide a localisation that disagrees with them.
"""

from oddic_ros.motion.geometry import Reading

# AMCL changes it at least this often. Any further, and the localisation means it to stand.
_METRES_BETWEEN_UPDATES = 0.36


class MapTransform:
    def __init__(self) -> None:
        self._last: tuple[Reading, Reading] | None = None

    def fix(self, transform: Reading, wheels: Reading) -> Reading | None:
        """The pose in the map, if it is news. The time of a static transform is zero."""
        if self._last and transform.pose == self._last[0].pose:
            is_alive = not transform.time or transform.time != self._last[0].time
            if not is_alive or wheels.pose.is_near(self._last[1].pose, _METRES_BETWEEN_UPDATES):
                return None
        self._last = transform, wheels
        return Reading(wheels.time, transform.frame, transform.pose.then(wheels.pose))
