"""How a run on wheels ended: who arrived, who was halted or never seen, and how close they came."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from oddic_ros.errors import listing
from oddic_ros.motion.settings import IN_THE_SLOT
from oddic_ros.motion.status import ALARMING, DriverStatus, Halt
from oddic_ros.record.paths import Paths
from oddic_ros.scenario.motion import Motion
from oddic_ros.settings import Vector

SECONDS_UNTIL_SILENT = 3.0
_MOST_REASONS = 4
# Other halts are waits, which must not hide one of these in the verdict.
_GRAVITY = {Halt.HELD: 1, Halt.STALLED: 1, **dict.fromkeys(ALARMING, 2)}


class Halts:
    """Why each driver last held its robot, and the gravest thing that ever did."""

    def __init__(self) -> None:
        self.now: dict[str, str] = {}
        self.ever: dict[str, str] = {}
        # The robots whose drivers do not believe their own poses.
        self.lost: set[str] = set()
        self._have_driven: set[str] = set()
        self._gravest: dict[str, int] = {}

    def note(self, robot: str, status: DriverStatus) -> None:
        if status.has_ended:
            return
        if status.halt is Halt.WRONG_POSE:
            self.lost.add(robot)
        elif status.is_located:
            self.lost.discard(robot)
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
        self._remember(robot, gravity=1)

    def _remember(self, robot: str, gravity: int) -> None:
        if gravity > self._gravest.get(robot, -1):
            self.ever[robot], self._gravest[robot] = self.now[robot], gravity


@dataclass(frozen=True)
class Arrival:
    # None where there is no scenario to say where the slots are.
    arrived: bool | None
    not_arrived: tuple[str, ...]
    formation_error: float | None
    closest_approach: float | None
    too_close: tuple[str, ...]
    never_located: tuple[str, ...]
    halted: Mapping[str, str]
    halted_earlier: Mapping[str, str]

    @property
    def is_good(self) -> bool:
        troubles = (self.too_close, self.never_located, self.halted)
        return self.arrived is not False and not any(troubles)

    def as_data(self) -> dict[str, Any]:
        return dict(vars(self))

    def sentences(self) -> list[str]:
        found, error = [], self.formation_error
        if self.arrived:
            found.append(f"The robots arrived, within {error:.3f} m of their slots.")
        elif self.arrived is not None:
            how_far = "" if error is None else f" The furthest ended {error:.3f} m from its slot."
            found.append(f"Did not arrive: {listing(self.not_arrived)}.{how_far}")
        if self.too_close:
            pair, metres = " and ".join(self.too_close), self.closest_approach
            found.append(f"TOO CLOSE: {pair} came within {metres:.3f} m, inside the separation.")
        elif self.closest_approach is not None:
            found.append(f"The closest that two came was {self.closest_approach:.3f} m.")
        if self.never_located:
            found.append(f"Never located: {listing(self.never_located)}.")
        return [
            *found,
            *_by_reason("Halted", self.halted),
            *_by_reason("Halted for a time", self.halted_earlier),
        ]


def judge_arrival(
    paths: Paths, halts: Halts, motion: Motion | None, origin: Vector | None
) -> Arrival:
    """`origin` is the agreed point, if there is one."""
    ends = {name: complex(*rows[-1, 1:3]) for name, rows in paths.tracks().items()}
    expected = [name for name in paths.robots if name not in paths.marked] if motion else []
    errors, arrived = {}, set()
    for name in expected:
        if motion and origin and name in ends:
            errors[name] = abs(ends[name] - complex(*origin) - motion.offsets[name])
            crowding = motion.parking_radius(name)
            leeway = crowding + motion.driving.keep_apart if crowding else IN_THE_SLOT
            if errors[name] <= leeway:
                arrived.add(name)
    not_arrived = tuple(name for name in expected if name not in arrived - halts.lost)
    closest = paths.closest_approach
    return Arrival(
        arrived=not not_arrived if motion else None,
        not_arrived=not_arrived,
        formation_error=max(errors.values(), default=None),
        closest_approach=closest if closest < math.inf else None,
        too_close=paths.closest_pair if motion and closest < motion.driving.separation else (),
        never_located=tuple(name for name in paths.robots if name not in ends),
        halted={name: halts.now[name] for name in paths.robots if name in halts.now},
        halted_earlier={
            name: halts.ever[name]
            for name in paths.robots
            if name in halts.ever and name not in halts.now
        },
    )


def _by_reason(heading: str, reasons: Mapping[str, str]) -> list[str]:
    robots: dict[str, list[str]] = {}
    for name, reason in reasons.items():
        # The remedy is in the summary and the log.
        robots.setdefault(reason.partition(";")[0], []).append(name)
    groups = [f"{listing(names)} ({cause})" for cause, names in robots.items()]
    return [f"{heading}: {listing(groups, _MOST_REASONS)}."] if groups else []
