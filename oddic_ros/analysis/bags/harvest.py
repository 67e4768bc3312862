"""Gathers what a fleet's own topics said from bags. No other topic is decoded."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from rosbags.typesys import Stores, get_typestore

from oddic_ros.arrays import Floats
from oddic_ros.bags.storage import Sink, StorageFile, storage_files, unpacked
from oddic_ros.motion import topic_names
from oddic_ros.motion.geometry import Reading
from oddic_ros.motion.status import STATUS_TYPE, DriverStatus, parse_status
from oddic_ros.motion.wire import POSE_TYPES, read_pose
from oddic_ros.protocol.convoy.plan import PLAN_WIDTH, Plan
from oddic_ros.protocol.messages import is_sound
from oddic_ros.protocol.wire import (
    CONVOY,
    PROPOSAL,
    SCENARIO,
    SCENARIO_TYPE,
    STAGES,
    STATE_TYPE,
    plain_data,
)
from oddic_ros.record.checks.claims import MOST_PLANS
from oddic_ros.text import MAX_FILE_BYTES

_MESSAGES_BETWEEN_REPORTS = 10_000
_TRAILERS = {STAGES: 0, CONVOY: PLAN_WIDTH}


class StateLog:
    """One topic's messages. For each length of `data`: rows of its numbers and then the time."""

    def __init__(self, trailer: int = 0) -> None:
        """The last `trailer` numbers of each are a vote."""
        self.votes: set[Plan] = set()
        self.trailer = trailer
        self.by_length: dict[int, array[float]] = defaultdict(lambda: array("d"))

    def add(self, nanoseconds: int, raw: bytes) -> None:
        data = plain_data(raw) or _any_data(raw)
        if self.trailer:
            data, vote = data[: -self.trailer], data[-self.trailer :]
            if data and any(vote) and is_sound(vote) and len(self.votes) <= MOST_PLANS:
                self.votes.add(Plan(*vote))
        rows = self.by_length[len(data)]
        rows.extend(data)
        rows.append(nanoseconds / 1e9)

    def rows(self, length: int) -> Floats:
        return np.array(self.by_length.get(length, ()), dtype=float).reshape(-1, length + 1)

    def count(self, length: int) -> int:
        return len(self.by_length.get(length, ())) // (length + 1)


class PoseLog:
    def __init__(self, kind: str) -> None:
        self.kind = kind
        self._received: list[tuple[float, Reading]] = []

    def add(self, nanoseconds: int, raw: bytes) -> None:
        if reading := read_pose(self.kind, unpacked(raw)):
            self._received.append((nanoseconds / 1e9, reading))

    def messages(self) -> list[tuple[float, Reading]]:
        """With the time of receipt. One for each stamp, as several bags may hold a message."""
        if not any(reading.time for _, reading in self._received):
            return [(time, reading._replace(time=time)) for time, reading in self._received]
        return list({reading.time: (time, reading) for time, reading in self._received}.values())


class StatusLog:
    def __init__(self) -> None:
        self.received: list[tuple[float, DriverStatus]] = []

    def add(self, nanoseconds: int, raw: bytes) -> None:
        with suppress(Exception):  # as for a damaged state, below
            if status := parse_status(typestore().deserialize_cdr(unpacked(raw), STATUS_TYPE).data):
                self.received.append((nanoseconds / 1e9, status))


class ScenarioLog:
    def __init__(self) -> None:
        # Two are enough to show that they differ.
        self.texts: set[str] = set()

    def add(self, _nanoseconds: int, raw: bytes) -> None:
        with suppress(Exception):  # as for a damaged state, below
            text = typestore().deserialize_cdr(unpacked(raw, MAX_FILE_BYTES), SCENARIO_TYPE).data
            # Another program's topic may have the same name.
            if text.startswith("version:") and len(self.texts) < 2:
                self.texts.add(text[:MAX_FILE_BYTES])


@dataclass
class Harvest:
    # What each robot's state topic is called, within its namespace.
    state_topic: str = "state"
    topics: dict[str, str] = field(default_factory=dict)
    states: dict[str, StateLog] = field(default_factory=dict)
    stages: dict[str, StateLog] = field(default_factory=dict)
    poses: dict[str, PoseLog] = field(default_factory=dict)
    drivers: dict[str, StatusLog] = field(default_factory=dict)
    proposals: dict[str, StateLog] = field(default_factory=dict)
    scenarios: dict[str, ScenarioLog] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def choose(self, topic: str, kind: str) -> Sink | None:
        self.topics[topic], name = kind, topic.rpartition("/")[2]
        if kind == STATE_TYPE and f"/{topic}".endswith(f"/{self.state_topic}"):
            return self.states.setdefault(topic, StateLog()).add
        if kind == STATE_TYPE and name in _TRAILERS:
            trailer = _TRAILERS[name]
            return self.stages.setdefault(topic, StateLog(trailer)).add
        if kind == STATUS_TYPE and name == topic_names.STATUS:
            return self.drivers.setdefault(topic, StatusLog()).add
        if (kind, name) == (STATE_TYPE, PROPOSAL):
            return self.proposals.setdefault(topic, StateLog()).add
        if (kind, name) == (SCENARIO_TYPE, SCENARIO):
            return self.scenarios.setdefault(topic, ScenarioLog()).add
        if kind not in POSE_TYPES:
            return None
        log = self.poses.setdefault(topic, PoseLog(kind))
        return log.add if log.kind == kind else None


def harvest(
    bags: Sequence[Path], progress: Callable[[int, int | None], None], state_topic: str = "state"
) -> Harvest:
    found, read = Harvest(state_topic), 0
    paths = storage_files(bags, found.notes)
    for path in paths:
        file = StorageFile(path, found.notes)
        for sink, time, raw in file.messages(found.choose):
            sink(time, raw)
            read += 1
            if read % _MESSAGES_BETWEEN_REPORTS == 0:
                progress(read, file.expected if len(paths) == 1 else None)
    return found


@cache
def typestore() -> Any:
    """Humble's bags hold no definitions, and these messages are the same in every release."""
    return get_typestore(Stores.ROS2_JAZZY)


def _any_data(raw: bytes) -> Sequence[float]:
    raw = unpacked(raw)
    # The library asserts, indexes and unpacks its way through a damaged message.
    with suppress(Exception):
        return plain_data(raw) or typestore().deserialize_cdr(raw, STATE_TYPE).data.tolist()
    return ()
