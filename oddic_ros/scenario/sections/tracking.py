"""Reads the `tracking` section."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import median
from typing import Any, NamedTuple

import numpy as np

from oddic_ros import draws
from oddic_ros.consensus.stages import Tracking
from oddic_ros.errors import SettingError, counted
from oddic_ros.protocol.timing import Timing
from oddic_ros.scenario.attachment import Attach
from oddic_ros.scenario.entry import Entry
from oddic_ros.scenario.logs.samples import EVERYONE, Fleet
from oddic_ros.scenario.logs.signal import is_recorded, read_recorded
from oddic_ros.scenario.sections.initial import limit_size
from oddic_ros.scenario.sections.robots import by_robot
from oddic_ros.scenario.sensors import NOISE, Errors, Sensing, Sensor
from oddic_ros.scenario.signals import SIGNALS, Constant, Signal, Table
from oddic_ros.scenario.tree import spelt_out_signal
from oddic_ros.settings import LAST_ROUND, Settings, Vector, describe, setting
from oddic_ros.tabular.account import Account

_MOST_STAGE_VALUES = 10_000_000
_ONE_NUMBER = re.compile(r"(\.[xyzw]|\])$")


class EverySensor(Settings):
    bias_spread: Vector = setting(
        "The standard deviation of a bias drawn for each robot.", (0.0,), broadcast=True, at_least=0
    )
    noise: Vector = setting(NOISE, (0.0,), broadcast=True, at_least=0)


_OF_SENSORS = ("signal", "sensors", *describe(EverySensor))


class Tracked(NamedTuple):
    """What the section gives the scenario."""

    tracking: Tracking | None
    initial: Mapping[str, Vector]
    sensing: Sensing | None = None
    account: Account = Account()
    # Then only live sensors give values, and those in `initial` are zeros that hold their place.
    awaits_sensors: bool = False


def names_readings(entry: Entry) -> bool:
    """Then `initial` may be left out."""
    given = entry.keywords() if isinstance(entry.content, dict) else {}
    return bool(given.keys() & {"signal", "topic", "field"})


def read_tracking(
    entry: Entry,
    robots: Sequence[str],
    initial: Mapping[str, Vector],
    timing: Timing,
    seed: int,
    attach: Attach,
) -> Tracked:
    """If `initial` is empty the section must name the readings."""
    if isinstance(entry.content, str) and not entry.content.isdecimal():
        entry.fail("write a lag in rounds, as in `tracking: {lag: 12}`")
    entry = entry.spelt_out("lag")
    tracking = entry.settings(Tracking, beside=_OF_SENSORS)
    written = spelt_out_signal(entry.section("signal"))
    dimension = len(initial[robots[0]]) if initial else None
    fields = len(tracking.field or ())
    shared: Signal | None = None
    own: Mapping[str, Signal] = {}
    account = Account()
    if is_recorded(written):
        fleet = Fleet(tuple(robots), dimension, timing.period, tracking.timeout, timing.rounds)
        tables, account = read_recorded(written, tracking, fleet, attach)
        shared, own = tables.get(EVERYONE), tables
        dimension = next(iter(tables.values())).dimension
    elif written.content is not None:
        shared = _read_signal(
            written, dimension := dimension or max(_dimension_of(written), fields)
        )
    else:
        own = {name: Constant(value=value) for name, value in initial.items()}
    dimension = dimension or fields or 1
    _check_size(entry, tracking, len(robots), dimension)
    described = [each for key, each in entry.keywords().items() if key in _OF_SENSORS]
    _check_fields(entry, tracking, dimension, is_described=bool(described))
    if not described:
        zeros = dict.fromkeys(robots, (0.0,) * dimension)
        return Tracked(tracking, initial or zeros, awaits_sensors=not initial)
    if not (shared or own):
        described[0].fail("describes simulated sensors; add a `signal` for them to measure")

    every = entry.settings(
        EverySensor, beside=[*describe(Tracking), *_OF_SENSORS], dimension=dimension
    )
    biases = draws.stream(seed, "biases").normal(size=(len(robots), len(every.noise)))
    listed, sensors = by_robot(entry.section("sensors"), robots, every=False), {}
    singled_out = []
    for name, bias in zip(robots, (biases * every.bias_spread + 0.0).tolist(), strict=True):
        own_seed = draws.derived_seed(seed, f"sensor {name}")
        defaults = {"bias": tuple(bias), "noise": every.noise, "seed": own_seed}
        item = listed.get(name, Entry(None, entry.origin, entry.line, entry.path))
        sensors[name] = read_sensor(item, len(bias), own.get(name, shared), defaults)
        errors, has_own_signal = sensors[name].errors, shared and sensors[name].signal != shared
        if has_own_signal or (errors.bias, errors.noise) != (tuple(bias), every.noise):
            singled_out.append(name)
    if not initial:
        initial = _first_readings(entry, sensors)
        shared = shared and _from_round_0(shared)
        sensors = {
            n: Sensor(_from_round_0(each.signal), each.errors) for n, each in sensors.items()
        }
    usual = {key: value for key, value in every.as_data().items() if any(value)}
    # If each has errors of its own, none stands out.
    few = tuple(singled_out) if len(singled_out) < len(robots) else ()
    return Tracked(tracking, initial, Sensing(sensors, shared, usual, few), account)


def read_sensor(
    entry: Entry,
    dimension: int,
    signal: Signal | None = None,
    defaults: Mapping[str, Any] | None = None,
) -> Sensor:
    """`signal` serves if the entry has none of its own."""
    errors = entry.settings(Errors, beside=["signal"], defaults=defaults, dimension=dimension)
    if signal is None or "signal" in entry.keywords():
        signal = _read_signal(entry.section("signal").spelt_out("type"), dimension)
    return Sensor(signal, errors)


def _read_signal(entry: Entry, dimension: int) -> Signal:
    kind = SIGNALS[entry.type_among(SIGNALS, ["file", "bag", "rows"]).word(SIGNALS)]
    if kind is not Table:
        return entry.settings(kind, beside=["type"], dimension=dimension)
    entry.keywords(["type", "rows"])
    rounds, values = [-1], []
    for row in entry.section("rows").items():
        first, *value = row.items(at_least=1)
        if not rounds[-1] < first.integer() <= LAST_ROUND or len(value) not in (0, dimension):
            row.fail(f"write a later round from 0 up, and then {dimension} number(s) or none")
        rounds.append(first.integer())
        values.append(tuple(each.number() for each in value))
    return Table(dimension=dimension, rounds=tuple(rounds[1:]), values=tuple(values))


def _dimension_of(signal: Entry) -> int:
    given = signal.keywords()
    if "rows" in given:
        return max([1, *(len(row.items()) - 1 for row in given["rows"].items())])
    return max(
        [1, *(len(each.content) for each in given.values() if isinstance(each.content, list))]
    )


def _from_round_0(signal: Signal) -> Signal:
    """Only an `initial` that is written stands in until a table begins."""
    if not (isinstance(signal, Table) and signal.begins):
        return signal
    return replace(signal, rounds=(0, *signal.rounds), values=((), *signal.values))


def _first_readings(entry: Entry, sensors: Mapping[str, Sensor]) -> dict[str, Vector]:
    """A robot that never has one needs an initial value all the same, should it lie."""
    firsts = {name: sensor.first_reading() for name, sensor in sensors.items()}
    if not (known := [value for value in firsts.values() if value]):
        entry.section("signal").fail("has no value at all; give it one")
    middle = tuple(median(column) for column in np.transpose(known).tolist())
    return {name: value or middle for name, value in firsts.items()}


def _check_fields(entry: Entry, tracking: Tracking, dimension: int, *, is_described: bool) -> None:
    """A lone field may be a whole vector. So may any, if a signal shows how many numbers come."""
    fields = tracking.field or ()
    are_numbers = len(fields) > 1 or any(map(_ONE_NUMBER.search, fields))
    if len(fields) > dimension or (len(fields) < dimension and are_numbers and not is_described):
        entry.section("field").fail(
            f"names {counted(len(fields), 'field')}, but initial or the signal has "
            f"{counted(dimension, 'coordinate')}; list a field for each, or remove initial"
        )


def _check_size(entry: Entry, tracking: Tracking, robots: int, dimension: int) -> None:
    limit_size(entry, robots, dimension)
    with entry.blamed():
        tracking.require_dimension(dimension)
        if (values := robots * (tracking.lag + 1) * dimension) > _MOST_STAGE_VALUES:
            raise SettingError(
                "lag",
                f"the fleet would hold {values:,} values, more than the limit of "
                f"{_MOST_STAGE_VALUES:,}; use a shorter lag",
            )
