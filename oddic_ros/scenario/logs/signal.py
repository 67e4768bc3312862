"""A `signal` that was recorded: from its keys to a table for each robot, and an account."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from oddic_ros.errors import BadInputError
from oddic_ros.scenario.attachment import Attach
from oddic_ros.scenario.entry import Entry
from oddic_ros.scenario.logs.account import account_of
from oddic_ros.scenario.logs.keys import Keys, read_keys
from oddic_ros.scenario.logs.log import read_log
from oddic_ros.scenario.logs.samples import Fleet, Recording, tables_of
from oddic_ros.scenario.signals import Table
from oddic_ros.tabular.account import Account


class Recorded(NamedTuple):
    # For EVERYONE, or else for each robot.
    tables: Mapping[str, Table]
    account: Account


def read_recorded(signal: Entry, fleet: Fleet, attach: Attach) -> Recorded:
    keys = read_keys(signal, fleet.robots)
    return attach(signal.section("file").text()).read(_from_log, keys, fleet)


def _from_log(path: Path, keys: Keys, fleet: Fleet) -> Recorded:
    return _by_round(path, read_log(path, keys, fleet), fleet)


def _by_round(path: Path, recording: Recording, fleet: Fleet) -> Recorded:
    try:
        tables = tables_of(recording, fleet)
    except BadInputError as error:
        raise BadInputError(f"{path}: {error}") from None
    return Recorded(tables, account_of(path, recording, fleet))
