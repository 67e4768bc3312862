"""What another rule would have done with a recorded run's starts and liars."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from oddic_ros.analysis.bags.recording import Recording
from oddic_ros.consensus.liars.replay import Replay
from oddic_ros.consensus.stages import Stages
from oddic_ros.errors import BadInputError
from oddic_ros.record.files import folder as files
from oddic_ros.record.files.names import WHAT_IFS
from oddic_ros.record.trace import Trace
from oddic_ros.record.verdict import Verdict
from oddic_ros.report.ending import conclude
from oddic_ros.scenario.model import Scenario
from oddic_ros.scenario.sensors import Errors, Sensing, Sensor
from oddic_ros.scenario.signals import Table
from oddic_ros.simulation import stream
from oddic_ros.simulation.block import Block, carried_forward

_MOST_ROUNDS_A_RECORDED_ONE = 20


def require_replayable(recording: Recording, scenario: Scenario | None) -> None:
    if recording.is_led:
        raise BadInputError(
            "--what-if: a bag does not hold the leaders' orders; use `oddic simulate --algorithm`"
        )
    if scenario and scenario.radio_range:
        raise BadInputError(
            "--what-if: under another rule the robots would drive elsewhere, and hear others; "
            "use `oddic simulate --algorithm`"
        )
    if recording.has_only_outputs:
        raise BadInputError("--what-if: the bag lacks the stages topics, and so the readings")
    rounds = recording.block.rounds
    if (span := int(rounds[-1] - rounds[0]) + 1) > _MOST_ROUNDS_A_RECORDED_ONE * len(rounds):
        raise BadInputError(
            f"--what-if: the bag holds only {len(rounds):,} of {span:,} rounds, and a replay "
            f"needs one in {_MOST_ROUNDS_A_RECORDED_ONE}; leave it out"
        )


def replay_of(scenario: Scenario, block: Block, liars: Collection[str]) -> Scenario:
    """The scenario with the recorded starts or readings, and its liars doing just what they did."""
    if len(liars) == len(scenario.robots):
        liars = scenario.disruptors
    sensing = None
    if scenario.stages:
        sensing = _recorded_sensing(scenario.robots, block, scenario.stages)
        block = block._replace(states=scenario.stages.outputs(block.states))
    forgets = scenario.timing.forget_after is not None
    silences = {
        name: tuple((block.rounds[np.isnan(values)] - block.rounds[0]).tolist()) if forgets else ()
        for name, values in zip(scenario.robots, block.states[:, :, 0].T, strict=True)
    }
    states = carried_forward(carried_forward(block.states)[::-1])[::-1]
    states = np.repeat(states, np.diff(block.rounds, append=block.rounds[-1] + 1), axis=0)
    states = np.where(np.isnan(states), list(scenario.initial.values()), states)
    traces = dict(zip(scenario.robots, states.swapaxes(0, 1).tolist(), strict=True))
    return replace(
        scenario,
        options=replace(scenario.options, stop_when_agreed=False),
        timing=replace(scenario.timing, rounds=len(states) - 1),
        initial={name: tuple(trace[0]) for name, trace in traces.items()},
        disruptors={
            name: Replay(
                values=tuple(map(tuple, trace[1:] or trace)), silent=silences[name] or None
            )
            for name, trace in traces.items()
            if name in liars
        },
        sensing=sensing,
        motion=None,
        network=None,
    )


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


def what_if(scenario: Scenario, folder: Path) -> tuple[Trace, Verdict]:
    inner = files.prepare_folder(folder / WHAT_IFS / scenario.rule.name, overwrite=True)
    recorder = stream.record(scenario, inner)
    return recorder.trace, conclude(recorder)
