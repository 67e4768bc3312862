"""What is around a robot: the obstacles that it was told of, what it sees, and whom it believes."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from oddic_ros.arrays import Points
from oddic_ros.motion import barrier
from oddic_ros.motion.geometry import Pose
from oddic_ros.motion.obstacles import Obstacle
from oddic_ros.motion.peer import Peer, Whereabouts
from oddic_ros.motion.planning.grid import SIDE
from oddic_ros.motion.planning.search import cell_width
from oddic_ros.motion.pose_monitor import PoseMonitor
from oddic_ros.motion.scan.crossing import Crossing
from oddic_ros.motion.scan.monitor import ScanMonitor
from oddic_ros.motion.scan.peer_check import PeerCheck
from oddic_ros.motion.scan.returns import FURTHEST, Returns
from oddic_ros.motion.scan.view import View
from oddic_ros.motion.settings import Driving, Place

# The barrier is given the nearest point in each sector, anew after this many metres.
_SECTORS = 24
_METRES_A_REFRESH = 0.04
# A return this many metres outside a peer's body is still taken for that peer.
_PEER_MARGIN = 0.1
# Odometry alone is allowed to drift by this share of the way driven, up to so many metres.
_DRIFT = 0.03
_MOST_DRIFT = 0.3


class Surroundings:
    def __init__(
        self,
        driving: Driving,
        place: Place,
        pose_monitor: PoseMonitor,
        peers: Sequence[Peer],
        obstacles: Sequence[Obstacle],
        *,
        has_scan: bool,
    ) -> None:
        self.scans = ScanMonitor(driving, pose_monitor) if has_scan else None
        # In the shared frame: the points of all but peers, and the nearest points of anything.
        self.things: Points = np.empty(0, dtype=complex)
        self.nearest: list[complex] = []
        self._driving = driving
        self._pose_monitor = pose_monitor
        self._peers = peers
        self._checks = {
            peer: PeerCheck(peer, driving)
            for peer, topic in zip(peers, place.peer_odometry, strict=True)
            if has_scan and not {peer.name, topic} & {*place.below_scan}
        }
        self._known = np.concatenate([self.things, *(each.outline() for each in obstacles)])
        self._returns, self._crossing = Returns(driving.keep_clear), Crossing(driving)
        self._gathered_at = complex(math.inf)
        # From the shared frame to that of the smooth pose, which the returns are kept in.
        self._to_smooth = Pose()
        self._driven = 0.0
        # What is further off than these cannot slow the robot, or change its plan.
        self._reach = driving.keep_clear + driving.most_unseen + 2 * _METRES_A_REFRESH
        self._sight = SIDE * cell_width(driving) / math.sqrt(2)

    @property
    def disbelieved(self) -> tuple[str, ...]:
        return tuple(peer.name for peer, check in self._checks.items() if check.is_disbelieved)

    def whereabouts(self, now: float) -> list[Whereabouts]:
        """Of each peer, as far as it is believed."""
        return [
            check.believed(peer.whereabouts(now))
            if (check := self._checks.get(peer))
            else peer.whereabouts(now)
            for peer in self._peers
        ]

    def could_look_at(self, peer: Peer) -> bool:
        """Whether it matters to the check of this peer which way the robot faces."""
        view = self.scans and self.scans.view
        return bool(peer in self._checks and view and not view.in_view.all())

    def update(self, metres_driven: float, now: float) -> None:
        pose = self._pose_monitor.latest
        if not (pose and (self.scans or len(self._known))):
            return
        self._driven += metres_driven
        view = self.scans and self.scans.next_view()
        if view or abs(pose.point - self._gathered_at) > _METRES_A_REFRESH:
            self._to_smooth = self._pose_monitor.smooth.then(pose.inverse())
            if view:
                self._see(view, now)
            self._gather(pose.point)

    def forget(self) -> None:
        """The operator vouches that nothing is there but what the latest scan shows."""
        self._returns.forget()
        if self.scans and self.scans.view:
            self._returns.add(self.scans.view, np.empty(0, dtype=complex), 0.0)
        self._gathered_at = complex(math.inf)

    def room_ahead(self, pose: Pose, soon: Pose) -> float:
        """The metres to drive on the way from the one pose's heading to the other's."""
        turn = self._to_smooth.yaw
        if self.scans and not all(self.scans.covers(each.yaw + turn) for each in (pose, soon)):
            return 0.0
        room = barrier.room_ahead((pose.heading, soon.heading), self.gaps(pose.point))
        if view := self.scans and self.scans.view:
            return min(room, max(min(view.range_max, FURTHEST) - self._driving.keep_clear, 0.0))
        return room

    def gaps(self, here: complex) -> Iterator[barrier.Gap]:
        yield from barrier.walls(here, self._driving)
        yield from barrier.obstacles(here, self.nearest, self._driving)
        if self.scans:
            shift, turn = self._to_smooth.point, self._to_smooth.heading
            yield from ((way / turn, gap) for way, gap in self._crossing.gaps(shift + turn * here))

    def _see(self, view: View, now: float) -> None:
        monitor, to_smooth = self._pose_monitor, self._to_smooth
        # A robot that is unsure of its own pose cannot tell where a claim would put a body.
        if not (monitor.hindrance(now) or monitor.hold()):
            drift = 0.0 if monitor.locator.is_shared else min(_DRIFT * self._driven, _MOST_DRIFT)
            for check in self._checks.values():
                check.look(view, to_smooth, monitor.scatter, drift, now)
        claims = [
            each.point
            for each in self.whereabouts(now)
            if each.point is not None and not each.problem
        ]
        peers = to_smooth.point + to_smooth.heading * np.array(claims, dtype=complex)
        others = self._returns.add(view, peers, self._driving.body_radius + _PEER_MARGIN)
        self._crossing.see(view, others)

    def _gather(self, here: complex) -> None:
        self._gathered_at = here
        points = (self._returns.points - self._to_smooth.point) / self._to_smooth.heading
        self.things = points[~self._returns.is_of_a_peer]
        if len(self._known):
            known = self._known[np.abs(self._known - here) < self._sight + self._reach]
            self.things = np.concatenate([self.things, known])
            # A scan is true wherever the robot is, but these are only as sure as its pose.
            distances = np.maximum(np.abs(known - here), 1e-9)
            shares = np.maximum(1 - self._pose_monitor.scatter / distances, 0.01)
            points = np.concatenate([points, here + shares * (known - here)])
        self.nearest = (here + _nearest_by_sector(points - here, self._reach)).tolist()


def _nearest_by_sector(offsets: Points, reach: float) -> Points:
    near = offsets[np.abs(offsets) < reach]
    if not len(near):
        return near
    near = near[np.argsort(np.abs(near))]
    _, firsts = np.unique(np.floor(np.angle(near) * _SECTORS / math.tau), return_index=True)
    return np.asarray(near[firsts])
