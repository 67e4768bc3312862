"""How a robot that may move gets to its slot: a way, a wish, and then the limits on its speed."""

import math
from collections.abc import Iterable, Mapping, Sequence

from oddic_ros.errors import listing
from oddic_ros.motion import barrier
from oddic_ros.motion.barrier import Neighbour
from oddic_ros.motion.command_history import CommandHistory
from oddic_ros.motion.dead_band import DeadBand
from oddic_ros.motion.geometry import Pose, Velocity
from oddic_ros.motion.peer import Peer, Whereabouts
from oddic_ros.motion.planning.planner import Planner
from oddic_ros.motion.pose_monitor import PoseMonitor
from oddic_ros.motion.progress_checker import ProgressChecker
from oddic_ros.motion.settings import IN_THE_SLOT, Driving, Place
from oddic_ros.motion.status import Halt, Hindrance
from oddic_ros.motion.steering import Steering
from oddic_ros.motion.surroundings import Surroundings
from oddic_ros.motion.yield_limit import FURTHEST_PUSHED, YieldLimit

# A shorter wait is ordinary traffic, and not worth a word.
_SECONDS_UNTIL_BLOCKED = 3.0
# In separations: a peer that is this near to a robot that stands is named.
_PRESSING = 1.7
# The margins allow for these metres, so that a robot that creeps along a gap can still steer.
_OVERRUN = 0.01
_BLOCKED = "blocked: {}; it goes on by itself once that changes"
_PRESSED = "pressed by {}, and it has given way as far as it may"
_STALLED = (
    "blocked{}, with no progress towards its slot for {:.0f} s or more; check what is in its way, "
    "its pose and the latency. It tries again when anything near it moves, or on "
    "`oddic stop FILE --release`"
)

_Neighbours = dict[Peer, Neighbour]


