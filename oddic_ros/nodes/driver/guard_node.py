"""Stops the wheels when their driver dies or freezes. It must have a process apart from it.

The driver in turn stops when this node's pulse does, so that the loss of either ends in rest.
"""

import math
import signal
import time
from typing import Any

from std_msgs.msg import Bool

from oddic_ros.motion import topic_names
from oddic_ros.motion.geometry import Velocity
from oddic_ros.motion.settings import CONTROL_PERIOD, PULSE_LOST
from oddic_ros.motion.status import DriverStatus
from oddic_ros.nodes.common import topics
from oddic_ros.nodes.common.diagnostics_publisher import DiagnosticsPublisher
from oddic_ros.nodes.common.parameters import declare
from oddic_ros.nodes.common.pose_subscriber import hear_driver
from oddic_ros.nodes.common.runtime import FleetNode
from oddic_ros.nodes.common.throttled_log import ThrottledLog
from oddic_ros.nodes.driver.cmd_vel_publisher import MESSAGES, CmdVelPublisher
from oddic_ros.settings import Settings, setting

_DRIVER_LOST = (
    "stopped: the driver is silent, so it has died, frozen or is short of CPU; "
    "restart this robot if that lasts"
)
# A longer gap between two watches is a stall of this process.
_SECONDS_OF_A_STALL = 2 * CONTROL_PERIOD


class _Options(Settings):
    cmd_vel: str = setting("The driver's velocity topic.", "cmd_vel")


class GuardNode(FleetNode):
    is_auxiliary = True

    def __init__(self, **options: Any) -> None:
        super().__init__("guard", **options)
        # Ctrl-Z freezes every process of a terminal at once.
        signal.signal(signal.SIGTSTP, signal.SIG_IGN)
        self._topic = declare(self, _Options).cmd_vel
        self._wheels: CmdVelPublisher | None = None
        self._driver_heard_at: float | None = None
        self._watched_at = time.monotonic()
        self._brake_from, self._is_braking = math.inf, False
        self._log = ThrottledLog(self, "the driver is back")
        self._pulse = self.create_publisher(Bool, topic_names.GUARD_PULSE, topics.best_effort(1))
        self._diagnostics = DiagnosticsPublisher(self)
        hear_driver(self, self.get_namespace(), self._on_status)
        self.every(CONTROL_PERIOD, self._watch)
        self.every(2 * CONTROL_PERIOD, self._beat)
        self.every(1.0, self._report)

    def say_last_words(self) -> bool:
        if self._wheels:
            self._wheels.send(Velocity())
        return self._wheels is not None

    def is_cut_off(self) -> bool:
        return not (self._wheels and self._wheels.is_heard)

    def _on_status(self, status: DriverStatus) -> None:
        self._driver_heard_at = None if status.has_ended else time.monotonic()
        self._brake_from, self._is_braking = math.inf, False
        if status.cmd_vel_type in MESSAGES:
            self._wheels = self._wheels or CmdVelPublisher(self, self._topic, status.cmd_vel_type)
            self._wheels.use(status.cmd_vel_type)

    def _watch(self) -> None:
        now, heard_at = time.monotonic(), self._driver_heard_at
        was_stalled, self._watched_at = now > self._watched_at + _SECONDS_OF_A_STALL, now
        if heard_at is not None and now > heard_at + PULSE_LOST:
            # After a stall, the driver's status may be waiting to be read.
            self._brake_from = min(self._brake_from, now + was_stalled * _SECONDS_OF_A_STALL)
        if self._wheels and now >= self._brake_from:
            self._wheels.send(Velocity())
            if not self._is_braking:
                self._is_braking = True
                self._report()

    def _beat(self) -> None:
        hears_driver = self._driver_heard_at is not None and not self._is_braking
        self._pulse.publish(Bool(data=hears_driver and not self.is_cut_off()))

    def _report(self) -> None:
        problem = _DRIVER_LOST if self._is_braking else None
        self._log.update(problem)
        # While all is well the driver's own report is enough.
        if self._log.was_made:
            self._diagnostics.send(("guard", problem, {}), is_grave=True)
