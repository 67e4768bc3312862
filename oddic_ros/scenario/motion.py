"""A validated `motion` section: where the robots start, the formation, and how they drive."""

import math
import posixpath
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from oddic_ros.motion.geometry import Pose
from oddic_ros.motion.locator import Locator
from oddic_ros.motion.obstacles import Obstacle
from oddic_ros.motion.settings import Driving, Place
from oddic_ros.motion.sources import Sources, Topics
from oddic_ros.motion.topic_names import CLAIMED_POSE
from oddic_ros.scenario.sections.simulated import Rehearsal
from oddic_ros.settings import Vector


@dataclass(frozen=True)
class Motion:
    # Where poses are measured, only a simulator puts the robots here.
    poses: Mapping[str, Pose]
    offsets: Mapping[str, complex]
    topics: Mapping[str, Topics]
    driving: Driving
    is_measured: bool = False
    own_controller: tuple[str, ...] = ()
    rehearsal: Rehearsal = field(default_factory=Rehearsal)
    heights: Mapping[str, float] = field(default_factory=dict)
    obstacles: tuple[Obstacle, ...] = ()
    # The robots that the others' lidars cannot see.
    below_scan: tuple[str, ...] = ()
    # The scenario gave none, so `poses` is a layout that suits only a simulator.
    lacks_poses: bool = field(default=False, compare=False)

    @property
    def every_obstacle(self) -> tuple[Obstacle, ...]:
        """In a simulation."""
        return (*self.obstacles, *(self.rehearsal.obstacles or ()))

    def initial_values(self) -> dict[str, Vector]:
        origins = {name: pose.point - self.offsets[name] for name, pose in self.poses.items()}
        return {name: (origin.real, origin.imag) for name, origin in origins.items()}

    def odom_topic(self, robot: str, namespace: str) -> str:
        return self.sources(robot, namespace).pose

    def sources(self, robot: str, namespace: str) -> Sources:
        return self.topics[robot].sources(posixpath.join(namespace, robot))

    def locator(self, robot: str) -> Locator:
        return Locator(None if self.is_measured else self.poses[robot], self.driving.odometry)

    def cmd_vel_topic(self, robot: str, namespace: str) -> str:
        return posixpath.join(namespace, robot, self.topics[robot].cmd_vel)

    def scan_topic(self, robot: str, namespace: str) -> str | None:
        scan = self.topics[robot].scan
        return scan and posixpath.join(namespace, robot, scan)

    def crowd(self, robot: str) -> int:
        """How many robots, this one included, have slots too close for all to stand in."""
        slot, room = self.offsets[robot], self.driving.keep_apart
        return sum(abs(other - slot) < room for other in self.offsets.values())

    def parking_radius(self, robot: str) -> float:
        """About the radius of the robot's crowd, packed loosely together."""
        crowd = self.crowd(robot)
        return 0.75 * self.driving.keep_apart * math.sqrt(crowd) if crowd > 1 else 0.0

    def place_of(
        self,
        robot: str,
        namespace: str = "/",
        *,
        has_slot: bool = True,
        pose_liars: Collection[str] = (),
    ) -> Place:
        peers, slot = [name for name in self.poses if name != robot], self.offsets[robot]
        sources = [
            _claims_of(name, namespace) if name in pose_liars else self.sources(name, namespace)
            for name in peers
        ]
        marks = {} if self.is_measured else self.poses
        return Place(
            start=tuple(marks[robot]) if marks else None,
            measured=self.is_measured,
            offset=(slot.real, slot.imag),
            height=self.heights.get(robot, 0.0),
            has_slot=has_slot,
            own_controller=robot in self.own_controller,
            slot_spacing=min((abs(self.offsets[name] - slot) for name in peers), default=1.0),
            parking_radius=self.parking_radius(robot),
            peer_odometry=tuple(each.pose for each in sources),
            peer_starts=tuple(number for name in peers for number in marks.get(name, ())),
            peers=tuple(posixpath.join(namespace, name) for name in peers),
            peer_wheel_odometry=tuple(s.wheels if s.are_wheels_named else "" for s in sources),
            below_scan=tuple(
                name for name in peers if name in self.below_scan or self.heights.get(name)
            ),
        )

    def as_data(self) -> dict[str, Any]:
        data = {
            **self.driving.as_data(),
            "poses": "measured" if self.is_measured else dict(self.poses),
            "offsets": {name: (slot.real, slot.imag) for name, slot in self.offsets.items()},
            "topics": {name: topics.as_data() for name, topics in self.topics.items()},
        }
        simulated = {} if self.rehearsal.is_ideal else self.rehearsal.as_data()
        if self.is_measured:
            simulated["poses"] = dict(self.poses)
        optional = {
            "own_controller": self.own_controller,
            "heights": dict(self.heights),
            "obstacles": [each.as_data() for each in self.obstacles],
            "below_scan": self.below_scan,
            "simulated": simulated,
        }
        return {**data, **{key: value for key, value in optional.items() if value}}


def _claims_of(robot: str, namespace: str) -> Sources:
    """A simulated base tells the truth, so a liar's driver publishes in its place."""
    topic = posixpath.join(namespace, robot, CLAIMED_POSE)
    return Sources(topic, topic)
