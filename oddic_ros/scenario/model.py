"""A validated scenario, with every generator and draw already expanded."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from oddic_ros.arrays import Floats, Integers
from oddic_ros.consensus.circle import Angles
from oddic_ros.consensus.disruptions import Attack, Disruption, Signal
from oddic_ros.consensus.rule import Rule
from oddic_ros.consensus.stages import Stages, Tracking
from oddic_ros.errors import BadInputError
from oddic_ros.graphs.graph import Graph, as_networkx, reverse
from oddic_ros.motion.pose_lies import PoseLie
from oddic_ros.protocol.message_format import MessageFormat
from oddic_ros.protocol.timing import Timing
from oddic_ros.protocol.wire import CONVOY, STAGES
from oddic_ros.scenario.changes import Changes
from oddic_ros.scenario.leaders import Leaders
from oddic_ros.scenario.motion import Motion
from oddic_ros.scenario.sections.network import Network
from oddic_ros.scenario.sensors import Sensing
from oddic_ros.settings import Settings, Vector, setting
from oddic_ros.tabular.account import Account

FORMAT_VERSION = 1


class RunOptions(Settings):
    seed: int = setting("Fixes every random draw.", 0)
    tolerance: float | None = setting("Values this close together count as agreed.", None, above=0)
    stop_when_agreed: bool = setting("End the run once the honest robots agree.", False)
    wait_for_proposal: bool = setting("Each robot takes its initial value from a topic.", False)


@dataclass(frozen=True, kw_only=True)
class Scenario:
    name: str
    options: RunOptions
    timing: Timing
    rule: Rule
    robots: tuple[str, ...]
    in_neighbours: Graph
    initial: Mapping[str, Vector]
    disruptors: Mapping[str, Disruption]
    pose_lies: Mapping[str, PoseLie] = field(default_factory=dict)
    angles: Angles = ()
    tracking: Tracking | None = None
    sensing: Sensing | None = None
    # Only live sensors give values. Those in `initial` are zeros that hold their place.
    awaits_sensors: bool = False
    motion: Motion | None = None
    network: Network | None = None
    changes: Changes | None = None
    leaders: Leaders | None = None
    graph_file: Account = field(default=Account(), compare=False)
    log_file: Account = field(default=Account(), compare=False)
    # What it was read from, if a program may want it again with other keys.
    source: object = field(default=None, compare=False, repr=False)

    @property
    def graph(self) -> Any:
        """As a NetworkX DiGraph, in which u -> v means that v hears u."""
        return as_networkx(self.in_neighbours)

    def lines_on_files(self) -> list[str]:
        """What was read from its graph file, and from its log or bag."""
        return [*self.graph_file.lines(), *self.log_file.lines()]

    @property
    def file_warnings(self) -> list[str]:
        return [*self.graph_file.warnings, *self.log_file.warnings]

    def pose_lie_of(self, name: str) -> PoseLie | None:
        """A study may have made a disruptor compliant."""
        return self.pose_lies.get(name) if name in self.disruptors else None

    @cached_property
    def compliant(self) -> tuple[str, ...]:
        return tuple(name for name in self.robots if name not in self.disruptors)

    @cached_property
    def only_silent(self) -> tuple[str, ...]:
        """The disruptors that never say anything but what the rule gives."""
        liars = self.disruptors.items()
        return tuple(name for name, liar in liars if not isinstance(liar, Signal | Attack))

    @cached_property
    def slotted(self) -> tuple[str, ...]:
        """The robots that keep a slot. In a convoy, one that will crash does so until then."""
        return (*self.compliant, *(self.only_silent if self.leaders else ()))

    @cached_property
    def listeners(self) -> Graph:
        return reverse(self.in_neighbours)

    @property
    def dimension(self) -> int:
        return len(self.initial[self.robots[0]])

    @property
    def radio_range(self) -> float | None:
        """Only if the links follow the poses."""
        return self.changes.radio_range if self.changes else None

    @property
    def can_regroup(self) -> bool:
        """Whether the neighbours that count, or their links, may change during the run."""
        return self.changes is not None or self.timing.forget_after is not None

    @cached_property
    def with_usual_links(self) -> "Scenario":
        """For judging the graph. A radio that follows the poses is taken at one moment."""
        if not (self.motion and self.radio_range):
            return self
        points = {name: pose.point for name, pose in self.motion.poses.items()}
        if self.motion.is_measured or self.leaders:
            points = dict(self.motion.offsets)
        graph = {
            name: tuple(n for n in heard if abs(points[n] - points[name]) <= self.radio_range)
            for name, heard in self.in_neighbours.items()
        }
        return replace(self, in_neighbours=graph)

    @property
    def staging(self) -> Tracking | None:
        """How the stages step, whether they follow readings or leaders."""
        return self.leaders.convoy.tracking if self.leaders else self.tracking

    @cached_property
    def message_format(self) -> MessageFormat:
        if self.leaders:
            return MessageFormat(self.dimension, CONVOY, self.leaders.convoy.stages)
        if self.tracking:
            return MessageFormat(self.dimension, STAGES, Stages(self.tracking.lag, self.dimension))
        return MessageFormat(self.dimension)

    @property
    def stages(self) -> Stages | None:
        return self.message_format.stages

    @property
    def has_values(self) -> bool:
        """Whether it says anything of what the robots hold or read."""
        return not self.awaits_sensors or self.sensing is not None

    @property
    def last_round(self) -> int:
        """For a simulation, which needs an end, and values to begin from."""
        if not self.has_values:
            raise BadInputError(
                f"{self.name}: only live sensors give these robots values, so a simulation needs "
                "tracking.signal; add one, such as `sine`, `{file: log.csv}` or `{bag: DIR}`"
            )
        if self.timing.rounds is None:
            raise BadInputError(
                f"{self.name}: rounds is missing, and a simulation needs an end; "
                "add it to the scenario or pass --rounds"
            )
        return self.timing.rounds

    def rounds_in_parts(self, size: int) -> Iterator[Integers]:
        end = self.last_round + 1
        return (np.arange(first, min(first + size, end)) for first in range(0, end, size))

    def known_initial(self, robots: Iterable[str]) -> Floats | None:
        """None if live robots take theirs from a proposal or a measured pose."""
        if self.options.wait_for_proposal or (self.motion and self.motion.is_measured):
            return None
        return np.array([self.initial[name] for name in robots if name in self.initial])

    def readings(self, rounds: Integers) -> Floats:
        """The (rounds, robots, coordinates) readings, unless real ones come; NaN for none."""
        if not self.has_values:
            return np.full((len(rounds), len(self.robots), self.dimension), np.nan)
        if self.sensing is None:
            return np.tile([self.initial[name] for name in self.robots], (len(rounds), 1, 1))
        sensors = self.sensing.sensors
        return np.stack([sensors[name].read(rounds, self.initial[name]) for name in self.robots], 1)
