"""A scenario's run without ROS: in lock-step, or over its `network` if it has one."""

from collections.abc import Callable, Iterator
from pathlib import Path

from oddic_ros.record.block import Block
from oddic_ros.record.collator import Collator
from oddic_ros.record.recorder import Recorder
from oddic_ros.scenario.model import Scenario
from oddic_ros.simulation import lockstep
from oddic_ros.simulation.driving import DrivenFleet
from oddic_ros.simulation.network import FaultyNetwork

_STATES_A_BLOCK = 500


def stream(scenario: Scenario) -> Iterator[Block]:
    lockstep.last_round(scenario)
    blocks = _over_network(scenario) if scenario.network else lockstep.stream(scenario)
    return (block for block in blocks if len(block.rounds))


def record(
    scenario: Scenario, folder: Path, goes_on: Callable[[int], bool] = lambda _: True
) -> Recorder:
    """Write the run to the folder, all but its ending. `goes_on` is told each round reached."""
    recorder = Recorder.for_scenario(folder, scenario)
    fleet = scenario.motion and DrivenFleet(scenario, scenario.motion)
    for block in stream(scenario):
        recorder.append(block)
        for time, poses in fleet.follow(block) if fleet else ():
            for robot, pose in enumerate(poses):
                recorder.locate(time, robot, pose)
            for name, status in fleet.take_statuses() if fleet else ():
                recorder.halts.note(name, status)
        if recorder.stopped or not goes_on(int(block.rounds[-1])):
            break
    return recorder


def _over_network(scenario: Scenario) -> Iterator[Block]:
    """What a monitor with a perfect link to every robot would record."""
    network = FaultyNetwork(scenario)
    collator = Collator(scenario.robots, scenario.compliant, scenario.dimension, scenario.timing, 0)
    column = {name: index for index, name in enumerate(scenario.robots)}
    for seen, (time, robot, state) in enumerate(network.run(), 1):
        collator.receive(column[robot], state.as_data(), time)
        if seen % _STATES_A_BLOCK == 0:
            collator.online = [name in network.alive for name in scenario.robots]
            yield collator.release(time)
    yield collator.flush()
