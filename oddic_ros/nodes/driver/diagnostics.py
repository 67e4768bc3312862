"""Why a driver is halted, and what else is wrong, in its log and on `/diagnostics`."""

from collections.abc import Callable, Iterable

from oddic_ros.errors import listing
from oddic_ros.motion.geometry import Pose
from oddic_ros.motion.pilot import Pilot
from oddic_ros.motion.status import ALARMING, DriverStatus, Halt
from oddic_ros.nodes.common.alarm import Alarm
from oddic_ros.nodes.common.diagnostics_publisher import DiagnosticsPublisher
from oddic_ros.nodes.common.runtime import FleetNode
from oddic_ros.nodes.common.throttled_log import ThrottledLog
from oddic_ros.scenario.fingerprint import differences

_MOST_PEERS_NAMED = 3


class DriverReport:
    def __init__(
        self,
        node: FleetNode,
        pilot: Pilot,
        alarm: Alarm,
        own_problems: Callable[[], Iterable[str | None]],
    ) -> None:
        self._node = node
        self._pilot = pilot
        self._alarm = alarm
        self._own_problems = own_problems
        self._status = DriverStatus(Halt.LISTENING, "starting")
        self._has_driven = False
        self._log = ThrottledLog(node, "driving")
        self._publisher = DiagnosticsPublisher(node)
        node.every(1.0, self._publish)

    def update(self, status: DriverStatus) -> None:
        self._status = status
        self._has_driven |= status.halt is None
        if self._has_finished():
            return
        if self._has_driven or self._is_grave():
            self._log.update(self._problem(), is_urgent=status.halt is not None)
        elif status.halt is not Halt.LISTENING:
            self._log.wait(f"waiting: {status.reason}")

    def _has_finished(self) -> bool:
        """After the last round, it is no fault that values cease and peers leave."""
        is_over = self._node.get_namespace() in self._node.process_context.finished
        return is_over and self._status.halt in (None, Halt.NO_CONSENSUS)

    def _is_grave(self) -> bool:
        halt = self._status.halt
        return halt in ALARMING or (
            halt not in (None, Halt.HELD, Halt.BLOCKED) and self._has_driven
        )

    def _problem(self) -> str | None:
        if self._has_finished():
            return None
        reason = self._status.reason
        warnings = [
            *self._pilot.warnings(self._alarm.now())[:_MOST_PEERS_NAMED],
            *self._disagreements()[:_MOST_PEERS_NAMED],
            *self._own_problems(),
        ]
        others = [each for each in warnings if each and each not in reason]
        return ". ".join([f"stopped: {reason}", *others] if reason else others) or None

    def _disagreements(self) -> list[str]:
        own = self._status.scenario
        return [
            f"{peer.name}'s scenario differs in {listing(parts)}; give all robots the same file"
            for peer in self._pilot.peers
            if own and peer.status and peer.status.scenario not in ("", own)
            if (parts := differences(own, peer.status.scenario))
        ]

    def _publish(self) -> None:
        problem = self._problem() or self._alarm.problem()
        facts = (self._pilot.pose_monitor.latest or self._status.pose or Pose())._asdict()
        if self._pilot.surroundings.scans:
            facts["disbelieved"] = " ".join(self._status.disbelieved)
        self._publisher.send(("driver", problem, facts), is_grave=self._is_grave())
