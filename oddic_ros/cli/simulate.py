"""`oddic simulate`"""

from argparse import ArgumentParser, Namespace

from oddic_ros.cli import options
from oddic_ros.cli.console import Progress, say
from oddic_ros.errors import RunError
from oddic_ros.interrupts import noting_interrupts
from oddic_ros.record.recorder import Recorder
from oddic_ros.simulation.driving import DrivenFleet
from oddic_ros.simulation.lockstep import last_round
from oddic_ros.simulation.runs import stream


def add_arguments(parser: ArgumentParser) -> None:
    options.add_scenario(parser)
    options.add_output(parser)


def execute(arguments: Namespace) -> None:
    scenario = options.scenario_from(arguments)
    last = last_round(scenario)
    recorder = Recorder.for_scenario(options.folder_from(arguments, scenario.name), scenario)
    fleet = scenario.motion and DrivenFleet(scenario, scenario.motion)
    with noting_interrupts() as interrupts:
        with Progress("rounds") as progress:
            for block in stream(scenario):
                recorder.append(block)
                for time, poses in fleet.follow(block) if fleet else ():
                    for robot, pose in enumerate(poses):
                        recorder.locate(time, robot, pose)
                progress(int(block.rounds[-1]), last)
                if interrupts or recorder.stopped:
                    break
        print(recorder.finish())
    say(f"Results are in {recorder.folder}")
    if interrupts:
        raise RunError("interrupted; the rounds so far were kept")
