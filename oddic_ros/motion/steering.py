"""Progress: where a robot would like to go. The barrier has the last word.

A robot heads for its goal, swerves round those in its way, and gives way to any that come very
close, even once it is parked. When two meet head-on, both swerve to their right. One that
is jammed all the same backs out for a while: to its right, and if that fails, another way.
"""

import cmath
import math
from collections.abc import Sequence

from oddic_ros.motion import barrier
from oddic_ros.motion.geometry import Pose, Velocity, clamp, dot
from oddic_ros.motion.parking import Parking
from oddic_ros.motion.settings import Driving, Place

# The share of an error that is made up in a second, with up to this many seconds of lag.
_APPROACH_RATE = 2.0
_TURN_RATE = 2.5
_LAG_OF_THOSE_RATES = 0.65
# Of what the slowest base can do. The rest makes up for disturbances.
_BRAKING_SHARE = 0.7
# Metres from the middle to a wheel, by which the braking of a turn is reckoned.
_HALF_TRACK = 0.08
_FACING = 0.15
_BEHIND = 0.8 * math.pi
# In separations: how far ahead a robot swerves, and how near it lets another come.
_LOOK_AHEAD = 3.0
_PERSONAL_SPACE = 1.5
# In radians. A shared liking for the right turns a jam into a roundabout.
_RIGHT_HAND_BIAS = 0.3
_BIAS_IN_A_CROWD = 1.2
_WIDEST_SWERVE = 1.2
_DETOURS = [cmath.rect(1.0, share * math.pi) for share in (-0.6, 1.0, 0.6)]
# In top speeds: how hard a robot backs away. One with far to go lets the others make room.
_YIELD_WHEN_PARKED = 1.5
_YIELD_WHEN_UNDER_WAY = 0.7
_YIELD_WITHOUT_SLOT = 3.0
# The share of the room to an obstacle to use up in a second, and of its speed to veer off with.
_CLOSING_RATE = 1.5
_VEERING = 0.3
_METRES_TO_VEER = 0.02


class Steering:
    def __init__(self, driving: Driving, place: Place) -> None:
        self._driving = driving
        self._place = place
        self._turn = 0.0
        # The velocity that it last wished for, in any direction.
        self.wish = 0j
        self.parking = Parking()
        calm = math.sqrt(min(_LAG_OF_THOSE_RATES / driving.lag, 1.0))
        self._approach_rate, self._turn_rate = calm * _APPROACH_RATE, calm * _TURN_RATE
        self._last_moved_at = self._detour_until = -math.inf
        self._last_moved_to, self._jammed_at, self._detour = 0j, complex(math.inf), 0

    def wheels(
        self,
        pose: Pose,
        soon: Pose,
        goal: complex,
        others: Sequence[complex],
        obstacles: Sequence[complex],
        now: float,
        drift: complex,
    ) -> Velocity:
        """`soon` is the pose once the commands on their way show. The goal moves at `drift`."""
        # Steering from where the robot will be keeps a late base from weaving.
        wish = self._wish(soon.point, goal + drift * self._driving.lag, others, now, drift)
        self.wish = wish = _along_obstacles(wish, soon.point, obstacles, self._driving)
        error_soon = wish / self._approach_rate
        error = error_soon + soon.point - pose.point
        stands = self.parking.should_stand(error, error_soon, is_slot_moving=bool(drift))
        velocity = Velocity() if stands else self._on_wheels(wish, soon)
        self._turn = velocity.turn
        return velocity

    def turn_towards(self, point: complex, soon: Pose) -> float:
        wish = point - soon.point
        is_facing = abs(cmath.phase(wish / soon.heading)) < _FACING
        self._turn = 0.0 if is_facing else self._on_wheels(wish, soon).turn
        return self._turn

    def _wish(
        self, point: complex, goal: complex, others: Sequence[complex], now: float, drift: complex
    ) -> complex:
        driving, place = self._driving, self._place
        # Making for where the goal will be feeds its velocity forward.
        to_goal = barrier.within_arena(goal + drift / self._approach_rate, driving) - point
        to_go, reach = abs(to_goal), _LOOK_AHEAD * driving.keep_apart
        near = [other - point for other in others if 0 < abs(other - point) < reach]
        speed = min(self._approach_rate * to_go, abs(drift) + _stoppable(to_go, driving.braking))
        wish = cmath.rect(min(speed, driving.top_speed), cmath.phase(to_goal))
        is_under_way = to_go > max(place.parking_radius, _PERSONAL_SPACE * driving.keep_apart)
        if self._is_on_detour(point, now, may_be_jammed=bool(near) and is_under_way):
            wish *= _DETOURS[self._detour]
        elif to_go > place.parking_radius:
            wish *= _swerve(to_goal, near, driving)
        wish += _give_way(near, to_go, driving, place, self.parking.least_step)
        for direction, room in barrier.walls(point, driving):
            wish -= direction * max(dot(wish, direction) - max(room, 0.0), 0.0)
        return wish

    def _is_on_detour(self, point: complex, now: float, *, may_be_jammed: bool) -> bool:
        driving, room = self._driving, self._driving.keep_apart
        seconds = math.pi / driving.max_turn_rate + room / driving.top_speed + 2 * driving.lag
        if not may_be_jammed or abs(point - self._last_moved_to) > room / 5:
            self._last_moved_at, self._last_moved_to = now, point
        elif now > self._last_moved_at + seconds:
            self._last_moved_at, self._detour_until = now, now + seconds
            has_failed = abs(point - self._jammed_at) < room / 5
            self._jammed_at, self._detour = point, (self._detour + 1) % len(_DETOURS) * has_failed
        return now < self._detour_until

    def _on_wheels(self, wish: complex, pose: Pose) -> Velocity:
        driving, ahead = self._driving, wish / pose.heading
        # Near its goal, a robot would keep turning for a sideways miss too small to matter.
        slack = self._approach_rate * self.parking.near / 2 if ahead.real > 0 else 0.0
        error = math.atan2(ahead.imag - clamp(ahead.imag, -slack, slack), ahead.real)
        if abs(error) > _BEHIND and self._turn:
            # With its goal straight behind and any delay, a robot would dither between the sides.
            error = math.copysign(error, self._turn)
        stoppable = _stoppable(abs(error), driving.braking / _HALF_TRACK)
        return Velocity(
            min(abs(wish), driving.top_speed) * max(math.cos(error), 0.0),
            math.copysign(
                min(self._turn_rate * abs(error), stoppable, driving.max_turn_rate), error
            ),
        )


