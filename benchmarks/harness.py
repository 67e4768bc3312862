"""What the benchmarks of live fleets share. Everything stays on loopback."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np
import rclpy
import yaml
from rclpy.executors import SingleThreadedExecutor
from std_msgs.msg import Float64MultiArray

from oddic_ros.api import load_scenario, simulate
from oddic_ros.fleet import loopback
from oddic_ros.nodes.common.topics import latched
from oddic_ros.record.files.reading import read_states

ROOT = Path(__file__).resolve().parents[1]
ODDIC = (sys.executable, "-m", "oddic_ros")
BARE = (sys.executable, Path(__file__).with_name("bare_node.py"))


class Bench:
    def __init__(self, stack, *, default_executor):
        self._stack, self._started = stack, []
        self.scratch = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        self.domain = stack.enter_context(loopback.own_domain())
        environment = loopback.loopback_environment(self.domain, self.scratch)
        if default_executor:
            # Humble has no rclpy.experimental, and so no other.
            hiding = "import sys; sys.modules['rclpy.experimental'] = None"
            (self.scratch / "sitecustomize.py").write_text(hiding)
            paths = (str(self.scratch), environment.get("PYTHONPATH"))
            environment["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
        os.environ.clear()
        os.environ.update(environment, OPENBLAS_NUM_THREADS="1", ROS_HOME=str(self.scratch))

    def scenario(self, robots, in_degree, **more):
        path = self.scratch / "fleet.yaml"
        topology = {"type": "random", "in_degree": in_degree}
        path.write_text(
            yaml.dump({"robots": robots, "topology": topology, "initial": "normal", **more})
        )
        return path

    def start(self, *command):
        process = subprocess.Popen(
            list(map(str, command)),
            cwd=ROOT,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        self._stack.callback(process.wait)
        self._stack.callback(process.terminate)
        self._started.append(process)
        return process

    def times_of(self, rounds, topic="/r1/state", patience=3600):
        """Yields the time at which the topic reaches each of these rounds."""
        context = rclpy.Context()
        rclpy.init(args=[], context=context, domain_id=self.domain)
        self._stack.callback(context.try_shutdown)
        node = rclpy.create_node("observer", context=context)
        self._stack.callback(node.destroy_node)
        executor, reached = SingleThreadedExecutor(context=context), [-1]
        executor.add_node(node)

        def hear(message):
            reached[0] = message.data[0]

        node.create_subscription(Float64MultiArray, topic, hear, latched(1))
        give_up = time.monotonic() + patience
        for number in rounds:
            while reached[0] < number:
                if time.monotonic() > give_up or any(each.poll() for each in self._started):
                    raise TimeoutError(f"{topic} did not reach round {number}")
                executor.spin_once(timeout_sec=1)
            yield time.monotonic()

    def rate(self, first, last, topic="/r1/state"):
        began, ended = self.times_of([first, last], topic, patience=300)
        return (last - first) / (ended - began)

    def run(self, scenario):
        return self.start(*ODDIC, "run", scenario, "--out", self.scratch / "out")

    def was_exact(self, path):
        """Whether the monitor of a finished run has all the synchronous algorithm's values."""
        scenario = load_scenario(path)
        return np.array_equal(
            read_states(self.scratch / "out", scenario).states, simulate(scenario)
        )


@contextmanager
def bench(*, default_executor=False):
    with ExitStack() as stack:
        yield Bench(stack, default_executor=default_executor)
