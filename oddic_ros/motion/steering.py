"""Progress: where a robot would like to go. The barrier has the last word.

A robot heads for its goal, swerves round those in its way, and gives way to any that come very
close, even once it is parked. When two meet head-on, both swerve to their right. One that
is jammed all the same backs out to its right for a while.
"""

import cmath
import math
from collections.abc import Sequence

from oddic_ros.motion import barrier
from oddic_ros.motion.geometry import Pose, Velocity, clamp, dot
from oddic_ros.motion.settings import Driving, Place

_APPROACH_RATE = 1.5
# Any higher, and a robot weaves when its pose comes 0.2 s late.
_TURN_RATE = 3.0
_BEHIND = 0.8 * math.pi
# In top speeds: the wish below which a robot comes to rest, and above which it leaves it.
_REST = 0.05
_STIRRED = 0.1
_SMOOTHING = 0.2
# In separations: how far ahead a robot swerves, and how near it lets another come.
_LOOK_AHEAD = 3.0
_PERSONAL_SPACE = 1.5
# In radians. A shared liking for the right turns a jam into a roundabout.
_RIGHT_HAND_BIAS = 0.3
_BIAS_IN_A_CROWD = 1.2
_WIDEST_SWERVE = 1.2
_DETOUR = cmath.rect(1.0, -0.6 * math.pi)
# In top speeds: how hard a robot backs away. One with far to go lets the others make room.
_YIELD_WHEN_PARKED = 1.5
_YIELD_WHEN_UNDER_WAY = 0.7
_YIELD_WITHOUT_SLOT = 3.0


class Steering:
    def __init__(self, driving: Driving, place: Place) -> None:
        self._driving = driving
        self._place = place
        self._turn = 0.0
        self._parked_wish: complex | None = None
        self._last_moved_at = self._detour_until = -math.inf
        self._last_moved_to = 0j

    def wheels(
        self, pose: Pose, goal: complex, others: Sequence[complex], now: float, drift: complex = 0j
    ) -> Velocity:
        """`drift` is the goal's own velocity."""
        wish = self._wish(pose.point, goal, others, now, drift)
        is_parked = self._is_parked(wish / self._driving.max_speed)
        velocity = Velocity() if is_parked else _on_wheels(wish, pose, self._turn, self._driving)
        self._turn = velocity.turn
        return velocity

    def _is_parked(self, wish: complex) -> bool:
        """Once at rest, go by the average wish, so that noise in the pose does not stir a robot."""
        if self._parked_wish is None:
            self._parked_wish = 0j if abs(wish) < _REST else None
        else:
            self._parked_wish += _SMOOTHING * (wish - self._parked_wish)
            if abs(self._parked_wish) > _STIRRED:
                self._parked_wish = None
        return self._parked_wish is not None

    def _wish(
        self, point: complex, goal: complex, others: Sequence[complex], now: float, drift: complex
    ) -> complex:
        driving, place = self._driving, self._place
        # Making for where the goal will be feeds its velocity forward.
        to_goal = barrier.within_arena(goal + drift / _APPROACH_RATE, driving) - point
        to_go, reach = abs(to_goal), _LOOK_AHEAD * driving.keep_apart
        near = [other - point for other in others if 0 < abs(other - point) < reach]
        wish = cmath.rect(min(_APPROACH_RATE * to_go, driving.max_speed), cmath.phase(to_goal))
        is_under_way = to_go > max(place.parking_radius, _PERSONAL_SPACE * driving.keep_apart)
        if self._is_on_detour(point, now, may_be_jammed=bool(near) and is_under_way):
            wish *= _DETOUR
        elif to_go > place.parking_radius:
            wish *= _swerve(to_goal, near, driving)
        wish += _give_way(near, to_go, driving, place)
        for direction, room in barrier.walls(point, driving):
            wish -= direction * max(dot(wish, direction) - max(room, 0.0), 0.0)
        return wish

    def _is_on_detour(self, point: complex, now: float, *, may_be_jammed: bool) -> bool:
        room, speed = self._driving.keep_apart, self._driving.max_speed
        seconds = math.pi / self._driving.max_turn_rate + room / speed
        if not may_be_jammed or abs(point - self._last_moved_to) > room / 5:
            self._last_moved_at, self._last_moved_to = now, point
        elif now > self._last_moved_at + seconds:
            self._last_moved_at, self._detour_until = now, now + seconds
        return now < self._detour_until


def _on_wheels(wish: complex, pose: Pose, last_turn: float, driving: Driving) -> Velocity:
    error = cmath.phase(wish / pose.heading)
    if abs(error) > _BEHIND and last_turn:
        # With its goal straight behind and any delay, a robot would dither between the two sides.
        error = math.copysign(error, last_turn)
    return Velocity(
        min(abs(wish), driving.max_speed) * max(math.cos(error), 0.0),
        clamp(_TURN_RATE * error, -driving.max_turn_rate, driving.max_turn_rate),
    )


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


def _give_way(near: Sequence[complex], to_go: float, driving: Driving, place: Place) -> complex:
    room = driving.keep_apart
    if not place.has_slot:
        space, strength = _LOOK_AHEAD * room, _YIELD_WITHOUT_SLOT
    elif place.parking_radius:
        return 0j
    else:
        # The space must end short of the next slot, or a formation would push itself apart.
        space = min(_PERSONAL_SPACE * room, place.slot_spacing)
        haste = min(to_go / room, 1.0)
        strength = _YIELD_WHEN_PARKED * (1 - haste) + _YIELD_WHEN_UNDER_WAY * haste
    depth = max(space - room, 0.1 * room)
    pushes = (-other / abs(other) * clamp((space - abs(other)) / depth, 0, 1) for other in near)
    return strength * driving.max_speed * sum(pushes, 0j)
