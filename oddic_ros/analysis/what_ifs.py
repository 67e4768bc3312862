"""What another rule would have done with a recorded run's starts and liars."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from oddic_ros.analysis.bags.recording import Recording
from oddic_ros.arrays import Floats
from oddic_ros.consensus import metric
from oddic_ros.consensus.liars.replay import Replay
from oddic_ros.consensus.stages import Stages
from oddic_ros.errors import BadInputError
from oddic_ros.motion.geometry import Pose
from oddic_ros.record.files import folder as files
from oddic_ros.record.files.names import WHAT_IFS
from oddic_ros.record.result import Result
from oddic_ros.runs.simulated import run
from oddic_ros.scenario.model import Scenario
from oddic_ros.scenario.sensors import Errors, Sensing, Sensor
from oddic_ros.scenario.signals import Table
from oddic_ros.simulation.block import Block, carried_forward
from oddic_ros.simulation.stream import stream

_MOST_ROUNDS_A_RECORDED_ONE = 20
_METRES_OFF_THE_ROUTE = 1e-3


def require_replayable(recording: Recording) -> None:
    if recording.has_only_outputs:
        raise BadInputError("--what-if: the bag lacks the stages topics, and so the readings")
    rounds = recording.block.rounds
    if (span := int(rounds[-1] - rounds[0]) + 1) > _MOST_ROUNDS_A_RECORDED_ONE * len(rounds):
        raise BadInputError(
            f"--what-if: the bag holds only {len(rounds):,} of {span:,} rounds, and a replay "
            f"needs one in {_MOST_ROUNDS_A_RECORDED_ONE}; leave it out"
        )


def replay_of(
    scenario: Scenario, block: Block, liars: Collection[str], first_poses: Mapping[str, Pose]
) -> tuple[Scenario, list[str]]:
    """The scenario with the recorded inputs, and its liars doing just what they did; and doubts."""
    if len(liars) == len(scenario.robots):
        liars = scenario.disruptors
    motion, messages, first = scenario.motion, scenario.message_format, int(block.rounds[0])
    rows, initial = _every_round(block), scenario.initial
    # A route begins in round 0 and on the start poses, and so does a drive that a radio follows.
    if scenario.leaders or scenario.radio_range:
        if motion and motion.is_measured:
            motion = replace(motion, poses={**motion.poses, **first_poses})
            initial = motion.initial_values()
        offset = 0
    else:
        outputs = carried_forward(messages.values(rows)[::-1])[-1]
        starts = np.where(np.isnan(outputs), list(initial.values()), outputs).tolist()
        initial = dict(zip(scenario.robots, map(tuple, starts), strict=True))
        motion, offset = None, first
    rows = np.concatenate([np.repeat(rows[:1], first - offset, axis=0), rows])
    replays = {}
    for column, name in enumerate(scenario.robots):
        if name in liars:
            is_silent = np.isnan(block.states[:, column, 0]) & bool(scenario.timing.forget_after)
            told = messages.unpack(rows[:, column])[..., : scenario.dimension]
            told = told if messages.stages else np.where(np.isnan(told), initial[name], told)
            silent = block.rounds[is_silent] - offset
            replays[name] = Replay.of(told, silent, start=max(first - offset, 1))
    stages = scenario.stages if scenario.tracking else None
    replay = replace(
        scenario,
        options=replace(scenario.options, stop_when_agreed=False),
        timing=replace(scenario.timing, rounds=len(rows) - 1),
        initial=initial,
        disruptors=replays,
        sensing=_recorded_sensing(scenario.robots, block, stages) if stages else None,
        motion=motion,
        network=None,
    )
    return replay, _other_routes(replay, block)


def _every_round(block: Block) -> Floats:
    """A robot keeps its last message through a gap, and has its first from the start."""
    states = carried_forward(carried_forward(block.states)[::-1])[::-1]
    return np.repeat(states, np.diff(block.rounds, append=block.rounds[-1] + 1), axis=0)


def _other_routes(replay: Scenario, block: Block) -> list[str]:
    """A bag does not hold the orders that leaders were given, but it shows where those led."""
    if not (replay.leaders and (stages := replay.stages)):
        return []
    leaders = np.isin(replay.robots, [n for n in replay.leaders.robots if n in replay.compliant])
    planned = np.concatenate([stages.readings(each.states) for each in stream(replay)])
    gaps = metric.distance(planned[block.rounds], stages.readings(block.states))[:, leaders]
    return [
        f"From round {number} the leaders left the scenario's route, as after an order or a stop. "
        "The what-ifs keep to it; add the order under leaders.orders to replay that."
        for number in block.rounds[(gaps > _METRES_OFF_THE_ROUTE).any(axis=1)][:1]
    ]


def _recorded_sensing(robots: Sequence[str], block: Block, stages: Stages) -> Sensing:
    exact = (0.0,) * stages.dimension
    sensors = {}
    for name, rows in zip(robots, block.states.swapaxes(0, 1), strict=True):
        is_seen = ~np.isnan(rows[:, 0])
        readings = stages.readings(rows[is_seen]).tolist()
        table = Table(
            dimension=stages.dimension,
            rounds=tuple((block.rounds[is_seen] - block.rounds[0]).tolist()),
            values=tuple(() if math.isnan(each[0]) else tuple(each) for each in readings),
        )
        sensors[name] = Sensor(table, Errors(bias=exact, noise=exact, seed=0))
    return Sensing(sensors)


def what_if(scenario: Scenario, folder: Path | None) -> Result:
    inner = folder and files.prepare_folder(folder / WHAT_IFS / scenario.rule.name, overwrite=True)
    return run(scenario, inner, is_shown=True)
