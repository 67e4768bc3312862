"""Runs a batch of scenarios, and boils each run down to a few numbers."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from statistics import fmean, median
from typing import Any, NamedTuple

import numpy as np

from oddic_ros.arrays import Floats
from oddic_ros.errors import BadInputError
from oddic_ros.record.result import Measures
from oddic_ros.record.roster import Roster
from oddic_ros.runs.simulated import run
from oddic_ros.scenario.model import Scenario
from oddic_ros.simulation.block import Block
from oddic_ros.simulation.lockstep import batch_key, simulate_batch
from oddic_ros.simulation.stream import stream, wheels_act_back

# Above this share of the initial disagreement, a run that agrees once has failed.
FAILURE = 1e-4
MOST_STATES = 10**9
_VALUES_A_BATCH = 2_000_000


class Summary(NamedTuple):
    runs: int
    median_metric: float
    median_disagreement: float
    share_agreed: float
    share_split: float
    share_failed: float
    share_left_range: float
    median_drag: float
    median_error: float | None
    mean_stale_share: float | None
    share_arrived: float | None
    median_formation_error: float | None
    closest_approach: float | None
    share_passed: float | None


def columns(kind: type[Measures] | type[Summary], measured: Sequence[Measures]) -> list[str]:
    """Without those that no run has, such as those of stages or of wheels."""
    *usual, error, stale, arrived, formation, closest, passed = kind._fields
    usual += [error, stale] if any(each.stale_share is not None for each in measured) else []
    is_driven = any(each.arrived is not None for each in measured)
    usual += [arrived, formation, closest] if is_driven else []
    return usual + ([passed] if any(each.passed is not None for each in measured) else [])


def cells(row: Measures | Summary, names: Iterable[str]) -> list[Any]:
    return [getattr(row, name) for name in names]


def summarise(measured: Sequence[Measures]) -> Summary:
    def of_those_with(name: str, summed: Callable[[list[float]], float]) -> float | None:
        known = [value for each in measured if (value := getattr(each, name)) is not None]
        return summed(known) if known else None

    return Summary(
        len(measured),
        median(each.convergence_metric for each in measured),
        median(each.disagreement for each in measured),
        fmean(each.outcome == "agreed" for each in measured),
        fmean(each.outcome == "split" for each in measured),
        fmean(map(_has_failed, measured)),
        fmean(not each.stayed_in_range for each in measured),
        median(each.drag for each in measured),
        of_those_with("error", median),
        of_those_with("stale_share", fmean),
        of_those_with("arrived", fmean),
        of_those_with("formation_error", median),
        of_those_with("closest_approach", min),
        of_those_with("passed", fmean),
    )


def require_measurable(scenario: Scenario) -> None:
    """For a run that is held in memory, or that shows no progress until it ends."""
    states = (scenario.last_round + 1) * len(scenario.robots) * scenario.dimension
    if states > MOST_STATES:
        raise BadInputError(
            f"{scenario.name}: rounds: {states:,} values in one run are more than the limit of "
            f"{MOST_STATES:,}; use fewer rounds, or `oddic simulate`"
        )


def measure(scenarios: Sequence[Scenario], *, drive: bool = False) -> list[Measures]:
    """Each runs to its last round. Unless told to `drive`, it does not judge the wheels."""
    found = {}
    for index, blocks in _simulated(scenarios, drive):
        options = replace(scenarios[index].options, stop_when_agreed=False)
        measures = run(replace(scenarios[index], options=options), blocks=blocks).measures
        assert measures
        is_judged_whole = drive or not scenarios[index].motion
        found[index] = measures if is_judged_whole else measures._replace(passed=None)
    return [found[index] for index in range(len(scenarios))]


def compliant_part(scenario: Scenario, states: Floats) -> Floats:
    return states[:, Roster.of(scenario).is_judged]


def _simulated(scenarios: Sequence[Scenario], drive: bool) -> Iterator[tuple[int, Iterable[Block]]]:
    """In any order, as fleets that are alike run side by side."""
    alike = defaultdict(list)
    for index, each in enumerate(scenarios):
        values = (each.last_round + 1) * len(each.robots) * each.message_format.width
        has_wheels = (drive and each.motion) or wheels_act_back(each)
        if each.network or has_wheels or values > _VALUES_A_BATCH:
            blocks = stream(each, drive=drive)
            yield index, blocks if drive else (block._replace(driving=()) for block in blocks)
        else:
            alike[batch_key(each), _VALUES_A_BATCH // values].append(index)
    for (_, size), indices in alike.items():
        for batch in (indices[first : first + size] for first in range(0, len(indices), size)):
            states = simulate_batch([scenarios[index] for index in batch])
            for index, rows in zip(batch, states, strict=True):
                yield index, [Block(np.arange(len(rows)), rows)]


def _has_failed(run: Measures) -> bool:
    return run.disagreement > FAILURE if run.stale_share is None else run.outcome != "agreed"
