"""The sensor's topic of a robot that tracks, and what its diagnostics say of it."""

from collections.abc import Callable, Sequence
from types import MappingProxyType
from typing import Any

from rclpy.serialization import deserialize_message
from std_msgs.msg import Float64, Float64MultiArray

from oddic_ros.errors import BadInputError, printable
from oddic_ros.nodes.common.message_types import installed_message
from oddic_ros.nodes.common.runtime import FleetNode
from oddic_ros.nodes.common.shared_subscription import data_of
from oddic_ros.nodes.common.typed_topic import LOOK_PERIOD, TypedTopic
from oddic_ros.protocol.message_fields import numbers_in
from oddic_ros.protocol.messages import Fault
from oddic_ros.protocol.readings import Readings
from oddic_ros.protocol.wire import READING, STATE_TYPE
from oddic_ros.settings import show

_NUMBER_TYPE = "std_msgs/msg/Float64"
_SECONDS_A_FAULT_IS_SHOWN = 5.0


class ReadingSubscriber(TypedTopic):
    """Reads numbers that are published as such."""

    messages = MappingProxyType({STATE_TYPE: Float64MultiArray, _NUMBER_TYPE: Float64})
    # What is wrong with the settings, and will not pass by itself.
    mistake: str | None = None

    def __init__(
        self,
        node: FleetNode,
        readings: Readings,
        now: Callable[[], float],
        on_first: Callable[[], None],
        waits: bool,
    ) -> None:
        """`waits` says that the robot does not start from `initial`."""
        self._readings, self._now, self._on_first = readings, now, on_first
        self._waits = waits
        self._last_message, self._may_replay = b"", False
        self._last_fault: tuple[float, str] | None = None
        super().__init__(node, readings.tracking.topic or READING, depth=10)
        self.guess_if_unseen()
        node.every(LOOK_PERIOD, self.look)

    def may_be_latched(self, _kind: str, /) -> bool:
        return True

    def on_message(self, raw: bytes) -> None:
        is_replay = self._may_replay and raw == self._last_message
        self._may_replay, self._last_message = False, raw
        if is_replay:
            return
        data = self._numbers_in(raw)
        if (fault := self._readings.offer(data, self._now())) is Fault.WRONG_LENGTH:
            wanted = self._readings.dimension
            self._last_fault = (
                self._now(),
                f"dropped a reading of {len(data)} numbers, not {wanted}",
            )
        elif fault:
            self._last_fault = self._now(), "dropped a reading that is NaN, infinite or too large"
        elif self._readings.received == 1:
            self._on_first()

    def report(self) -> tuple[str | None, dict[str, object]]:
        """What is wrong, if anything, and the counts."""
        readings = self._readings
        stand_in = "scenario" if readings.script else "initial"
        return self._trouble(), {
            "source": "topic" if readings.received else stand_in,
            "latest": show(readings.taken) if readings.taken else "none",
            "received": readings.received,
            "dropped": readings.went_stale + readings.dropped.total(),
            "dropped.stale": readings.went_stale,
            "dropped.not_finite": readings.dropped[Fault.BAD_VALUE],
            "dropped.wrong_length": readings.dropped[Fault.WRONG_LENGTH],
            "rounds_without": readings.rounds_without,
        }

    def _numbers_in(self, raw: bytes) -> Sequence[float]:
        return data_of(raw, self.messages[self.kind])

    def _trouble(self) -> str | None:
        readings = self._readings
        if self.mistake:
            return self.mistake
        if self._last_fault and self._now() < self._last_fault[0] + _SECONDS_A_FAULT_IS_SHOWN:
            return self._last_fault[1]
        if readings.taken is None and not readings.went_stale:
            return "the scenario gives no reading here, so the robot only relays"
        if readings.taken is None:
            return (
                f"the reading is stale, so the robot only relays: {self.problem}. If the sensor "
                f"takes over {readings.tracking.timeout:g} s, raise tracking.timeout"
            )
        if not (readings.received or readings.script):
            meanwhile = "" if self._waits else ", so initial stands in"
            return f"no reading yet{meanwhile}: {self.problem}"
        return None

    def _subscribe(self) -> Any:
        # A latched reading comes again to each new subscription, and is no fresher for that.
        self._may_replay = True
        return super()._subscribe()


class FieldSubscriber(ReadingSubscriber):
    """Reads fields of whichever installed type the topic carries."""

    def guess_if_unseen(self) -> None:
        """Among all the types that there are, a guess would almost surely be wrong."""

    def message_class(self, kind: str) -> Any:
        return installed_message(kind)

    def why_unreadable(self, kind: str) -> str:
        return printable(
            f"{self.name} is a {kind}, which is not installed here; install the package "
            f"{kind.partition('/')[0]}, or source its workspace"
        )

    def look(self) -> None:
        was_unreadable = self.is_unreadable
        super().look()
        if self.is_unreadable:
            self._readings.note_broken_sensor(self._now())
        if self.is_unreadable or was_unreadable:
            self.mistake = self.problem if self.is_unreadable else None

    def _numbers_in(self, raw: bytes) -> Sequence[float]:
        try:
            message = deserialize_message(raw, self.message_class(self.kind))
            numbers = numbers_in(message, self._readings.tracking.field)
        except BadInputError as error:
            self.mistake = f"tracking.field: on {self.name}, {error}"
            return ()
        except (RuntimeError, MemoryError, ValueError):
            return ()
        self.mistake = None
        if len(numbers) != (wanted := self._readings.dimension):
            self.mistake = (
                f"tracking.field: {self.name} gives {len(numbers)} numbers, not {wanted}; list one "
                "field for each coordinate, or give `initial` as many"
            )
        return numbers
