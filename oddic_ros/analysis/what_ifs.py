"""What another rule would have done with a recorded run's starts and liars."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

import numpy as np

from oddic_ros.analysis.bags.recording import Recording
from oddic_ros.consensus.liars.replay import Replay
from oddic_ros.errors import BadInputError
from oddic_ros.record import folder as files
from oddic_ros.record.block import Block, carried_forward
from oddic_ros.record.names import WHAT_IFS
from oddic_ros.record.trace import Trace
from oddic_ros.record.verdict import Verdict
from oddic_ros.report.ending import conclude
from oddic_ros.scenario.model import Scenario
from oddic_ros.simulation import runs

_MOST_ROUNDS_A_RECORDED_ONE = 20


def require_replayable(recording: Recording) -> None:
    rounds = recording.block.rounds
    if (span := int(rounds[-1] - rounds[0]) + 1) > _MOST_ROUNDS_A_RECORDED_ONE * len(rounds):
        raise BadInputError(
            f"--what-if: the bag holds only {len(rounds):,} of {span:,} rounds, and a replay "
            f"needs one in {_MOST_ROUNDS_A_RECORDED_ONE}; leave it out"
        )


def replay_of(scenario: Scenario, block: Block, liars: Collection[str]) -> Scenario:
    """The scenario with the recorded initial values, and its liars doing just what they did."""
    if len(liars) == len(scenario.robots):
        liars = scenario.disruptors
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
            name: Replay(values=tuple(map(tuple, trace[1:] or trace)))
            for name, trace in traces.items()
            if name in liars
        },
        motion=None,
        network=None,
    )


def what_if(scenario: Scenario, folder: Path) -> tuple[Trace, Verdict]:
    inner = files.prepare_folder(folder / WHAT_IFS / scenario.rule.name, overwrite=True)
    recorder = runs.record(scenario, inner)
    return recorder.trace, conclude(recorder)
