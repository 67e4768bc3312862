"""When a robot is near enough to where it wants to be. One that hunts settles for less."""

from oddic_ros.motion.settings import CONTROL_PERIOD, IN_THE_SLOT

# Metres of error at which a parked robot is stirred. It parks at half of that.
_FINEST = 0.015
_COARSEST = 0.8 * IN_THE_SLOT
_FURTHEST_PARKED = 0.68 * IN_THE_SLOT
_GROWTH_EACH_TIME_STIRRED = 1.3
# It grows by this many metres a second, once the robot has been in its slot for a while.
_GROWTH = 0.004
_SECONDS_TO_SETTLE = 4.0
_SMOOTHING = 0.15


class Parking:
    def __init__(self) -> None:
        # The metres that the base is unable to move by.
        self.least_step = 0.0
        self._tolerance, self._seconds = _FINEST, 0.0
        # While parked it goes by the average, so that noise in the pose does not stir it.
        self._average: complex | None = None

    @property
    def is_parked(self) -> bool:
        return self._average is not None

    @property
    def near(self) -> float:
        """The metres of error within which it parks."""
        return max(min(self._tolerance / 2, _FURTHEST_PARKED), self.least_step)

    def should_stand(self, error: complex, error_soon: complex, *, is_slot_moving: bool) -> bool:
        """`error_soon` is what will be left once the commands on their way have shown."""
        if is_slot_moving or abs(error) > 3 * IN_THE_SLOT:
            self._tolerance, self._seconds = _FINEST, 0.0
        near = self.near
        if self._average is not None:
            self._average += _SMOOTHING * (error - self._average)
            if abs(self._average) > min(2 * near, _COARSEST):
                self._average, self._tolerance = None, self._tolerance * _GROWTH_EACH_TIME_STIRRED
        elif max(abs(error), abs(error_soon)) < near:
            self._average = error
        elif abs(error) < IN_THE_SLOT:
            self._seconds += CONTROL_PERIOD
            self._tolerance += _GROWTH * CONTROL_PERIOD * (self._seconds > _SECONDS_TO_SETTLE)
        return self.is_parked or abs(error_soon) < near / 2
