"""Lines harvested states up by round, by the same rules as the live monitor."""

import posixpath
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import compress
from typing import NamedTuple

import numpy as np

from oddic_ros.analysis.bags.harvest import Harvest, StateLog
from oddic_ros.analysis.bags.stages import Staged, are_sound, stage_logs, usual_format
from oddic_ros.arrays import Floats, Integers, Mask
from oddic_ros.consensus import metric
from oddic_ros.consensus.circle import Angles
from oddic_ros.consensus.stages import Stages
from oddic_ros.errors import BadInputError, listing
from oddic_ros.graphs.names import natural_order
from oddic_ros.protocol.message_format import MessageFormat
from oddic_ros.protocol.messages import MAX_ROUND
from oddic_ros.protocol.timing import ROUNDS_IN_STEP
from oddic_ros.protocol.wire import CONVOY, PROPOSAL, READING, STATE_TYPE
from oddic_ros.record.checks.claims import Votes
from oddic_ros.scenario.model import Scenario
from oddic_ros.settings import MAX_MAGNITUDE
from oddic_ros.simulation.block import Block


@dataclass(frozen=True)
class Recording:
    namespace: str
    robots: tuple[str, ...]
    block: Block
    # Where a robot gave a round a second value, as it does after a restart, that value; else NaN.
    second_values: Floats
    malformed: Mapping[str, int]
    notes: list[str]
    # A bag does not say which coordinates wrap, so a scenario or the user must.
    angles: Angles
    messages: MessageFormat
    # The fleet has stages, but the bag has only the last.
    has_only_outputs: bool
    votes: Votes
    # (rounds, robots): the states that are a value which was proposed to that robot, and those
    # that came just after it began again.
    proposed: Mask
    restarted: Mask
    # The robots on whose topic of proposals somebody published. A recorder can miss those.
    proposers: frozenset[str]


class _Series(NamedTuple):
    """One robot's sound messages, in the order of their arrival."""

    rounds: Integers
    values: Floats
    times: Floats


def line_up(found: Harvest, scenario: Scenario | None, namespace: str | None) -> Recording:
    notes = list(found.notes)
    inside = "/" if namespace is None else namespace.rstrip("/") + "/"
    logs, staged = {_home(t, found): log for t, log in found.states.items()}, stage_logs(found)
    dimensions = _dimensions(logs, staged, inside)
    if not dimensions:
        raise BadInputError(_nothing_to_analyse(found, inside))
    dimension, homes = Counter(dimensions.values()).most_common(1)[0][0], list(dimensions)
    if scenario:
        namespace = namespace or _namespace_of(scenario, homes)
        robots, dimension = scenario.robots, _checked_dimension(scenario, dimension)
    else:
        homes = [home for home in homes if dimensions[home] == dimension]
        homes = [home for home in homes if home in staged] or homes
        namespace = namespace or posixpath.commonpath([posixpath.dirname(home) for home in homes])
        names = (home.removeprefix(namespace).strip("/") or "/" for home in homes)
        robots = tuple(sorted(names, key=natural_order))
    homes = [posixpath.join(namespace, name) for name in robots]
    recorded = usual_format(staged, homes)
    if scenario:
        _check_format(scenario, recorded)
    messages = recorded or MessageFormat(dimension)
    chosen = {home: each.log for home, each in staged.items()} if recorded else logs
    own = [chosen.get(home, StateLog()) for home in homes]
    if strangers := [home for home in logs if home not in homes]:
        others = listing(posixpath.join(home, found.state_topic) for home in strangers)
        notes.append(f"Not part of this fleet, and ignored: {others}.")
    series = [_sound_part(log, messages.width + 1, messages.stages) for log in own]
    if not any(len(each.rounds) for each in series):
        raise BadInputError(_nothing_to_analyse(found, inside))
    rounds = _fleet_rounds(series, scenario, robots)
    malformed = {
        name: sum(map(log.count, log.by_length)) - int((each.rounds <= rounds[-1]).sum())
        for name, log, each in zip(robots, own, series, strict=True)
    }
    has_only_outputs = False
    if scenario and scenario.stages and not recorded:
        messages, has_only_outputs = scenario.message_format, True
        series = [
            each._replace(values=_as_last_stage(each.values, scenario.stages)) for each in series
        ]
    block, second_values = _fill(rounds, series, messages.width)
    angles = scenario.angles if scenario else ()
    return Recording(
        namespace,
        robots,
        block,
        second_values,
        malformed,
        notes,
        angles,
        messages,
        has_only_outputs,
        [log.votes for log in own],
        _proposed(found, homes, messages.values(block.states), angles) & (rounds > 0)[:, None],
        _restarted(block, series),
        frozenset(compress(robots, (f"{home}/{PROPOSAL}" in found.proposals for home in homes))),
    )


