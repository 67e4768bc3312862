"""A scenario's run without ROS: in lock-step, or over its `network` if it has one."""

from collections.abc import Callable, Iterator
from pathlib import Path

from oddic_ros.errors import BadInputError
from oddic_ros.motion.geometry import Pose
from oddic_ros.plugins.blame import PluginError
from oddic_ros.record.result import Findings
from oddic_ros.report.ending import conclude
from oddic_ros.runs.recorder import Recorder
from oddic_ros.scenario.model import Scenario
from oddic_ros.simulation import lockstep, one_by_one, tracking
from oddic_ros.simulation.block import Block
from oddic_ros.simulation.collator import Collator
from oddic_ros.simulation.feedback import Feedback, Watcher
from oddic_ros.simulation.network import FaultyNetwork
from oddic_ros.simulation.wheels import Wheels

_STATES_A_BLOCK = 500
_SECONDS_A_DRIVEN_BLOCK = 5
_MOST_SECONDS_OF_DRIVING = 2 * 86400


def stream(scenario: Scenario, watcher: Watcher | None = None) -> Iterator[Block]:
    """The states, or else the packed stages. Only a closed loop tells the watcher."""
    lockstep.last_round(scenario)
    # If nobody watches them, wheels matter only where they act back on the rounds.
    needs_wheels = _is_a_closed_loop(scenario) if watcher else _wheels_act_back(scenario)
    motion = scenario.motion if needs_wheels else None
    feedback = Feedback(scenario, motion, watcher) if motion else None
    if scenario.network:
        blocks = _over_network(scenario, feedback)
    elif steps_one_by_one(scenario):
        blocks = one_by_one.stream(scenario, feedback)
    elif scenario.tracking:
        blocks = tracking.stream(scenario, scenario.tracking)
    else:
        blocks = lockstep.stream(scenario)
    return (block for block in blocks if len(block.rounds))


def steps_one_by_one(scenario: Scenario) -> bool:
    """In lock-step, only a disruptor can fall silent and be forgotten."""
    can_forget = scenario.timing.forget_after is not None and any(
        liar.can_fall_silent for liar in scenario.disruptors.values()
    )
    return can_forget or bool(scenario.changes or scenario.leaders)


def record(
    scenario: Scenario, folder: Path, goes_on: Callable[[int], bool] = lambda _: True
) -> Recorder:
    """Write the run to the folder, all but its ending. `goes_on` is told each round reached."""
    recorder = Recorder.for_scenario(folder, scenario)
    try:
        _play(scenario, recorder, goes_on)
    except PluginError as error:
        conclude(recorder, Findings(caveats=[f"Ended by {error}."]))
        raise
    return recorder


def _play(scenario: Scenario, recorder: Recorder, goes_on: Callable[[int], bool]) -> None:
    def watch(fleet: Wheels, time: float, poses: list[Pose]) -> None:
        for robot, pose in enumerate(poses):
            recorder.locate(time, robot, pose)
        for name, status in fleet.take_statuses():
            recorder.halts.note(name, status)

    motion = None if _is_a_closed_loop(scenario) else scenario.motion
    fleet = Wheels(scenario, motion) if motion else None
    for block in _in_short_blocks(scenario) if fleet else stream(scenario, watch):
        recorder.append(block)
        if recorder.stopped and recorder.latest:
            block = block.part(slice(int((block.rounds <= recorder.latest[0]).sum())))
        if fleet:
            for time, poses in fleet.follow(block):
                if not goes_on(int(time / scenario.timing.period)):
                    break
                watch(fleet, time, poses)
        if recorder.stopped or not goes_on(int(block.rounds[-1])):
            break


def _is_a_closed_loop(scenario: Scenario) -> bool:
    """Elsewhere the rounds come first, and the wheels follow them."""
    return bool(scenario.radio_range or scenario.leaders)


def _wheels_act_back(scenario: Scenario) -> bool:
    faults = scenario.motion.rehearsal.faults if scenario.motion and scenario.leaders else ()
    return bool(scenario.radio_range) or any(each.type == "stop" for each in faults)


def require_simulable(scenario: Scenario) -> None:
    seconds = lockstep.last_round(scenario) * scenario.timing.period
    if scenario.motion and seconds > _MOST_SECONDS_OF_DRIVING:
        raise BadInputError(
            f"{scenario.name}: {seconds:,.0f} s of driving are more than the limit of "
            f"{_MOST_SECONDS_OF_DRIVING:,} s; use fewer rounds or a shorter period"
        )


def _in_short_blocks(scenario: Scenario) -> Iterator[Block]:
    """Driving is slow, and after an interrupt the states should end where the paths do."""
    size = max(int(_SECONDS_A_DRIVEN_BLOCK / scenario.timing.period), 1)
    for block in stream(scenario):
        yield from (block.part(slice(i, i + size)) for i in range(0, len(block.rounds), size))


def _over_network(scenario: Scenario, feedback: Feedback | None) -> Iterator[Block]:
    """What a monitor with a perfect link to every robot would record."""
    network = FaultyNetwork(scenario)
    collator = Collator.for_scenario(scenario, 0)
    column = {name: index for index, name in enumerate(scenario.robots)}
    try:
        for seen, (time, robot, state) in enumerate(network.run(), 1):
            if feedback:
                feedback.drive_until(time)
                collator.points = feedback.points
                life = network.alive[robot]
                feedback.inform(column[robot], life.rounds.neighbourhood)
                if life.rounds.hears_enough(life.clock(time)):
                    feedback.aim(column[robot], life.rounds.neighbourhood, state.value, time)
            collator.receive(column[robot], state.as_data(), time)
            if seen % _STATES_A_BLOCK == 0:
                collator.online = [name in network.alive for name in scenario.robots]
                yield collator.release(time)
    except PluginError:
        yield collator.flush()
        raise
    yield collator.flush()
