"""One run: from a scenario, or from a bag."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from oddic_ros.api import arguments
from oddic_ros.api.arguments import Overrides, public
from oddic_ros.api.results import RunResult
from oddic_ros.arrays import Floats
from oddic_ros.consensus.registry import RULES
from oddic_ros.installing import require_libraries
from oddic_ros.progress import Progress
from oddic_ros.record.files.folder import prepare_folder, refuse_to_replace
from oddic_ros.record.files.names import RUN_FILES
from oddic_ros.record.roster import Roster
from oddic_ros.runs import simulated
from oddic_ros.runs.history import History
from oddic_ros.scenario import tree
from oddic_ros.scenario.advice import warnings_for
from oddic_ros.scenario.model import Scenario
from oddic_ros.scenario.run_length import with_an_end
from oddic_ros.simulation.batching import batching_warnings
from oddic_ros.simulation.block import Block
from oddic_ros.simulation.stream import require_drivable, stream
from oddic_ros.studies.measures import require_measurable

_TO_REPLACE = "overwrite=True"


@public
def load_scenario(source: Any, overrides: Overrides = None) -> Scenario:
    """Read a file, a shipped scenario's name or a dict. `overrides` changes dotted keys."""
    return arguments.scenario_of(source, overrides)


@public
def simulate(scenario: Any) -> Floats:
    """The (rounds + 1, robots, coordinates) states; NaN where a robot published none."""
    require_measurable(read := with_an_end(arguments.scenario_of(scenario, None)))
    states = np.full((read.last_round + 1, len(read.robots), read.dimension), np.nan)
    for block in stream(read):
        states[block.rounds] = read.message_format.values(block.states)
    return states


@public
def run(
    source: Any,
    overrides: Overrides = None,
    out: str | Path | None = None,
    *,
    overwrite: bool = False,
) -> RunResult:
    """Simulate a scenario, wheels and all, and judge it. Files are written only to `out`."""
    folder = _free_folder(out, overwrite)
    scenario = with_an_end(arguments.scenario_of(source, overrides))
    require_measurable(scenario)
    require_drivable(scenario)
    arguments.warn(*warnings_for(scenario), *batching_warnings(scenario))
    history = History(Roster.of(scenario))
    with Progress("rounds") as progress:

        def kept() -> Iterator[Block]:
            for block in stream(scenario, drive=True):
                history.add(block)
                for number in block.rounds[-1:].tolist():
                    progress(number, scenario.last_round)
                yield block

        result = simulated.run(
            scenario, _prepared(folder), blocks=(blocks := kept()), is_shown=True
        )
        # The verdict may stop at agreement, but the states go on, as `simulate`'s do.
        for _ in blocks:
            pass
    return RunResult(result, *history.arrays(np.arange(scenario.last_round + 1)))


@public
def analyse(
    bag: str | Path | Iterable[str | Path],
    scenario: Any = None,
    out: str | Path | None = None,
    *,
    overwrite: bool = False,
    what_if: str | Sequence[str] = (),
    max_faults: int | None = None,
    namespace: str | None = None,
    state_topic: str = "state",
    angles: Sequence[int] | None = None,
) -> RunResult:
    """Judge a recorded run, and name its suspects. Several bags are merged."""
    require_libraries("rosbags", "mcap")
    from oddic_ros.analysis import explanation
    from oddic_ros.analysis.request import Request
    from oddic_ros.fleet.plan import fleet_namespace

    folder, wanted = _free_folder(out, overwrite), "a bag's folder or file, or a list of them"
    bags = [arguments.path("bag", each, wanted) for each in arguments.one_or_more(bag) or [bag]]
    given = None if scenario is None else arguments.scenario_of(scenario, None)
    rules = tree.from_data(what_if, "what_if").one_or_more()
    opened = Request(
        bags=bags,
        source=arguments.source_of(given, None) if given else None,
        scenario=given,
        namespace=None
        if namespace is None
        else fleet_namespace(arguments.text("namespace", namespace, "/lab")),
        state_topic=arguments.text("state_topic", state_topic, "state"),
        angles=None if angles is None else tree.from_data(angles, "angles"),
        what_ifs=list(dict.fromkeys(each.look_up(RULES).name for each in rules)),
        max_faults=None if max_faults is None else tree.from_data(max_faults, "max_faults"),
    ).open()
    recording = opened.recording
    history = History(Roster(recording.robots, (), recording.messages))
    return RunResult(explanation.analyse(opened, _prepared(folder), history), *history.arrays())


def _free_folder(out: object, overwrite: bool) -> Path | None:
    if out is None:
        return None
    folder = arguments.path("out", out, 'a folder, such as "run1"')
    if not overwrite:
        refuse_to_replace(folder, RUN_FILES, _TO_REPLACE)
    return folder


def _prepared(folder: Path | None) -> Path | None:
    return folder and prepare_folder(folder, overwrite=True)
