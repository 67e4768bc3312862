"""How a slow map pose, such as AMCL's, corrects the wheel odometry, and whether it is believed.

Each map pose is a *fix*. It is compared with where the wheels say that the robot has gone since
the last fix that agreed with them, since small corrections could otherwise hide a fault for ever.

| The fix                                        | Is                                            |
| ---------------------------------------------- | --------------------------------------------- |
| Went the way that the wheels went.             | Used, and compared with from then on.         |
| Is off by no more than a healthy correction.   | Used.                                         |
| The same, but has hardly gone ahead.           | Used, and checked before the robot goes far.  |
| Is further off, on average, or repeats itself. | Not used. It contradicts the wheels.          |
"""

import math

from oddic_ros.motion.geometry import Pose, dot, turn_between

# A correction of 0.2 m, with the scatter and the slip that come on top of it.
_MOST_MISS = 0.38
_MOST_TURN_MISS = 0.6
# The robot may have gone on since a fix was latched.
_UNREPORTED = 0.1
# Shares of the way and the turn by the wheels.
_SLIP = 0.2
_AGREES = 0.5
_LEAST_AHEAD = 0.45
# In metres and radians: the least motion that tells anything, and how still a frozen fix is.
_MOVED = (0.15, 0.3)
_REPEATS = (0.05, 0.1)
# The metres that a robot may go on a fix that is to be checked, and those after which it has been.
_MOST_UNCHECKED = 0.42
_FAR_ENOUGH = 0.33
_FIXES_TO_JUDGE = 4
# The wheels are as uncertain as one fix after this many metres, or radians, or fixes.
_AS_UNCERTAIN = (0.2, 0.5, 100)
# Fixes that keep missing the estimate by this much are a correction rather than scatter.
_CORRECTION = 0.09
_SMOOTHING = 0.3


class MapCorrection:
    def __init__(self, origin: Pose, fix: Pose, wheels: Pose, *, is_latched: bool) -> None:
        """`origin` is where the frame of the wheel odometry lies in the shared one."""
        self.origin = origin
        self.contradicts_the_wheels = False
        self.is_suspect = False
        self._leeway = _UNREPORTED if is_latched else 0.0
        self._variances, self._usual_miss = [1.0, 1.0], 0j
        self._wheels = wheels
        # The fix and the wheels when the fix last moved, and whether only they have since.
        self._unmoved, self._repeats = (fix, wheels), False
        # Since a fix last agreed: the frames then, the radians turned, and the misses to average.
        self._agreed_origin, self._agreed_wheels, self._turned = origin, wheels, 0.0
        self._misses: list[complex] = []
        # The way by the wheels since then, each step along the heading that was believed for it.
        self._way = 0j

    def room(self, wheels: Pose) -> float:
        """The metres that the robot may still go, if a wrong fix is to be caught in time."""
        return _MOST_UNCHECKED - abs(wheels.point - self._agreed_wheels.point)

    def wants_fixes(self, wheels: Pose) -> bool:
        """Whether the robot should turn on the spot, which makes AMCL send some."""
        is_due = self.is_suspect and self.room(wheels) < _MOST_UNCHECKED - _FAR_ENOUGH
        return (is_due or self.contradicts_the_wheels) and len(self._misses) < _FIXES_TO_JUDGE

    def vouch(self, fix: Pose, wheels: Pose) -> None:
        """Take this fix as right."""
        self.origin, self._unmoved = fix.then(wheels.inverse()), (fix, wheels)
        self.contradicts_the_wheels, self._repeats, self._wheels = False, False, wheels
        self._agree(wheels)

    def correct(self, fix: Pose, wheels: Pose) -> None:
        """`wheels` is the wheel odometry at the time of the fix."""
        if not fix.is_near(self._unmoved[0], *_REPEATS):
            self._unmoved, self._repeats = (fix, wheels), False
        self._repeats |= not wheels.is_near(self._unmoved[1], *_MOVED)
        self._way = way = self._way + (wheels.point - self._wheels.point) * self.origin.heading
        miss = fix.point - self._agreed_origin.then(self._agreed_wheels).point - way
        most = _MOST_MISS + self._leeway + _SLIP * max(abs(way) - _MOST_UNCHECKED, 0.0)
        if self._misses and abs(miss - self._misses[-1]) > _MOST_MISS:
            self._misses = []
        if self.contradicts_the_wheels or abs(miss) > most or abs(way) > _FAR_ENOUGH:
            self._misses = [*self._misses, miss][-2 * _FIXES_TO_JUDGE :]
        if self.contradicts_the_wheels:
            miss = sum(self._misses) / len(self._misses)
        self._turned += abs(turn_between(self._wheels, wheels))
        expected = self._agreed_origin.then(wheels)
        is_turned = abs(turn_between(expected, fix)) > _MOST_TURN_MISS + _SLIP * self._turned
        was_contradicted = self.contradicts_the_wheels
        self.contradicts_the_wheels = self._repeats or is_turned or abs(miss) > most
        if self.contradicts_the_wheels:
            self._misses = self._misses if was_contradicted else [miss]
            self._wheels = wheels
            return
        self._blend(fix, wheels)
        is_judged = self.is_suspect and len(self._misses) >= _FIXES_TO_JUDGE
        if self._leeway and abs(way) < _REPEATS[0]:
            self.vouch(fix, wheels)
        elif abs(way) < _MOVED[0]:
            if self._turned > math.pi / 2 and abs(miss) < _AGREES * _MOVED[0]:
                self._agreed_origin, self._turned = self.origin, 0.0
                self._way = (wheels.point - self._agreed_wheels.point) * self.origin.heading
        elif abs(miss) <= _AGREES * abs(way) or (is_judged and abs(way) > _FAR_ENOUGH):
            self._agree(wheels)
        else:
            self.is_suspect |= dot(way + miss, way) < _LEAST_AHEAD * abs(way) ** 2

    def _agree(self, wheels: Pose) -> None:
        self._agreed_origin, self._agreed_wheels, self._turned = self.origin, wheels, 0.0
        self.is_suspect, self._leeway, self._misses, self._way = False, 0.0, [], 0j

    def _blend(self, fix: Pose, wheels: Pose) -> None:
        """A Kalman filter for the point and one for the yaw, in units of a fix's own variance."""
        step, estimate = self._wheels.inverse().then(wheels), self.origin.then(wheels)
        miss, (metres, radians, fixes) = fix.point - estimate.point, _AS_UNCERTAIN
        self._usual_miss += _SMOOTHING * (miss - self._usual_miss)
        growth = abs(step.point) / metres + 1 / fixes + (abs(self._usual_miss) > _CORRECTION)
        for_point, for_yaw = self._variances
        variances = for_point + growth, for_yaw + growth + abs(step.yaw) / radians
        self._variances = for_point, for_yaw = [each / (each + 1) for each in variances]
        point = estimate.point + for_point * miss
        yaw = estimate.yaw + for_yaw * turn_between(estimate, fix)
        self.origin, self._wheels = Pose(point.real, point.imag, yaw).then(wheels.inverse()), wheels
