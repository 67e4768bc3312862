"""Finds the fleet for `oddic status` and `oddic stop`: on the network, or in an `oddic run`."""

import subprocess
import sys
import tempfile
import time
from argparse import Namespace
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from oddic_ros.cli.console import say
from oddic_ros.errors import RunError, listing
from oddic_ros.fleet import loopback
from oddic_ros.fleet.local_runs import LocalRun, find_runs
from oddic_ros.fleet.plan import enclave_path, fleet_namespace
from oddic_ros.installing import require_rclpy
from oddic_ros.interrupts import noting_interrupts
from oddic_ros.scenario.model import Scenario

if TYPE_CHECKING:
    from oddic_ros.nodes.operator.operator_node import Operator

_SECONDS_FOR_THE_NETWORK = 2.0
_MAIN = "import sys; from oddic_ros.cli.main import main; sys.exit(main(given_at={given_at!r}))"


def operate(
    scenario: Scenario,
    arguments: Namespace,
    work: Callable[["Operator"], None],
    *,
    is_urgent: bool = False,
) -> None:
    """Robots on the network come first. If it `is_urgent`, they are looked for to the end."""
    namespace = fleet_namespace(arguments.namespace)
    require_rclpy()
    from oddic_ros.nodes.operator.operator_node import operating

    runs = find_runs() if namespace == "/" and not loopback.is_in_force() else []
    enclave = enclave_path(namespace, "", "operator")
    with operating(scenario, namespace, ["--ros-args", "--enclave", enclave]) as operator:
        give_up_at = time.monotonic() + arguments.wait
        if not runs or operator.finds_a_robot(min(_SECONDS_FOR_THE_NETWORK, arguments.wait)):
            work(operator)
            return
        try:
            _repeat_in(runs, arguments)
        finally:
            if is_urgent and operator.finds_a_robot(give_up_at - time.monotonic()):
                say("Robots on the network have now answered too.")
                work(operator)


def _repeat_in(runs: Sequence[LocalRun], arguments: Namespace) -> None:
    """In a new process, since a middleware reads its settings only once."""
    if len(runs) > 1:
        raise RunError(
            f"no robot answers on the network, and this computer has {len(runs)} `oddic run`s; "
            f"set ROS_DOMAIN_ID to one of {listing(str(run.domain) for run in runs)}"
        )
    domain, middleware = runs[0]
    say(f"No robot answers on the network, so this is for the `oddic run` in domain {domain}.")
    with tempfile.TemporaryDirectory(prefix="oddic_") as scratch:
        environment = loopback.loopback_environment(domain, Path(scratch), middleware)
        # A release must not lift a stop that was given while it looked on the network.
        repeat = _MAIN.format(given_at=arguments.given_at)
        command = [sys.executable, "-c", repeat, *arguments.words]
        # It handles Ctrl-C itself, and says what went wrong.
        with noting_interrupts() as signals, subprocess.Popen(command, env=environment) as child:
            while child.poll() is None:
                if signals:
                    child.send_signal(signals.pop())
                time.sleep(0.05)
    if child.returncode:
        sys.exit(1)
