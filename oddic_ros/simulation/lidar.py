"""What a simulated lidar sees, with the flaws of `motion.simulated.lidar`."""

import math
from collections import deque
from collections.abc import Mapping, Sequence

import numpy as np

from oddic_ros import draws
from oddic_ros.arrays import Floats, Points
from oddic_ros.motion.geometry import Pose
from oddic_ros.motion.scan.message import Scan
from oddic_ros.scenario.motion import Motion
from oddic_ros.scenario.sections.simulated import LidarFlaws
from oddic_ros.simulation.body import Body

_NO_RETURN = {"zero": 0.0, "inf": math.inf, "nan": math.nan}
_POST_RADIUS = 0.005


class Scene:
    """All that a beam can hit."""

    def __init__(self, motion: Motion) -> None:
        self._obstacles = obstacles = motion.every_obstacle
        self._has_movers = any(each.moves for each in obstacles)
        self._body_radius = motion.driving.body_radius
        self._arrange(0.0)

    def ranges(
        self, origin: complex, directions: Points, bodies: Sequence[complex], now: float
    ) -> Floats:
        """Infinity where a beam hits nothing."""
        if self._has_movers:
            self._arrange(now)
        centres = np.concatenate([self._centres, bodies]) - origin
        radii = np.concatenate([self._radii, [self._body_radius] * len(bodies)])
        return np.minimum(
            _to_circles(directions, centres, radii),
            _to_edges(directions, self._corners - origin, self._edges),
        )

    def _arrange(self, now: float) -> None:
        placed = [(each, each.corners + each.shift(np.array([now]))) for each in self._obstacles]
        none = np.empty(0, dtype=complex)
        self._centres = np.concatenate([none, *(at for each, at in placed if each.circle)])
        self._radii = np.array([each.radius for each in self._obstacles if each.circle])
        self._corners = np.concatenate([none, *(at for each, at in placed if each.polygon)])
        self._edges = np.concatenate([none, *(x.edges for x in self._obstacles if x.polygon)])


class Lidar:
    def __init__(self, motion: Motion, name: str, scene: Scene, seed: int) -> None:
        self._flaws = flaws = motion.rehearsal.lidar or LidarFlaws()
        self.mount = Pose(*motion.topics[name].scan_pose or ())
        self._frame = f"{name}/base_scan"
        self._scene = scene
        self._unseen = {name, *motion.below_scan}
        self._random = draws.stream(seed, f"scans of {name}")
        is_whole = flaws.view is None or flaws.view >= math.tau
        self._first = 0.0 if is_whole else -(flaws.view or 0.0) / 2
        self._step = math.tau / flaws.beams if is_whole else -2 * self._first / (flaws.beams - 1)
        self._directions = np.exp(1j * (self._first + self._step * np.arange(flaws.beams)))
        posts = np.array(
            [self.mount.inverse().then(Pose(*each)).point for each in flaws.posts or ()]
        )
        self._posts = _to_circles(self._directions, posts, np.full(len(posts), _POST_RADIUS))
        self._due_at = self._random.uniform(0, 1 / flaws.rate)
        self._on_the_way: deque[Scan] = deque()

    def scan(self, body: Body, fleet: Mapping[str, complex], now: float) -> Scan | None:
        """The one that arrives now, if any. `fleet` is where each robot is."""
        flaws = self._flaws
        if now >= self._due_at and not body.suffers("no_scan", now):
            self._due_at = max(self._due_at + 1 / flaws.rate, now + 0.5 / flaws.rate)
            bodies = [point for name, point in fleet.items() if name not in self._unseen]
            ranges = self._measure(body.pose.then(self.mount), bodies, now)
            limits = flaws.range_min, flaws.range_max
            self._on_the_way.append(
                Scan(now, self._frame, self._first, self._step, *limits, ranges)
            )
        is_due = self._on_the_way and self._on_the_way[0].time + flaws.delay <= now + 1e-9
        return self._on_the_way.popleft() if is_due else None

    def _measure(self, lidar: Pose, bodies: Sequence[complex], now: float) -> Floats:
        flaws = self._flaws
        ranges = self._scene.ranges(lidar.point, lidar.heading * self._directions, bodies, now)
        ranges = np.minimum(ranges, self._posts)
        if flaws.noise:
            ranges += self._random.normal(0, flaws.noise, flaws.beams)
        is_lost = (ranges < flaws.range_min) | (ranges > flaws.range_max)
        if flaws.dropout:
            is_lost |= self._random.random_sample(flaws.beams) < flaws.dropout
        ranges[is_lost] = _NO_RETURN[flaws.no_return]
        return ranges


def _to_circles(directions: Points, centres: Points, radii: Floats) -> Floats:
    offsets = centres[:, np.newaxis] * directions.conj()
    squares = radii[:, np.newaxis] ** 2 - offsets.imag**2
    ranges = offsets.real - np.sqrt(np.maximum(squares, 0.0))
    is_hit = (squares > 0) & (offsets.real > 0)
    return np.asarray(np.min(ranges, axis=0, where=is_hit, initial=math.inf))


def _to_edges(directions: Points, corners: Points, edges: Points) -> Floats:
    starts, steps = (each[:, np.newaxis] * directions.conj() for each in (corners, edges))
    with np.errstate(divide="ignore", invalid="ignore"):
        shares = -starts.imag / steps.imag
        ranges = starts.real + shares * steps.real
        is_hit = (shares >= 0) & (shares <= 1) & (ranges > 0)
    return np.asarray(np.min(ranges, axis=0, where=is_hit, initial=math.inf))
