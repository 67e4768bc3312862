"""What held each robot's wheels during a run, by the word of its driver."""

from collections.abc import Mapping

from oddic_ros.errors import listing
from oddic_ros.motion.status import ALARMING, DriverStatus, Halt

SECONDS_UNTIL_SILENT = 3.0
_MOST_REASONS = 4
# Other halts are waits, which must not hide one of these in the verdict.
_GRAVITY = {Halt.HELD: 1, Halt.BLOCKED: 1, Halt.STALLED: 1, **dict.fromkeys(ALARMING, 2)}


class Halts:
    """Why each driver last held its robot, and the gravest thing that ever did."""

    def __init__(self) -> None:
        self.now: dict[str, str] = {}
        self.ever: dict[str, str] = {}
        # The robots whose drivers do not believe their own poses.
        self.lost: set[str] = set()
        # Those, and the ones whose drivers have no pose now, or are silent.
        self.unlocated: set[str] = set()
        # For each robot, the peers whose claims its scan ever refuted.
        self.disbelieved: dict[str, set[str]] = {}
        self._have_driven: set[str] = set()
        self._gravest: dict[str, int] = {}

    def note(self, robot: str, status: DriverStatus) -> None:
        if status.has_ended:
            return
        if status.disbelieved:
            self.disbelieved.setdefault(robot, set()).update(status.disbelieved)
        if status.halt is Halt.WRONG_POSE:
            self.lost.add(robot)
        elif status.is_located:
            self.lost.discard(robot)
        if robot in self.lost or status.halt is Halt.NO_POSE:
            self.unlocated.add(robot)
        else:
            self.unlocated.discard(robot)
        if status.halt is None:
            self._have_driven.add(robot)
            self.now.pop(robot, None)
            return
        self.now[robot] = status.reason
        # Waiting for the others at the start is not worth a word.
        if robot in self._have_driven or status.halt in ALARMING:
            self._remember(robot, _GRAVITY.get(status.halt, 0))

    def note_silence(self, robot: str) -> None:
        self.now[robot] = "its driver fell silent; its process died, froze or was cut off"
        self.unlocated.add(robot)
        self._remember(robot, gravity=1)

    def _remember(self, robot: str, gravity: int) -> None:
        if gravity > self._gravest.get(robot, -1):
            self.ever[robot], self._gravest[robot] = self.now[robot], gravity


def by_reason(heading: str, reasons: Mapping[str, str]) -> list[str]:
    robots: dict[str, list[str]] = {}
    for name, reason in reasons.items():
        # The remedy is in the summary and the log.
        robots.setdefault(reason.partition(";")[0], []).append(name)
    groups = [f"{listing(names)} ({cause})" for cause, names in robots.items()]
    return [f"{heading}: {listing(groups, _MOST_REASONS)}."] if groups else []
