"""A base with the flaws and faults of `motion.simulated`.

Like a real base, it keeps its last command. `oddic simulate` and the simulator node both use it.
"""

from collections import deque

from oddic_ros.motion.bases import BURGER
from oddic_ros.motion.geometry import Pose, Velocity, clamp
from oddic_ros.scenario.motion import Motion
from oddic_ros.simulation.pose_source import PoseSource, Readings


class Body:
    def __init__(self, motion: Motion, name: str, seed: int) -> None:
        self.pose = motion.poses[name]
        self.velocity = Velocity()
        self._flaws = flaws = motion.rehearsal
        self._faults = [each for each in motion.rehearsal.faults if each.robot == name]
        self.source = PoseSource(motion, name, self._faults, seed)
        # It turns a limit on the wheels into one on turning.
        self._half_track = (motion.driving.track_width or BURGER["track_width"]) / 2
        self._odometry = Pose(*flaws.odometry_start or ())
        self._on_the_way: deque[tuple[float, Velocity]] = deque()
        # The command at each stage: as received, after the smoother, and at the motors.
        self.received = self._smoothed = self._driven = Velocity()

    def suffers(self, fault: str, now: float) -> bool:
        return any(each.type == fault and each.lasts_at(now) for each in self._faults)

    def command(self, velocity: Velocity, now: float) -> None:
        self._on_the_way.append((now + (self._flaws.command_delay or 0.0), velocity))

    def step(self, now: float, seconds: float) -> None:
        while self._on_the_way and self._on_the_way[0][0] <= now + 1e-9:
            self.received = self._on_the_way.popleft()[1]
        wanted = self.received
        for fault in self._faults:
            if fault.type in ("held", "joystick") and fault.lasts_at(now):
                wanted = Velocity(*fault.by or ())
        self._smoothed = self._within_acceleration(wanted, seconds)
        self._driven = self._within_wheel_limit(self._beyond_dead_band(self._smoothed))
        grip = 1 - self._flaws.slip
        self.velocity = Velocity(grip * self._driven.forward, grip * self._driven.turn)
        self.pose = self.pose.after(self.velocity, seconds)
        if self._flaws.source:
            self._odometry = self._odometry.after(self._driven, seconds)

    def sense(self, now: float) -> Readings:
        return self.source.measure(self.pose, self._odometry, now)

    def _within_acceleration(self, wanted: Velocity, seconds: float) -> Velocity:
        if self._flaws.acceleration is None:
            return wanted
        (forward, turn), most = self._smoothed, self._flaws.acceleration * seconds
        return Velocity(
            forward + clamp(wanted.forward - forward, -most, most),
            turn + clamp(wanted.turn - turn, -most / self._half_track, most / self._half_track),
        )

    def _beyond_dead_band(self, wanted: Velocity) -> Velocity:
        if not (band := self._flaws.dead_band):
            return wanted
        return Velocity(
            *(x if abs(x) >= least else 0.0 for x, least in zip(wanted, band, strict=True))
        )

    def _within_wheel_limit(self, wanted: Velocity) -> Velocity:
        if (limit := self._flaws.wheel_limit) is None:
            return wanted
        left, right = (
            new if abs(new) <= limit else old
            for new, old in zip(self._wheels(wanted), self._wheels(self._driven), strict=True)
        )
        return Velocity((left + right) / 2, (right - left) / (2 * self._half_track))

    def _wheels(self, velocity: Velocity) -> tuple[float, float]:
        swing = velocity.turn * self._half_track
        return velocity.forward - swing, velocity.forward + swing
