"""Logs for tests. Most hold the same readings: four robots, for six seconds."""

import re
from itertools import product
from pathlib import Path

import numpy as np
import yaml

from oddic_ros.api import BadInputError, load_scenario

# By second, and then by robot.
READINGS = np.round(20 + 0.5 * np.arange(6)[:, np.newaxis] + 0.1 * np.arange(4), 1)


def wide(headings, time=str, delimiter=",", cell="{}"):
    """`time` gives what comes before the readings in each second's row."""
    rows = ([time(t), *map(cell.format, row)] for t, row in enumerate(READINGS.tolist()))
    return "\n".join([headings, *map(delimiter.join, rows)]).lstrip("\n") + "\n"


def long(headings, row):
    """`row` is a format of the second t, the robot's number n or letter a, and its reading x."""
    rows = (
        row.format(t=t, n=i + 1, i=i, a="abcd"[i], x=x) for (t, i), x in np.ndenumerate(READINGS)
    )
    return "\n".join([headings, *rows]).lstrip("\n") + "\n"


def scenario_of(log, keys=None, tracking=None, **changes):
    """`log` is a path, or a file's text. A round takes a second."""
    if not isinstance(log, Path):
        Path("log.csv").write_text(log, encoding="utf-8")
    signal = {"file": str(log) if isinstance(log, Path) else "log.csv", **(keys or {})}
    fleet = {"robots": 4, "rounds": 5, "period": 1, "topology": "complete", **changes}
    return load_scenario({**fleet, "tracking": {"signal": signal, **(tracking or {})}})


def readings(scenario, rounds=range(6)):
    """By round and robot, and for a vector by coordinate."""
    found = scenario.readings(np.array(rounds))
    return found[..., 0] if scenario.dimension == 1 else found


def answers_to(error):
    """Each way to add one key for every question in the message."""
    questions = str(error).split(" Also, ")
    offered = [re.findall(r"`((?:time|robot|columns|topic): [^`]*)`", each) for each in questions]
    return [yaml.load("\n".join(keys), yaml.BaseLoader) for keys in product(*offered)]


def every_outcome(log, keys=None, **changes):
    """The scenarios that a user can reach by copying what is offered. Each offer must lead on,
    unless it says that rows of several robots are of one.
    """
    try:
        return [scenario_of(log, keys, **changes)]
    except BadInputError as error:
        further = [{**(keys or {}), **each} for each in answers_to(error)]
        if "second reading for round" in str(error) and not further:
            return []
        if not further or keys in further:
            raise
        return [found for each in further for found in every_outcome(log, each, **changes)]
