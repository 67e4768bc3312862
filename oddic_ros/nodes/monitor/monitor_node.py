"""Watches a fleet: publishes its convergence, writes the output files and gives the verdict."""

import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from std_msgs.msg import Float64MultiArray

from oddic_ros.errors import listing
from oddic_ros.nodes.common import topics
from oddic_ros.nodes.common.parameters import declare
from oddic_ros.nodes.common.runtime import FleetNode
from oddic_ros.nodes.common.scenario_source import declare_scenario
from oddic_ros.nodes.common.state_subscriber import StateSubscriber
from oddic_ros.nodes.common.unused_parameters import check_given
from oddic_ros.nodes.monitor.markers import Markers
from oddic_ros.nodes.monitor.motion_subscriber import MotionSubscriber
from oddic_ros.nodes.monitor.recorder_watch import RecorderWatch
from oddic_ros.nodes.monitor.scenario_publisher import ScenarioPublisher
from oddic_ros.protocol.member import Names
from oddic_ros.protocol.messages import Fault
from oddic_ros.protocol.timing import WINDOW
from oddic_ros.record.files.folder import default_folder, prepare_folder
from oddic_ros.record.result import Findings
from oddic_ros.record.roster import Roster
from oddic_ros.runs.recorder import Recorder
from oddic_ros.scenario.expand import expanded_text
from oddic_ros.scenario.motion import Motion
from oddic_ros.settings import Settings, setting
from oddic_ros.simulation.block import Block
from oddic_ros.simulation.collator import Collator


class _Output(Settings):
    out: str | None = setting("The output folder. Default: a new one in oddic_results/.", None)
    overwrite: bool = setting("Replace earlier results in that folder.", False)
    true_poses: Names = setting("Robots whose true poses the built-in simulator gives.", ())


class MonitorNode(FleetNode):
    def __init__(
        self,
        recorders: Sequence[str] = (),
        scenario_recorders: Sequence[str] = (),
        expanded: str = "",
        **options: Any,
    ) -> None:
        """The run ends with this node, which therefore waits for the recorders.

        Expanding a large scenario takes seconds, so a plan names the file that is `expanded`.
        """
        super().__init__("monitor", **options)
        self._scenario = scenario = declare_scenario(self)
        output = declare(self, _Output)
        check_given(self)
        folder = prepare_folder(
            Path(output.out) if output.out else default_folder(scenario.name),
            overwrite=output.overwrite,
            remedy="the parameter overwrite:=true",
        )
        text = Path(expanded).read_text(encoding="utf-8") if expanded else expanded_text(scenario)
        self._scenario_publisher = ScenarioPublisher(
            self, text, scenario_recorders, scenario.timing.startup_timeout
        )
        self._recorder = Recorder(Roster.of(scenario), folder)
        self._collator = Collator.for_scenario(scenario, time.monotonic())
        state_topics = [f"{name}/{scenario.message_format.topic}" for name in scenario.robots]
        self._inbox = StateSubscriber(
            self, state_topics, topics.latched(4 * WINDOW), tuple, self._on_state
        )
        self._convergence = self.create_publisher(
            Float64MultiArray, "convergence", topics.latched(WINDOW)
        )
        self._markers = scenario.motion and self._follow_bodies(scenario.motion, output.true_poses)
        self._recorder_watch = RecorderWatch(
            self, recorders, self._inbox.topics, scenario.timing.startup_timeout
        )
        self._progress = ""
        self._first_round: int | None = None
        self._highest_before = list(self._collator.highest)
        self.every(0.1, self._collect)
        self.every(1.0, self._each_second)

    def close(self) -> None:
        self._record(self._collator.flush())
        self._log_progress()
        counts = (faults.total() for faults in self._collator.faults)
        malformed = dict(zip(self._scenario.robots, counts, strict=True))
        late = f"The rounds before {self._first_round} were not heard, so the metric starts there."
        findings = Findings(malformed=malformed, caveats=[late] if self._first_round else [])
        verdict = self._recorder.finish(findings).verdict
        self.get_logger().info(f"{verdict} Results are in {self._recorder.folder}")

    def _on_state(self, robot: int, data: Sequence[float]) -> Fault | None:
        fault = self._collator.receive(robot, data, time.monotonic())
        if self._markers and fault is None:
            self._markers.aim(robot, data[1:])
        return fault

    def _follow_bodies(self, motion: Motion, true_poses: Names) -> Markers:
        def has_finished(robot: int) -> bool:
            return self._collator.highest[robot] == self._scenario.timing.rounds

        bodies = MotionSubscriber(
            self, motion, self._recorder, true_poses, has_finished, self._collator.points
        )
        self.every(1.0, bodies.note_silences)
        return Markers(self, self._scenario, motion, bodies.poses)

    def _collect(self) -> None:
        self._record(self._collator.release(time.monotonic()))
        if self._collator.finished or self._recorder.stopped:
            is_delivered = self._scenario_publisher.is_delivered()
            self.finished = self.finished or (is_delivered and self._recorder_watch.is_done())

    def _record(self, block: Block) -> None:
        for row in self._recorder.append(block):
            self._first_round = row[0] if self._first_round is None else self._first_round
            self._convergence.publish(Float64MultiArray(data=[float(each) for each in row]))

    def _each_second(self) -> None:
        collator = self._collator
        self._inbox.unmute()
        self._recorder.flush()
        self._recorder_watch.look()
        advanced = [a > b for a, b in zip(collator.highest, self._highest_before, strict=True)]
        self._highest_before = list(collator.highest)
        for index, topic in enumerate(self._inbox.topics):
            collator.online[index] = advanced[index] or self.publishers_on(topic) > 0
            problem = self._inbox.problem_with(index, is_heard=collator.highest[index] >= 0)
            if problem and not problem.startswith(("absent", "silent")):
                self._inbox.warn(index, problem)
        has_an_end = self._scenario.timing.rounds is not None
        if has_an_end and max(collator.highest) > 0 and not any(collator.online):
            self.finished = self.finished or self._scenario_publisher.is_delivered()
        self._log_progress()

    def _log_progress(self) -> None:
        if self._recorder.kind.latest is None:
            robots = self._scenario.robots
            unheard = [
                name for name, n in zip(robots, self._collator.highest, strict=True) if n < 0
            ]
            progress = f"heard {len(robots) - len(unheard)} of {len(robots)} robots"
            progress += f"; waiting for {listing(unheard, most=6)}" if unheard else ""
        else:
            number, _, metric = self._recorder.kind.latest
            last = self._scenario.timing.rounds
            progress = f"round {number}{f' of {last}' if last else ''}: convergence {metric:.2e}"
        if progress != self._progress:
            self._progress = progress
            self.get_logger().info(progress)