def _proposed(found: Harvest, homes: list[str], values: Floats, angles: Angles) -> Mask:
    is_proposed, dimension = np.zeros(values.shape[:2], dtype=bool), values.shape[2]
    for robot, home in enumerate(homes):
        if log := found.proposals.get(posixpath.join(home, PROPOSAL)):
            for value in np.unique(log.rows(dimension)[:, :-1], axis=0):
                is_proposed[:, robot] |= metric.distance(values[:, robot], value, angles) < 1e-12
    return is_proposed


def _restarted(block: Block, series: list[_Series]) -> Mask:
    """Between such a state and the one before it, the robot gave a much earlier round."""
    found = np.zeros(block.states.shape[:2], dtype=bool)
    for robot, each in enumerate(series):
        order = np.argsort(each.times, kind="stable")
        numbers = each.rounds[order]
        highest = np.maximum.accumulate(numbers)
        found[:, robot] = np.isin(block.rounds, highest[numbers < highest - ROUNDS_IN_STEP] + 1)
    return found


def _dimensions(
    logs: Mapping[str, StateLog], staged: Mapping[str, Staged], inside: str
) -> dict[str, int]:
    """For each namespace that holds a robot."""
    lengths = {home: _usual_length(log) for home, log in logs.items() if home.startswith(inside)}
    found = {home: length - 1 for home, length in lengths.items() if length}
    if _never_advance([_sound_part(logs[home], lengths[home]) for home in found]):
        found = {}
    return found | {
        home: each.messages.dimension for home, each in staged.items() if home.startswith(inside)
    }


def _check_format(scenario: Scenario, recorded: MessageFormat | None) -> None:
    if recorded and recorded.stages and recorded != scenario.message_format:
        key = "leaders" if recorded.topic == CONVOY else "tracking"
        raise BadInputError(
            f"{scenario.name}: the bag's {recorded.topic} topics are of a fleet with "
            f"`{key}: {{lag: {recorded.stages.lag}}}`; give the scenario of that run, or none"
        )
    if not recorded and scenario.stages and scenario.stages.dimension > scenario.dimension:
        raise BadInputError(
            f"{scenario.name}: the bag lacks the {CONVOY} topics, and so the formation's heading "
            "and shape; analyse it without the scenario"
        )


def _as_last_stage(outputs: Floats, stages: Stages) -> Floats:
    packed = stages.pack(np.full((len(outputs), *stages.shape), np.nan))
    stages.outputs(packed)[:] = outputs
    return packed


def _home(topic: str, found: Harvest) -> str:
    return posixpath.join("/", topic).removesuffix(f"/{found.state_topic}") or "/"


def _never_advance(series: list[_Series]) -> bool:
    """Then the first number is a coordinate that happens to be whole."""
    is_stuck = all(np.ptp(each.rounds) == 0 for each in series)
    return is_stuck and any(len(np.unique(each.values, axis=0)) > 2 for each in series)


def _sound_part(log: StateLog, length: int, stages: Stages | None = None) -> _Series:
    rows = log.rows(length)
    numbers, values = rows[:, 0], rows[:, 1:-1]
    sound = (numbers >= 0) & (numbers < MAX_ROUND) & (numbers == np.floor(numbers))
    sound &= are_sound(values, stages) if stages else (np.abs(values) <= MAX_MAGNITUDE).all(axis=1)
    return _Series(numbers[sound].astype(np.int64), values[sound], rows[sound, -1])


def _usual_length(log: StateLog) -> int:
    """The length of the topic's states, or 0 if it carries something else."""
    sound = {length: len(_sound_part(log, length).rounds) for length in log.by_length if length > 1}
    usual = max(sound, key=sound.__getitem__, default=0)
    return usual if usual and sound[usual] * 20 > sum(map(log.count, log.by_length)) else 0


