"""Progress: where a robot would like to go. The barrier has the last word.

A robot heads for its goal, swerves round those in its way, and gives way to any that come very
close, even once it is parked. When two meet head-on, both swerve to their right.
"""

import cmath
import math
from collections.abc import Sequence

from oddic_ros.motion import barrier
from oddic_ros.motion.geometry import Pose, Velocity, clamp, dot
from oddic_ros.motion.settings import Driving, Place

_APPROACH_RATE = 1.5
_TURN_RATE = 5.0
_BEHIND = 0.8 * math.pi
# Below this share of the top speed, a robot is at rest.
_REST = 0.05
# In separations: how far ahead a robot swerves, and how near it lets another come.
_LOOK_AHEAD = 3.0
_PERSONAL_SPACE = 1.5
# In radians. A shared liking for the right turns a jam into a roundabout.
_RIGHT_HAND_BIAS = 0.3
_BIAS_IN_A_CROWD = 1.2
_WIDEST_DETOUR = 1.2
# In top speeds: how hard a robot backs away. One with far to go lets the others make room.
_YIELD_WHEN_PARKED = 1.5
_YIELD_WHEN_UNDER_WAY = 0.7
_YIELD_WITHOUT_SLOT = 3.0


def desired_velocity(
    point: complex, goal: complex, others: Sequence[complex], driving: Driving, place: Place
) -> complex:
    to_goal = barrier.within_arena(goal, driving) - point
    wish = cmath.rect(min(_APPROACH_RATE * abs(to_goal), driving.max_speed), cmath.phase(to_goal))
    reach = _LOOK_AHEAD * driving.keep_apart
    near = [other - point for other in others if 0 < abs(other - point) < reach]
    if abs(to_goal) > place.parking_radius:
        wish *= _swerve(to_goal, near, driving)
    wish += _give_way(near, abs(to_goal), driving, place)
    for direction, room in barrier.walls(point, driving):
        wish -= direction * max(dot(wish, direction) - max(room, 0.0), 0.0)
    return wish


def on_wheels(wish: complex, pose: Pose, previous: Velocity, driving: Driving) -> Velocity:
    if abs(wish) < _REST * driving.max_speed:
        return Velocity()
    error = cmath.phase(wish / pose.heading)
    if abs(error) > _BEHIND and previous.turn:
        # With its goal straight behind and any delay, a robot would dither between the two sides.
        error = math.copysign(error, previous.turn)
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
    if abs(turn) > _WIDEST_DETOUR:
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
