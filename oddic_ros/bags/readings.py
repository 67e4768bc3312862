"""The numbers in a field of a bag's sensor topics, with the times at which they came."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from oddic_ros.arrays import Floats
from oddic_ros.bags.decoding import decoder
from oddic_ros.bags.storage import Sink, StorageFile, storage_files
from oddic_ros.errors import BadInputError
from oddic_ros.protocol.message_fields import numbers_in

# If this many of a topic's first messages lack the field, the rest are not tried.
_MOST_TRIES = 100


class TopicReadings:
    def __init__(self, fields: Sequence[str] | None) -> None:
        self.count = 0
        # Why the first message that gave nothing did so.
        self.problem = ""
        # For each number of numbers: rows of the time in seconds, and then those.
        self.by_length: dict[int, array[float]] = defaultdict(lambda: array("d"))
        self._fields = fields

    def sink(self, kind: str, definition: str) -> Sink | None:
        try:
            decode = decoder(kind, definition)
        except BadInputError as error:
            self.problem = str(error)
            return None

        def add(nanoseconds: int, raw: bytes) -> None:
            self.count += 1
            if self.count > _MOST_TRIES and not self.by_length:
                return
            try:
                if numbers := numbers_in(decode(raw), self._fields):
                    self.by_length[len(numbers)].extend((nanoseconds / 1e9, *numbers))
            except BadInputError as error:
                self.problem = self.problem or str(error)
            # The library asserts, indexes and unpacks its way through a damaged message.
            except Exception:
                self.problem = self.problem or f"a message is damaged, or is not a {kind}"

        return add

    def rows(self, length: int) -> Floats:
        return np.array(self.by_length.get(length, ()), dtype=float).reshape(-1, length + 1)


@dataclass
class BagReadings:
    # Every topic in the bag, and its type.
    types: dict[str, str] = field(default_factory=dict)
    topics: dict[str, TopicReadings] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def read_bag(
    bag: Path, is_wanted: Callable[[str], bool], fields: Sequence[str] | None
) -> BagReadings:
    found = BagReadings()

    def choose(topic: str, kind: str) -> Sink | None:
        found.types[topic] = kind
        if not is_wanted(topic):
            return None
        readings = found.topics.setdefault(topic, TopicReadings(fields))
        return readings.sink(kind, file.definitions.get(kind, ""))

    for path in storage_files([bag], found.notes):
        file = StorageFile(path, found.notes)
        for sink, time, raw in file.messages(choose):
            sink(time, raw)
    return found
