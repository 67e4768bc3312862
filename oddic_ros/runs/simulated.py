"""From a scenario to a result, for the commands and the studies alike."""

from collections.abc import Callable, Iterable
from pathlib import Path

from oddic_ros.plugins.blame import PluginError
from oddic_ros.record.result import Findings, Result
from oddic_ros.record.roster import Roster
from oddic_ros.runs.recorder import Recorder
from oddic_ros.scenario.model import Scenario
from oddic_ros.simulation.block import Block
from oddic_ros.simulation.stream import stream


def run(
    scenario: Scenario,
    folder: Path | None = None,
    *,
    blocks: Iterable[Block] | None = None,
    goes_on: Callable[[int], bool] = lambda _: True,
    is_shown: bool = False,
) -> Result:
    """Simulate it, wheels and all, unless its `blocks` are given. `goes_on` is told the round."""
    recorder, reached = Recorder(Roster.of(scenario), folder, is_shown=is_shown), 0
    try:
        for block in stream(scenario, drive=True) if blocks is None else blocks:
            recorder.append(block)
            # A block may hold only driving, and no round.
            reached = int(block.rounds[-1]) if len(block.rounds) else reached
            if recorder.stopped or not goes_on(reached):
                break
    except PluginError as error:
        recorder.finish(Findings(endings=[f"Ended by {error}."]))
        raise
    return recorder.finish()
