"""Opens the bags that a user names, and checks what is asked of them before anything is written."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from oddic_ros.analysis.bags.carried import Carried, carried_scenario, differences_from_carried
from oddic_ros.analysis.bags.harvest import Harvest, harvest
from oddic_ros.analysis.bags.recording import Recording, line_up
from oddic_ros.analysis.what_ifs import require_replayable
from oddic_ros.consensus.rule import Rule
from oddic_ros.errors import BadInputError
from oddic_ros.plugins.registry import without_installed
from oddic_ros.progress import Progress
from oddic_ros.scenario.entry import Entry
from oddic_ros.scenario.load import Source
from oddic_ros.scenario.model import Scenario
from oddic_ros.scenario.sections.angles import read_angles


class Opened(NamedTuple):
    recording: Recording
    found: Harvest
    scenario: Scenario | None
    what_ifs: Sequence[Rule]
    # If the scenario is the bag's own.
    carried: Carried | None


@dataclass(frozen=True, kw_only=True)
class Request:
    bags: Sequence[Path]
    # The scenario that the user gave, as written and as read.
    source: Source | None
    scenario: Scenario | None
    namespace: str | None
    state_topic: str
    angles: Entry | None
    what_ifs: Sequence[str]
    max_faults: Entry | None

    def open(self) -> Opened:
        source, scenario, carried = self.source, self.scenario, None
        if scenario and self.angles:
            raise BadInputError("--angles: the scenario says which coordinates wrap; give only one")
        with Progress("messages read") as progress:
            found = harvest(self.bags, progress, self.state_topic.strip("/"))
        if scenario:
            found.notes += differences_from_carried(found, self.namespace, scenario)
        elif carried := carried_scenario(found, self.namespace, found.notes):
            source, scenario = carried.source, carried.scenario
        what_ifs = self._other_rules(source, scenario)
        recording = carried.recording if carried else line_up(found, scenario, self.namespace)
        if self.angles:
            angles = read_angles(self.angles, recording.messages.dimension)
            if scenario and {*angles} != {*scenario.angles}:
                raise BadInputError("--angles: the bag's scenario has others; leave this out")
            recording = replace(recording, angles=angles)
        if what_ifs:
            require_replayable(recording)
        return Opened(recording, found, scenario, what_ifs, carried)

    def _other_rules(self, source: Source | None, scenario: Scenario | None) -> list[Rule]:
        if not self.what_ifs:
            return []
        if source is None or scenario is None:
            raise BadInputError(
                "--what-if needs --scenario, as this bag does not say who hears whom"
            )
        with without_installed():
            return [source.rule(name, scenario, self.max_faults) for name in self.what_ifs]
