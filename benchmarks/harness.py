"""What the benchmarks of live fleets share. Everything stays on loopback."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import rclpy
import yaml
from rclpy.executors import SingleThreadedExecutor
from std_msgs.msg import Float64MultiArray

from oddic_ros.fleet import loopback
from oddic_ros.nodes.topics import latched

ODDIC = (sys.executable, "-m", "oddic_ros")
BARE = (sys.executable, Path(__file__).with_name("bare_node.py"))


class Bench:
    def __init__(self, stack):
        self._stack = stack
        self.scratch = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        self._domain = stack.enter_context(loopback.own_domain())
        environment = loopback.loopback_environment(self._domain, self.scratch)
        os.environ.clear()
        os.environ.update(environment, OPENBLAS_NUM_THREADS="1", ROS_LOG_DIR=str(self.scratch))

    def scenario(self, robots, in_degree, **more):
        path = self.scratch / "fleet.yaml"
        topology = {"type": "random", "in_degree": in_degree}
        path.write_text(
            yaml.dump({"robots": robots, "topology": topology, "initial": "normal", **more})
        )
        return path

    def start(self, *command):
        process = subprocess.Popen(
            list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        self._stack.callback(process.wait)
        self._stack.callback(process.terminate)
        return process

    def times_of(self, rounds, robot="r1", patience=3600):
        """Yields the time at which the robot reaches each of these rounds."""
        context = rclpy.Context()
        rclpy.init(args=[], context=context, domain_id=self._domain)
        self._stack.callback(context.try_shutdown)
        node = rclpy.create_node("observer", context=context)
        self._stack.callback(node.destroy_node)
        executor, reached = SingleThreadedExecutor(context=context), [-1]
        executor.add_node(node)

        def hear(message):
            reached[0] = message.data[0]

        node.create_subscription(Float64MultiArray, f"/{robot}/state", hear, latched(1))
        give_up = time.monotonic() + patience
        for number in rounds:
            while reached[0] < number:
                if time.monotonic() > give_up:
                    raise TimeoutError(f"{robot} did not reach round {number}")
                executor.spin_once(timeout_sec=1)
            yield time.monotonic()

    def rate(self, first, last):
        began, ended = self.times_of([first, last], patience=300)
        return (last - first) / (ended - began)


@contextmanager
def bench():
    with ExitStack() as stack:
        yield Bench(stack)
