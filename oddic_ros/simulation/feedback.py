"""Wheels that act back on the rounds, so that the two must be simulated side by side."""

from collections.abc import Callable

from oddic_ros.motion.geometry import Pose
from oddic_ros.protocol.convoy.course import parse_course
from oddic_ros.protocol.neighbourhood import Neighbourhood
from oddic_ros.scenario.model import Scenario
from oddic_ros.scenario.motion import Motion
from oddic_ros.settings import Vector
from oddic_ros.simulation.wheels import Wheels

# It is told the time and every true pose, at each control step.
Watcher = Callable[[Wheels, float, list[Pose]], None]


class Feedback:
    def __init__(self, scenario: Scenario, motion: Motion, watcher: Watcher | None = None) -> None:
        self._fleet = Wheels(scenario, motion)
        self._range = scenario.radio_range
        self._watcher = watcher
        self.points = [pose.point for pose in motion.poses.values()]

    def drive_until(self, time: float) -> None:
        for now, poses in self._fleet.drive_until(time):
            self.points = [pose.point for pose in poses]
            if self._watcher:
                self._watcher(self._fleet, now, poses)

    def inform(self, robot: int, neighbourhood: Neighbourhood) -> None:
        """As the robot's driver would."""
        if neighbourhood.navigator:
            neighbourhood.navigator.is_stopped = self._fleet.pilots[robot].stops.hold_the_fleet
        if self._range is not None:
            here = (others := list(self.points)).pop(robot)
            neighbourhood.in_range = [abs(other - here) <= self._range for other in others]

    def aim(self, robot: int, neighbourhood: Neighbourhood, published: Vector, now: float) -> None:
        pilot, value = self._fleet.pilots[robot], neighbourhood.payload.output(published)
        if neighbourhood.is_too_small or value is None:
            return
        if not neighbourhood.guide:
            pilot.aim(value, now)
        elif (course := neighbourhood.guide.course(published)) and parse_course(course):
            pilot.follow(course, now)
