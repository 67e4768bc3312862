"""Where another robot is, and how sure that is.

Its pose topic is believed unless its own driver says otherwise. A robot that is alive but not seen
is given a wide berth, and one that could be anywhere stops this robot. One that never started
stands on its start pose, if it has one.
"""

import math
from typing import NamedTuple

from oddic_ros.motion.geometry import Pose
from oddic_ros.motion.locator import Locator
from oddic_ros.motion.settings import Driving
from oddic_ros.motion.status import DriverStatus, Halt

_SECONDS_ALIVE = 1.5
_METRES_THAT_COUNT_AS_MOVING = 0.05


class Whereabouts(NamedTuple):
    point: complex | None
    # The robot may be this many metres from the point.
    doubt: float = 0.0
    # It is alive, but not seen.
    is_lost: bool = False
    problem: str = ""
    heading: complex = 0j


class Peer:
    def __init__(self, name: str, topic: str, mark: Pose | None, driving: Driving) -> None:
        self.name = name
        self.locator = Locator(mark, driving.odometry)
        self.status: DriverStatus | None = None
        # Whether it takes part in the rounds, for a robot whose driver has never been heard.
        self.is_in_the_rounds = False
        # The operator has vouched that it is no further than where it is thought to be.
        self.is_waived = False
        self._heading = 0j
        self._claimed: complex | None = None
        self._topic = topic
        self._driving = driving
        self._point = self._rested_at = mark and mark.point
        self._seen_at = self._placed_at = self._moved_at = self._heard_at = -math.inf

    def see(self, pose: Pose, now: float) -> None:
        self._seen_at, self._heading = now, pose.heading
        self._place(pose.point, now)

    def hear(self, status: DriverStatus, now: float) -> None:
        self.status, self._claimed = status, status.pose.point if status.pose else None
        self._heard_at = -math.inf if status.has_ended else now
        self.locator.adopt(status.frames)
        if status.is_located and status.pose and not self.is_seen(now):
            self._place(status.pose.point, now)

    def is_seen(self, now: float) -> bool:
        return now - self._seen_at <= self._driving.odometry_timeout

    def is_at_rest(self, now: float) -> bool:
        return now - self._moved_at > _SECONDS_ALIVE

    def claims_to_be_everywhere(self, now: float) -> bool:
        is_alive = now - self._heard_at <= _SECONDS_ALIVE
        return is_alive and bool(
            self.status and (self.status.doubt or 0) > self._driving.most_doubt
        )

    def whereabouts(self, now: float) -> Whereabouts:
        found = self._by_the_evidence(now)
        if self.is_waived and found.problem:
            return Whereabouts(found.point, problem=found.problem)
        self.is_waived = False
        return found

    def _by_the_evidence(self, now: float) -> Whereabouts:
        driving, status, age = self._driving, self.status, now - self._heard_at
        is_alive, is_seen = age <= _SECONDS_ALIVE, self.is_seen(now)
        claimed, own_doubt = self._claimed, status.doubt if status else None
        own_doubt = own_doubt and min(own_doubt, driving.most_doubt)
        if status and status.halt is Halt.NO_POSE and is_seen:
            return Whereabouts(self._point)
        if status and not status.is_located and (is_alive or claimed is not None):
            problem = f"{self.name} does not know where it is; see its own log"
            doubt = driving.most_unseen if own_doubt is None else own_doubt
            return Whereabouts(claimed, doubt, is_alive, problem)
        if own_doubt and own_doubt > driving.blind / 3 and is_alive:
            problem = f"{self.name} is held, or its pose is frozen; see its own log"
            return Whereabouts(self._point, own_doubt, True, problem)
        if is_alive and claimed is not None:
            doubt = driving.blind + driving.max_speed * age
            if is_seen and self._point is not None and abs(self._point - claimed) <= doubt:
                return Whereabouts(self._point, own_doubt or 0.0, heading=self._heading)
            fault = "is not where it says it is by" if is_seen else "is alive, but has no pose on"
            return Whereabouts(claimed, doubt, True, self._about(fault))
        if is_seen:
            return Whereabouts(self._point, heading=self._heading)
        if self.is_in_the_rounds and not status:
            return Whereabouts(None, 0.0, True, self._about("is alive, but has no pose on"))
        # One that is cut off while it drives goes on until its own timeout.
        was_moving = self._placed_at - self._moved_at < _SECONDS_ALIVE
        seconds = min(now - self._placed_at, driving.consensus_timeout) if was_moving else 0.0
        problem = self._about("has no pose on")
        return Whereabouts(self._point, driving.max_speed * seconds, False, problem)

    def _place(self, point: complex, now: float) -> None:
        self._point, self._placed_at = point, now
        if self._rested_at is None or abs(point - self._rested_at) > _METRES_THAT_COUNT_AS_MOVING:
            self._rested_at, self._moved_at = point, now

    def _about(self, fault: str) -> str:
        if self.locator.problem:
            return f"{self.name}: {self.locator.problem}"
        return f"{self.name} {fault} {self._topic}; check that topic's name, and its source"
