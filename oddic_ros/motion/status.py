"""What a driver tells its guard, the other drivers, the monitor and the operator, as JSON."""

import json
from enum import Enum
from typing import Any, NamedTuple

from oddic_ros.errors import printable
from oddic_ros.motion.geometry import Pose
from oddic_ros.motion.locator import Frames
from oddic_ros.motion.stops import Notice, Stop

STATUS_TYPE = "std_msgs/msg/String"
_LONGEST_MESSAGE = 4000
_LONGEST_TEXT = 400
_LONGEST_TOKEN = 40
_FURTHEST = 1e10


class Halt(Enum):
    """Why a robot may not move. Where several hold, the first is given."""

    EMERGENCY = "emergency"
    CLOCK = "clock"
    WRONG_POSE = "wrong_pose"
    NO_POSE = "no_pose"
    NO_BASE = "no_base"
    NO_GUARD = "no_guard"
    NO_SCAN = "no_scan"
    BLIND = "blind"
    NO_CONSENSUS = "no_consensus"
    LISTENING = "listening"
    HELD = "held"
    BLOCKED = "blocked"
    STALLED = "stalled"


# Every robot waits for the others at the start and the end of a run. These are never mere waiting.
ALARMING = (Halt.EMERGENCY, Halt.WRONG_POSE)


class Hindrance(NamedTuple):
    halt: Halt
    # The cause and the remedy.
    reason: str


class DriverStatus(NamedTuple):
    halt: Halt | None = None
    reason: str = ""
    # The last pose that was trusted, or else the best guess.
    pose: Pose | None = None
    is_located: bool = False
    frames: Frames = Frames()
    stops: tuple[Notice, ...] = ()
    # The operator's last order.
    order: str = ""
    cmd_vel_type: str = ""
    scenario: str = ""
    has_ended: bool = False
    # Under a radio that follows the poses: a 1 or a 0 for each peer.
    in_range: str = ""
    is_fleet_stopped: bool = False
    # The robot may be this many metres from its pose.
    doubt: float | None = None
    # That of its pose topic.
    frame_name: str = ""
    # The peers whose claims its scan has refuted.
    disbelieved: tuple[str, ...] = ()

    def as_text(self) -> str:
        return json.dumps(self._asdict(), default=lambda member: member.value)


def parse_status(text: str) -> DriverStatus | None:
    """None for garbage. Any robot may send anything."""
    try:
        data = json.loads(text[:_LONGEST_MESSAGE])
        words = ("reason", "order", "cmd_vel_type", "scenario")
        return DriverStatus(
            halt=None if data["halt"] is None else Halt(data["halt"]),
            pose=parse_pose(data["pose"]),
            is_located=data["is_located"] is True,
            frames=Frames(*map(parse_pose, data["frames"])),
            stops=tuple(_parse_notice(*each) for each in data.get("stops", ())),
            has_ended=data["has_ended"] is True,
            in_range=_plain(data.get("in_range", "")),
            is_fleet_stopped=data.get("is_fleet_stopped") is True,
            doubt=None if data.get("doubt") is None else _amount(data["doubt"]),
            frame_name=_plain(data.get("frame_name", "")),
            disbelieved=tuple(map(_plain, data.get("disbelieved", ()))),
            **{name: _plain(data[name]) for name in words},
        )
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
        return None


def parse_pose(numbers: Any) -> Pose | None:
    if numbers is None:
        return None
    x, y, yaw = map(float, numbers)
    if not abs(x) + abs(y) + abs(yaw) < _FURTHEST:
        raise ValueError("not a pose")
    return Pose(x, y, yaw)


def _parse_notice(stop: Any, token: Any, age: Any) -> Notice:
    return Notice(Stop(stop), "".join(_plain(token).split())[:_LONGEST_TOKEN], _amount(age))


def _amount(number: Any) -> float:
    if not 0 <= float(number) < _FURTHEST:
        raise ValueError("not an amount")
    return float(number)


def _plain(text: Any) -> Any:
    text = str(text)[:_LONGEST_TEXT]
    return text if text.isprintable() else printable(text)
