"""A `signal` that was recorded: from its keys to a table for each robot, and an account."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from oddic_ros.consensus.stages import Tracking
from oddic_ros.errors import BadInputError
from oddic_ros.protocol.wire import READING
from oddic_ros.scenario.attachment import Attach
from oddic_ros.scenario.entry import Entry
from oddic_ros.scenario.logs.account import account_of
from oddic_ros.scenario.logs.bag import ANY_ROBOT, is_bag, read_sensors
from oddic_ros.scenario.logs.keys import NONE, Choice, Keys, read_keys
from oddic_ros.scenario.logs.log import read_log
from oddic_ros.scenario.logs.samples import EVERYONE, Fleet, Recording, tables_of
from oddic_ros.scenario.rows import as_table
from oddic_ros.scenario.signals import Table
from oddic_ros.settings import Settings, require_topic_name, setting
from oddic_ros.tabular.account import Account


class BagKeys(Settings):
    topic: str | None = setting("In each robot's namespace, unless it is absolute.", None)
    field: tuple[str, ...] | None = setting("What to read of each message.", None, broadcast=True)

    def _check(self) -> None:
        if self.topic and self.topic.startswith("/"):
            require_topic_name("topic", self.topic.replace(f"/{ANY_ROBOT}/", "/", 1))
        else:
            require_topic_name("topic", self.topic)


class Recorded(NamedTuple):
    # For EVERYONE, or else for each robot.
    tables: Mapping[str, Table]
    account: Account


def is_recorded(signal: Entry) -> bool:
    return bool(signal.keywords().keys() & {"file", "bag"})


def read_recorded(signal: Entry, tracking: Tracking, fleet: Fleet, attach: Attach) -> Recorded:
    """The `topic` and `field` of live sensors serve for a bag that has none of its own."""
    given = signal.keywords()
    name = "bag" if "bag" in given else "file"
    if isinstance(given[name].content, list):
        chosen = read_keys(signal, fleet.robots)
        chosen = _of_an_array(given[name], fleet) if chosen == Keys() else chosen
        return _from_rows(Path(given[name].path), chosen, fleet, as_table(given[name]))
    attachment = attach(given[name].text())
    if name == "file" and not attachment.read(is_bag):
        return attachment.read(_from_log, read_keys(signal, fleet.robots), fleet)
    keys = signal.settings(BagKeys, beside=[name])
    topic = keys.topic or tracking.topic or READING
    return attachment.read(_from_bag, topic, keys.field or tracking.field, fleet)


def _from_log(path: Path, keys: Keys, fleet: Fleet) -> Recorded:
    return _by_round(path, read_log(path, keys, fleet), fleet)


def _of_an_array(rows: Entry, fleet: Fleet) -> Keys:
    """Bare numbers have a row for each round, and one column or a column for each robot."""
    first = as_table(replace(rows, content=rows.items()[:1])).partition("\n")[0].split(",")
    is_bare = all(re.fullmatch(r"[-+.\de]+|nan", cell) for cell in first)
    if not is_bare or len(first) not in (1, len(fleet.robots)) or (fleet.dimension or 1) > 1:
        return Keys()
    columns = tuple(f"column {number + 1}" for number in range(len(first)))
    return Keys(time=((EVERYONE, (NONE,)),), columns=Choice(columns))


@lru_cache(maxsize=2)
def _from_rows(name: Path, keys: Keys, fleet: Fleet, text: str) -> Recorded:
    """A study reads the same rows for every seed."""
    return _by_round(name, read_log(name, keys, fleet, text), fleet)


def _from_bag(path: Path, topic: str, fields: tuple[str, ...] | None, fleet: Fleet) -> Recorded:
    return _by_round(path, read_sensors(path, topic, fields, fleet), fleet)


def _by_round(path: Path, recording: Recording, fleet: Fleet) -> Recorded:
    try:
        tables = tables_of(recording, fleet)
    except BadInputError as error:
        raise BadInputError(f"{path}: {error}") from None
    return Recorded(tables, account_of(path, recording, fleet))