class Controller:
    def __init__(
        self,
        driving: Driving,
        place: Place,
        history: CommandHistory,
        pose_monitor: PoseMonitor,
        peers: Sequence[Peer],
        surroundings: Surroundings,
    ) -> None:
        self.dead_band = DeadBand(driving)
        self._driving = driving
        self._place = place
        self._history = history
        self._pose_monitor = pose_monitor
        self._peers = peers
        self._surroundings = surroundings
        self._planner = Planner(driving)
        self._steering = Steering(driving, place)
        self._progress = ProgressChecker(driving)
        self._yield_limit = YieldLimit()
        # The names of the peers about a robot that stands, and why it does.
        self._near = self._problem = ""
        self._is_blocked, self._free_at = False, math.inf

    @property
    def is_retrying(self) -> bool:
        return self._progress.is_overdue and not self._progress.is_stalled

    def reset(self) -> None:
        self._progress.reset()
        self.note_outside_help()

    def note_outside_help(self) -> None:
        """Something else has the wheels, and may leave the robot anywhere."""
        self._yield_limit.reset()

    def hindrance(self) -> Hindrance | None:
        if self._is_blocked:
            return Hindrance(Halt.BLOCKED, _BLOCKED.format(self._problem))
        if self._progress.is_stalled:
            by = self._near and f" by {self._near}"
            return Hindrance(Halt.STALLED, _STALLED.format(by, self._progress.patience))
        return None

    def velocity(
        self, pose: Pose, slot: complex, drift: complex, around: Sequence[Whereabouts], now: float
    ) -> Velocity:
        """The slot moves at `drift`."""
        here, soon = pose.point, self._history.predict(pose)
        others = self._neighbours(here, around)
        points, progress = [each.point for each in others.values()], self._progress
        via, problem = self._way(here, slot, drift, others, now)
        goal, drift = (slot, drift) if via is None else (via, 0j)
        # A detour that is made on the word of peers counts as ground given.
        is_avoiding = self._planner.is_avoiding
        due = barrier.within_arena(goal if is_avoiding else slot, self._driving)
        self._yield_limit.follow(here, due)
        # A robot that says why it stands need not give up as well.
        is_done = self._is_blocked or self._is_done(here, slot)
        progress.check(here, slot, points, now, is_done=is_done, is_on_a_detour=is_avoiding)
        if not progress.is_stalled:
            self._steering.parking.least_step = self.dead_band.least_step
            obstacles = self._surroundings.nearest
            wanted = self._steering.wheels(pose, soon, goal, points, obstacles, now, drift)
            is_pressed = self._place.has_slot and self._yield_limit.holds_back(self._steering.wish)
            if not is_pressed or (not is_avoiding and self._is_held_up(here, slot)):
                self._note(problem, now)
                return self._within_limits(wanted, pose, soon, others.values(), now)
        reach = _PRESSING * self._driving.keep_apart
        near = {peer: at for peer, (at, _) in others.items() if abs(at - here) < reach}
        self._near = listing(peer.name for peer in near) if near else ""
        if progress.is_stalled:
            self._note(problem, now)
            return Velocity()
        self._note(_PRESSED.format(self._near) if near else problem, now)
        return self._look_at(near, pose, soon, now)

    def _neighbours(self, here: complex, around: Sequence[Whereabouts]) -> _Neighbours:
        scatter = self._pose_monitor.scatter
        return {
            peer: Neighbour(_nearest_possible(point, doubt + scatter, here), heading)
            for peer, (point, doubt, _, _, heading) in zip(self._peers, around, strict=True)
            if point is not None
        }

    def _look_at(
        self, near: Mapping[Peer, complex], pose: Pose, soon: Pose, now: float
    ) -> Velocity:
        """With a lidar that does not see all round, it turns to see if they are really there."""
        unseen = [at for peer, at in near.items() if self._surroundings.could_look_at(peer)]
        if not unseen:
            return Velocity()
        turn = self._steering.turn_towards(min(unseen, key=lambda at: abs(at - pose.point)), soon)
        return self._within_limits(Velocity(0.0, turn), pose, soon, (), now)

    def _within_limits(
        self, wanted: Velocity, pose: Pose, soon: Pose, others: Iterable[Neighbour], now: float
    ) -> Velocity:
        headings = pose.heading, soon.heading
        gaps = list(barrier.robots(pose.point, others, self._driving))
        room = min(
            barrier.room_ahead(headings, gaps),
            self._surroundings.room_ahead(pose, soon),
            *(map(self._yield_limit.room, headings) if self._place.has_slot else ()),
        )
        forward, turn = self._pose_monitor.limit(self.dead_band.shape(wanted, now), room)
        if (rolling := self._history.stopping_distance - _OVERRUN) > room:
            gaps += self._surroundings.gaps(pose.point)
            # Only a swerve round something that has appeared too near to stop for is put off.
            if rolling > barrier.room_ahead((pose.heading,), gaps):
                turn = barrier.turn_within(turn, soon.heading, rolling, gaps)
        return Velocity(min(forward, self.dead_band.obeyed(self._history.speed_within(room))), turn)

    def _way(
        self, here: complex, slot: complex, drift: complex, others: _Neighbours, now: float
    ) -> tuple[complex | None, str]:
        planner = self._planner
        if planner.is_due(now):
            still = [each.point for peer, each in others.items() if peer.is_at_rest(now)]
            before, goal = planner.way, barrier.within_arena(slot, self._driving)
            things, is_held_up = self._surroundings.things, self._is_held_up(here, slot)
            planner.update(here, goal, drift, things, still, now, is_held_up=is_held_up)
            if before.via is not None and planner.way.via is None:
                self._progress.try_again()
        return planner.way

    def _note(self, problem: str, now: float) -> None:
        self._free_at = min(self._free_at, now) if problem else now
        self._problem, self._is_blocked = problem, now >= self._free_at + _SECONDS_UNTIL_BLOCKED

    def _is_held_up(self, here: complex, slot: complex) -> bool:
        """It then tries other ways until it gives up. One that was only pushed out waits."""
        to_go = abs(barrier.within_arena(slot, self._driving) - here)
        return self._progress.is_held_up and to_go > FURTHEST_PUSHED

    def _is_done(self, here: complex, goal: complex) -> bool:
        place, to_go = self._place, abs(barrier.within_arena(goal, self._driving) - here)
        if to_go <= IN_THE_SLOT + self._pose_monitor.scatter:
            return True
        in_its_crowd = to_go <= place.parking_radius + self._driving.keep_apart
        return bool(place.parking_radius and in_its_crowd) or (
            not place.has_slot and self._steering.parking.is_parked
        )


def _nearest_possible(point: complex, doubt: float, here: complex) -> complex:
    distance = abs(here - point)
    return point + (here - point) * min(doubt / distance, 0.99) if distance and doubt else point
