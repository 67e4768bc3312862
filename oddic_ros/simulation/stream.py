"""A scenario's run without ROS: in lock-step, or over its `network` if it has one."""

from collections.abc import Callable, Iterator, Mapping

from oddic_ros.consensus.disruptions import Voice
from oddic_ros.errors import BadInputError
from oddic_ros.scenario.model import Scenario
from oddic_ros.simulation.block import Block
from oddic_ros.simulation.lockstep import Lockstep
from oddic_ros.simulation.network_run import NetworkRun
from oddic_ros.simulation.wheels import Wheels

_MOST_SECONDS_OF_DRIVING = 2 * 86400


def stream(
    scenario: Scenario,
    *,
    drive: bool = False,
    voices: Mapping[str, Voice] | None = None,
    on_round: Callable[[int], None] = lambda _: None,
) -> Iterator[Block]:
    """Unless told to `drive`, it leaves out wheels that cannot change the values.

    `voices` and `on_round`, which is told of each round that ends, apply only in lock-step.
    """
    motion = scenario.motion if drive or wheels_act_back(scenario) else None
    wheels = Wheels(scenario, motion) if motion else None
    run = (
        NetworkRun(scenario, wheels)
        if scenario.network
        else Lockstep([scenario], wheels, voices, on_round)
    )
    return (block for block in run.blocks() if len(block.rounds) or (drive and block.driving))


def wheels_act_back(scenario: Scenario) -> bool:
    faults = scenario.motion.rehearsal.faults if scenario.motion and scenario.leaders else ()
    return bool(scenario.radio_range) or any(each.type == "stop" for each in faults)


def require_drivable(scenario: Scenario) -> None:
    seconds = scenario.last_round * scenario.timing.period
    if scenario.motion and seconds > _MOST_SECONDS_OF_DRIVING:
        raise BadInputError(
            f"{scenario.name}: {seconds:,.0f} s of driving are more than the limit of "
            f"{_MOST_SECONDS_OF_DRIVING:,} s; use fewer rounds or a shorter period"
        )
