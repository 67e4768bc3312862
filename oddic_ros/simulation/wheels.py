"""The drivers' own pilots on simulated bodies."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from oddic_ros.motion.geometry import Pose
from oddic_ros.motion.pilot import Pilot
from oddic_ros.motion.pose_lies import PoseLiar
from oddic_ros.motion.settings import CONTROL_PERIOD, STATUS_PERIOD
from oddic_ros.motion.status import DriverStatus
from oddic_ros.motion.stops import Stop
from oddic_ros.protocol.convoy.course import Course, parse_course
from oddic_ros.scenario.members import place_of
from oddic_ros.scenario.model import Scenario
from oddic_ros.scenario.motion import Motion
from oddic_ros.simulation.block import Block, ControlStep
from oddic_ros.simulation.body import Body
from oddic_ros.simulation.lidar import Lidar, Scene

_TICKS_A_STATUS = round(STATUS_PERIOD / CONTROL_PERIOD)
# Driving is slow, as each robot watches every other, and an interrupt is taken between blocks.
_PAIRS_A_BLOCK = 2000


class Wheels:
    def __init__(self, scenario: Scenario, motion: Motion) -> None:
        names = scenario.robots
        self.bodies = [Body(motion, name, scenario.options.seed) for name in names]
        self.pilots = [
            Pilot(
                motion.driving,
                place_of(scenario, motion, name),
                obstacles=motion.obstacles,
                has_scan=bool(motion.topics[name].scan),
            )
            for name in names
        ]
        scene, seed = Scene(motion), scenario.options.seed
        self._lidars = [
            Lidar(motion, name, scene, seed) if motion.topics[name].scan else None for name in names
        ]
        self._liars = {
            robot: PoseLiar(lie, motion.driving, self.pilots[robot].peers)
            for robot, name in enumerate(names)
            if (lie := scenario.pose_lie_of(name))
        }
        self._period = scenario.timing.period
        self.seconds_a_block = CONTROL_PERIOD * max(_PAIRS_A_BLOCK // len(names) ** 2, 1)
        self._names = names
        # Where the robots were at the latest control step.
        self.points = np.array([body.pose.point for body in self.bodies])
        self._steps: list[ControlStep] = []
        # For each robot, the other pilots and what each of them knows of it.
        self._watchers = [
            [(pilot, pilot.peers[robot - (robot > other)]) for other, pilot in self._others(robot)]
            for robot in range(len(names))
        ]
        self._pressed: set[int] = set()
        self._relays_stops = motion.driving.relay_stops
        self._time = 0.0
        self._ticks = 0

    def drive_until(self, time: float) -> None:
        self._time = time
        while self._ticks <= math.floor(time / CONTROL_PERIOD + 1e-9):
            now, poses = round(self._ticks * CONTROL_PERIOD, 9), [body.pose for body in self.bodies]
            self._steps.append(ControlStep(now, poses, self._drive(now)))
            self.points = np.array([pose.point for pose in poses])

    def catch_up(self, time: float) -> Iterator[Block]:
        """Drive most of a long way in blocks without rounds, so that it can be interrupted."""
        while self._time + self.seconds_a_block < time:
            self.drive_until(self._time + self.seconds_a_block)
            yield Block(np.empty(0, dtype=np.int64), np.empty((0, 0, 0)), driving=self.take_steps())

    def aim(self, robot: int, value: Sequence[float]) -> None:
        self.pilots[robot].aim(value, self._time)

    def follow(self, robot: int, course: Course | None) -> None:
        if course and parse_course(course):
            self.pilots[robot].follow(course, self._time)

    def holds_the_fleet(self, robot: int) -> bool:
        return self.pilots[robot].stops.hold_the_fleet

    def take_steps(self) -> list[ControlStep]:
        """Those since this was last called."""
        steps, self._steps = self._steps, []
        return steps

    def _others(self, robot: int) -> list[tuple[int, Pilot]]:
        return [(other, pilot) for other, pilot in enumerate(self.pilots) if other != robot]

    def _drive(self, now: float) -> dict[str, DriverStatus]:
        statuses = {}
        # The commands come from the step before's poses, as they do over a network.
        for pilot, body in zip(self.pilots, self.bodies, strict=True):
            body.command(pilot.command(now), now)
        fleet = {name: body.pose.point for name, body in zip(self._names, self.bodies, strict=True)}
        for robot, body in enumerate(self.bodies):
            if liar := self._liars.get(robot):
                liar.round = now // self._period
            self._sense(robot, now)
            self._scan(robot, fleet, now)
            self._work_the_button(robot, now)
            if self._ticks % _TICKS_A_STATUS == 0:
                status = self.pilots[robot].status(now)
                statuses[self._names[robot]] = status = liar.status(status, now) if liar else status
                relayed = self.pilots[robot].stops.notices(now) if self._relays_stops else ()
                for pilot, peer in self._watchers[robot]:
                    peer.hear(status, now)
                    pilot.stops.hear_relay(relayed, now)
            body.step(now, CONTROL_PERIOD)
        self._ticks += 1
        return statuses

    def _sense(self, robot: int, now: float) -> None:
        body, pose_monitor = self.bodies[robot], self.pilots[robot].pose_monitor
        pose_monitor.sources = 1 + body.suffers("twin", now)
        readings, wheels = body.sense(now)
        # Every pilot would make the same of these messages.
        if wheels and body.source.is_slow:
            self._locate(robot, pose_monitor.locator.read_wheels(wheels), wheels.time, now)
        elif wheels:
            pose_monitor.see_wheels(wheels.pose, now)
        for reading in readings:
            self._locate(robot, pose_monitor.locator.read(reading), reading.time, now)

    def _locate(self, robot: int, pose: Pose | None, stamp: float, now: float) -> None:
        if pose:
            self.pilots[robot].pose_monitor.see(pose, now, now - stamp)
            claim = self._liars[robot].claim(pose, now) if robot in self._liars else pose
            for _, peer in self._watchers[robot]:
                peer.see(claim, now)

    def _scan(self, robot: int, fleet: Mapping[str, complex], now: float) -> None:
        lidar, scans = self._lidars[robot], self.pilots[robot].surroundings.scans
        if lidar and scans and (scan := lidar.scan(self.bodies[robot], fleet, now)):
            scans.receive(scan, lidar.mount, scan.time)

    def _work_the_button(self, robot: int, now: float) -> None:
        """The fleet's stop reaches this one robot. Its release reaches all."""
        if self.bodies[robot].suffers("stop", now) == (robot in self._pressed):
            return
        self._pressed ^= {robot}
        if robot in self._pressed:
            self.pilots[robot].stops.press(Stop.FLEET, f"{robot} at {now}", now)
        elif not self._pressed:
            for pilot in self.pilots:
                pilot.stops.lift(Stop.FLEET, now)
