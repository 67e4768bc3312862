"""How a run on wheels ended: who arrived, who was halted or never seen, and how close they came."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from oddic_ros.errors import listing
from oddic_ros.motion.settings import IN_THE_SLOT
from oddic_ros.record.halts import Halts, by_reason
from oddic_ros.record.paths import Paths
from oddic_ros.record.verdict import Check, Verdict
from oddic_ros.scenario.motion import Motion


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
    # The least metres between a body and an obstacle, which are below zero after contact.
    obstacle_clearance: float | None
    # For each robot whose claimed pose was refuted, the robots whose scans did so.
    disbelieved: Mapping[str, tuple[str, ...]]

    def as_data(self) -> dict[str, Any]:
        return dict(vars(self))

    def remarks(self) -> list[str]:
        doubts = [f"{name} (by {listing(others)})" for name, others in self.disbelieved.items()]
        return [
            *by_reason("Halted", self.halted),
            *by_reason("Halted for a time", self.halted_earlier),
            *([f"Seen not to be where it claimed: {listing(doubts)}."] if doubts else []),
        ]


def judge_arrival(
    paths: Paths, halts: Halts, motion: Motion | None, verdict: Verdict
) -> tuple[Arrival, Check]:
    """The slots are about the verdict's value. It has a check of its own if there is a route."""
    ends = {name: complex(*rows[-1, 1:3]) for name, rows in paths.tracks().items()}
    expected = [name for name in paths.robots if name not in paths.marked] if motion else []
    errors, astray = {}, []
    for name in expected:
        if motion and verdict.value and name in ends:
            errors[name] = abs(ends[name] - complex(*verdict.value) - motion.offsets[name])
            crowding = motion.parking_radius(name)
            leeway = crowding + motion.driving.keep_apart if crowding else IN_THE_SLOT
            astray += [name] if errors[name] > leeway or name in halts.lost else []
    unseen = [name for name in expected if name not in ends or name in halts.unlocated]
    route = next((check for check in verdict.checks if check.name == "arrived"), None)
    is_short = not verdict.value or (route is not None and route.result == "failed")
    not_arrived = [n for n in expected if is_short or n in astray or n not in ends]
    closest, error = paths.closest_approach, max(errors.values(), default=None)
    nearest = paths.nearest_obstacle.metres
    arrival = Arrival(
        arrived=not not_arrived if motion else None,
        not_arrived=tuple(not_arrived),
        formation_error=error,
        closest_approach=closest if closest < math.inf else None,
        too_close=paths.closest_pair if motion and closest < motion.driving.separation else (),
        never_located=tuple(name for name in paths.robots if name not in ends),
        halted={name: halts.now[name] for name in paths.robots if name in halts.now},
        halted_earlier={
            name: halts.ever[name]
            for name in paths.robots
            if name in halts.ever and name not in halts.now
        },
        obstacle_clearance=nearest - motion.driving.body_radius
        if motion and nearest < math.inf
        else None,
        disbelieved=_disbelieved(paths, halts),
    )
    if not motion:
        return arrival, Check("arrived", "unknown", "Only the scenario says where the slots are.")
    if not verdict.value:
        sentence = f"Did not arrive: {listing(expected)}, who had no agreed point to make for."
        return arrival, Check("arrived", "failed", sentence)
    return arrival, _check(route, astray, unseen, error or 0.0)


def _disbelieved(paths: Paths, halts: Halts) -> dict[str, tuple[str, ...]]:
    """A disruptor's word against another robot counts for nothing."""
    witnesses = [name for name in paths.robots if name in halts.disbelieved.keys() - paths.marked]
    found = {
        name: tuple(w for w in witnesses if name in halts.disbelieved[w]) for name in paths.robots
    }
    return {name: others for name, others in found.items() if others}


def _check(route: Check | None, astray: list[str], unseen: list[str], error: float) -> Check:
    if route and route.result != "passed":
        slots = f"up to {error:.3f} m from" if astray else "in"
        where = "" if unseen else f", with the robots {slots} their slots"
        return route._replace(sentence=f"{route.sentence.rstrip('.')}{where}.")
    if astray:
        how_far = f"the furthest ended {error:.3f} m from its slot"
        return Check("arrived", "failed", f"Did not arrive: {listing(astray)}; {how_far}.")
    if unseen:
        return Check("arrived", "unknown", f"It is not known where {listing(unseen)} ended.")
    return Check("arrived", "passed", f"The robots arrived, within {error:.3f} m of their slots.")
