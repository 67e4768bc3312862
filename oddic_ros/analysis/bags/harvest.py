"""Gathers the states, stages, poses and drivers' statuses from bags. No other topic is decoded."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import zstandard
from rosbags.typesys import Stores, get_typestore

from oddic_ros.arrays import Floats
from oddic_ros.bags.storage import Sink, StorageFile, storage_files
from oddic_ros.motion import topic_names
from oddic_ros.motion.geometry import Reading
from oddic_ros.motion.status import STATUS_TYPE, DriverStatus, parse_status
from oddic_ros.motion.wire import POSE_TYPES, read_pose
from oddic_ros.protocol.convoy.plan import PLAN_WIDTH
from oddic_ros.protocol.wire import CONVOY, STAGES, STATE_TYPE, plain_data

_MESSAGES_BETWEEN_REPORTS = 10_000
_LARGEST_MESSAGE = 2**20
_TRAILERS = {STAGES: 0, CONVOY: PLAN_WIDTH}


class StateLog:
    """One topic's messages. For each length of `data`: rows of its numbers and then the time."""

    def __init__(self, trailer: int = 0) -> None:
        """The last `trailer` numbers of each are dropped."""
        self.trailer = trailer
        self.by_length: dict[int, array[float]] = defaultdict(lambda: array("d"))

    def add(self, nanoseconds: int, raw: bytes) -> None:
        data = (plain_data(raw) or _any_data(raw))[: -self.trailer or None]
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
        if reading := read_pose(self.kind, _unpacked(raw)):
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
            if status := parse_status(
                typestore().deserialize_cdr(_unpacked(raw), STATUS_TYPE).data
            ):
                self.received.append((nanoseconds / 1e9, status))


@dataclass
class Harvest:
    # What each robot's state topic is called, within its namespace.
    state_topic: str = "state"
    topics: dict[str, str] = field(default_factory=dict)
    states: dict[str, StateLog] = field(default_factory=dict)
    stages: dict[str, StateLog] = field(default_factory=dict)
    poses: dict[str, PoseLog] = field(default_factory=dict)
    drivers: dict[str, StatusLog] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def choose(self, topic: str, kind: str) -> Sink | None:
        self.topics[topic] = kind
        if kind == STATE_TYPE and f"/{topic}".endswith(f"/{self.state_topic}"):
            return self.states.setdefault(topic, StateLog()).add
        if kind == STATE_TYPE and topic.rpartition("/")[2] in _TRAILERS:
            trailer = _TRAILERS[topic.rpartition("/")[2]]
            return self.stages.setdefault(topic, StateLog(trailer)).add
        if kind == STATUS_TYPE and topic.rpartition("/")[2] == topic_names.STATUS:
            return self.drivers.setdefault(topic, StatusLog()).add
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
    raw = _unpacked(raw)
    # The library asserts, indexes and unpacks its way through a damaged message.
    with suppress(Exception):
        return plain_data(raw) or typestore().deserialize_cdr(raw, STATE_TYPE).data.tolist()
    return ()


def _unpacked(raw: bytes) -> bytes:
    """A bag may compress each message on its own."""
    if raw[:4] == zstandard.FRAME_HEADER:
        with suppress(zstandard.ZstdError):
            return zstandard.ZstdDecompressor().stream_reader(raw).read(_LARGEST_MESSAGE)
    return raw
