"""The monitor's view of robots that move: their poses, and what their drivers say."""

import time
from collections.abc import Callable, Collection
from functools import partial

from oddic_ros.motion import topic_names
from oddic_ros.motion.geometry import Pose, Reading
from oddic_ros.motion.status import DriverStatus, Halt
from oddic_ros.nodes.common.pose_subscriber import hear_driver, hear_poses, pose_topic
from oddic_ros.nodes.common.runtime import FleetNode
from oddic_ros.record.halts import SECONDS_UNTIL_SILENT
from oddic_ros.runs.recorder import Recorder
from oddic_ros.scenario.motion import Motion

_DEPTH = 100


class MotionSubscriber:
    def __init__(
        self,
        node: FleetNode,
        motion: Motion,
        recorder: Recorder,
        with_true_poses: Collection[str],
        has_finished: Callable[[int], bool],
        points: list[complex],
    ) -> None:
        """`has_finished` says whether a robot has had its last round. `points` is kept current."""
        self.poses: list[Pose | None] = [None] * len(motion.poses)
        self._names = list(motion.poses)
        self._recorder = recorder
        self._has_finished = has_finished
        self._locators = [motion.locator(name) for name in self._names]
        self._points = points
        self._heard_at: dict[str, float] = {}
        for robot, name in enumerate(self._names):
            if name in with_true_poses:
                truth = pose_topic(node, f"{name}/{topic_names.TRUE_POSE}", _DEPTH)
                truth.listeners.append(partial(self._on_truth, robot))
            else:
                sources = motion.sources(name, node.get_namespace())
                on_pose = partial(self._on_pose, robot)
                hear_poses(node, sources, self._locators[robot], on_pose, _DEPTH)
            hear_driver(node, node.resolve_topic_name(name), partial(self._on_status, robot))

    def note_silences(self) -> None:
        for name, heard_at in self._heard_at.items():
            is_silent = time.monotonic() - heard_at > SECONDS_UNTIL_SILENT
            if is_silent and not self._has_finished(self._names.index(name)):
                self._recorder.halts.note_silence(name)

    def _on_truth(self, robot: int, reading: Reading) -> None:
        self._locate(robot, reading.time, reading.pose)

    def _on_pose(self, robot: int, stamp: float, pose: Pose) -> None:
        is_lost = self._names[robot] in self._recorder.halts.lost
        if not (is_lost or self._locators[robot].needs_its_driver):
            self._locate(robot, stamp, pose)

    def _locate(self, robot: int, stamp: float, pose: Pose) -> None:
        self.poses[robot], self._points[robot] = pose, pose.point
        self._recorder.locate(stamp, robot, pose)

    def _on_status(self, robot: int, status: DriverStatus) -> None:
        self._heard_at[self._names[robot]] = time.monotonic()
        self._locators[robot].adopt(status.frames)
        # After its last round, every robot's value goes stale.
        if not (status.halt is Halt.NO_CONSENSUS and self._has_finished(robot)):
            self._recorder.halts.note(self._names[robot], status)