def _stoppable(to_go: float, braking: float) -> float:
    return math.sqrt(2 * _BRAKING_SHARE * braking * to_go)


def _along_obstacles(
    wish: complex, point: complex, obstacles: Sequence[complex], driving: Driving
) -> complex:
    """The wish, without what the barrier would stop it for."""
    for direction, room in barrier.obstacles(point, obstacles, driving):
        if _CLOSING_RATE * room > driving.top_speed:
            continue
        # Scans are noisy, so a robot that only slid along a thing would keep being stopped.
        allowed = _CLOSING_RATE * max(room, 0.0) - _VEERING * abs(wish) * (room < _METRES_TO_VEER)
        wish -= direction * max(dot(wish, direction) - allowed, 0.0)
    return wish


def _swerve(to_goal: complex, near: Sequence[complex], driving: Driving) -> complex:
    """The least turn, as a rotation, that clears those between the robot and its goal."""
    reach = math.hypot(abs(to_goal), driving.keep_apart)
    blocked = []
    for other in sorted(near, key=abs):
        # One that stands beyond the goal, or beside it, is not in the way.
        if abs(other) < reach and abs(other - to_goal) < reach:
            bearing = cmath.phase(other / to_goal)
            half_width = math.asin(min(1.15 * driving.keep_apart / abs(other), 1.0))
            blocked.append((bearing - half_width, bearing + half_width))
    turn = _way_round(blocked, _RIGHT_HAND_BIAS)
    if abs(turn) > _WIDEST_SWERVE:
        # A wall of robots may have no way round. Make for a gap in it, which they will widen.
        turn = _way_round([arc for arc in blocked if arc[0] < 0 < arc[1]][:1], _BIAS_IN_A_CROWD)
    return cmath.rect(1.0, clamp(turn, -math.pi / 2, math.pi / 2))


def _way_round(blocked: Sequence[tuple[float, float]], bias: float) -> float:
    left = right = 0.0
    for low, high in sorted(blocked):
        if low < left < high:
            left = high
    for low, high in sorted(blocked, key=lambda arc: -arc[1]):
        if low < right < high:
            right = low
    return left if left + bias < -right else right


def _give_way(
    near: Sequence[complex], to_go: float, driving: Driving, place: Place, least_step: float
) -> complex:
    room = driving.keep_apart
    if not place.has_slot:
        space, strength = _LOOK_AHEAD * room, _YIELD_WITHOUT_SLOT
    elif place.parking_radius:
        return 0j
    else:
        # The space must end short of the next slot, or a formation would push itself apart.
        space = min(_PERSONAL_SPACE * room, place.slot_spacing)
        # Bases that cannot creep need a wider gap to get through.
        space = max(space, min(space + 4 * least_step, 0.75 * place.slot_spacing))
        haste = min(to_go / room, 1.0)
        strength = _YIELD_WHEN_PARKED * (1 - haste) + _YIELD_WHEN_UNDER_WAY * haste
    depth = max(space - room, 0.1 * room)
    pushes = (-other / abs(other) * clamp((space - abs(other)) / depth, 0, 1) for other in near)
    return strength * driving.top_speed * sum(pushes, 0j)
