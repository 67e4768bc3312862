"""`oddic policy`"""

from argparse import ArgumentParser, Namespace

from oddic_ros.cli import options
from oddic_ros.fleet.plan import fleet_namespace
from oddic_ros.fleet.policy import policy_text
from oddic_ros.record.files.folder import write_text

_POLICY = "policy.xml"


def add_arguments(parser: ArgumentParser) -> None:
    options.add_scenario(parser)
    options.add_output(parser)
    options.add_namespace(parser)


def execute(arguments: Namespace) -> None:
    scenario = options.scenario_from(arguments)
    text = policy_text(scenario, fleet_namespace(arguments.namespace))
    path = options.folder_from(arguments, scenario.name, [_POLICY]) / _POLICY
    write_text(path, text)
    print(f"Wrote {path}")