def _fleet_rounds(
    series: list[_Series], scenario: Scenario | None, robots: tuple[str, ...]
) -> Integers:
    """The rounds that most robots reached, and those that follow at the usual stride."""
    every: Integers = np.unique(np.concatenate([each.rounds for each in series]))
    liars = scenario.disruptors if scenario else {}
    heard = [
        (name in liars, each) for name, each in zip(robots, series, strict=True) if len(each.rounds)
    ]
    trusted = [each for is_liar, each in heard if not is_liar] or [each for _, each in heard]
    highest = sorted(int(each.rounds.max()) for each in trusted)
    last = int(np.searchsorted(every, highest[(len(highest) - 1) // 2]))
    strides = np.concatenate([np.diff(np.unique(each.rounds)) for each in trusted])
    gaps = np.flatnonzero(np.diff(every[last:]) > (np.median(strides) if len(strides) else 1))
    return every[: last + gaps[0] + 1] if len(gaps) else every


def _fill(rounds: Integers, series: list[_Series], dimension: int) -> tuple[Block, Floats]:
    states = np.full((len(rounds), len(series), dimension), np.nan)
    second_values, times = states.copy(), np.full(states.shape[:2], np.nan)
    for robot, (numbers, values, seen_at) in enumerate(series):
        kept = numbers <= rounds[-1]
        rows, values = np.searchsorted(rounds, numbers[kept]), values[kept]
        _, first = np.unique(rows, return_index=True)
        states[rows[first], robot], times[rows[first], robot] = values[first], seen_at[kept][first]
        differs = ~np.isclose(values, states[rows, robot], 0, 0, equal_nan=True).all(axis=1)
        second_values[rows[differs], robot] = values[differs]
    return Block(rounds, states, times), second_values


def _namespace_of(scenario: Scenario, homes: list[str]) -> str:
    split = map(posixpath.split, homes)
    matches = Counter(parent for parent, name in split if name in scenario.initial).most_common()
    if not matches:
        raise BadInputError(
            f"{scenario.name}: none of its robots is in the bag, which has {listing(homes)}; "
            "give the scenario of that run, or none"
        )
    if len(best := [parent for parent, count in matches if count == matches[0][1]]) > 1:
        raise BadInputError(
            f"the bag holds several fleets; choose {listing(best)} with --namespace"
        )
    return best[0]


def _checked_dimension(scenario: Scenario, dimension: int) -> int:
    if dimension != scenario.dimension:
        raise BadInputError(
            f"{scenario.name}: its states have {scenario.dimension} coordinate(s) and the bag's "
            f"have {dimension}; give the scenario of that run, or none"
        )
    return dimension


def _nothing_to_analyse(found: Harvest, inside: str) -> str:
    wanted = f"a {STATE_TYPE} of [round, x0, ...] on {inside}<robot>/{found.state_topic}"
    return " ".join([f"{_why_nothing(found, inside)}. A state is {wanted}.", *found.notes])


def _why_nothing(found: Harvest, inside: str) -> str:
    for topic, log in found.states.items():
        length = max(log.by_length, key=log.count, default=0)
        if length and f"{_home(topic, found)}/".startswith(inside):
            firsts = listing(
                f"{x:g}" for x in log.by_length[length][: 3 * (length + 1) : length + 1]
            )
            if length == 1:
                return f"each message on {topic} is one number ({firsts}), so it has no round"
            return (
                f"the first number on {topic} is not a round: it is {firsts} and so on, where "
                "rounds are whole numbers that count up"
            )
    if not found.topics:
        return "the bag has no topics"
    topics = listing((f"{topic} ({kind})" for topic, kind in sorted(found.topics.items())), 200)
    arrays = (posixpath.basename(t) for t, kind in found.topics.items() if kind == STATE_TYPE)
    others = sorted(set(arrays) - {found.state_topic, "agreed", "convergence", PROPOSAL, READING})
    hint = f"; if {others[0]} holds the states, pass `--state-topic {others[0]}`" if others else ""
    return f"the bag has the topics {topics}, but none is a consensus state{hint}"
