"""Runs a batch of scenarios, and boils each run down to a few numbers."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import fmean, median
from typing import NamedTuple

import numpy as np

from oddic_ros.arrays import Floats, Integers, Mask
from oddic_ros.consensus import circle, metric
from oddic_ros.consensus.stages import Stages
from oddic_ros.errors import BadInputError
from oddic_ros.record.checks.route import JourneyJudge
from oddic_ros.record.checks.tracking import TrackingJudge
from oddic_ros.record.verdict import Judge
from oddic_ros.scenario.model import Scenario
from oddic_ros.simulation import lockstep, stream
from oddic_ros.simulation.block import carried_forward

# Above this share of the initial disagreement, a run has failed.
FAILURE = 1e-4
MOST_STATES = 10**9
_STATES_A_BATCH = 2_000_000


class Measures(NamedTuple):
    outcome: str
    agreed_round: int | None
    convergence_metric: float
    # TD at the end over TD at the start, with no floor.
    disagreement: float
    stayed_in_range: bool
    # From the compliant robots' initial median to their final one, in initial ranges.
    drag: float
    # Only if the fleet tracks, or has leaders.
    error: float | None = None
    stale_share: float | None = None

    @property
    def has_failed(self) -> bool:
        return self.disagreement > FAILURE if self.stale_share is None else self.outcome != "agreed"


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


def columns(kind: type[Measures] | type[Summary], *, tracks: bool) -> Sequence[str]:
    """The last two are left out unless some fleet tracks."""
    return kind._fields if tracks else kind._fields[:-2]


def summarise(measured: Sequence[Measures]) -> Summary:
    errors = [each.error for each in measured if each.error is not None]
    stale = [each.stale_share for each in measured if each.stale_share is not None]
    return Summary(
        len(measured),
        median(each.convergence_metric for each in measured),
        median(each.disagreement for each in measured),
        fmean(each.outcome == "agreed" for each in measured),
        fmean(each.outcome == "split" for each in measured),
        fmean(each.has_failed for each in measured),
        fmean(not each.stayed_in_range for each in measured),
        median(each.drag for each in measured),
        median(errors) if errors else None,
        fmean(stale) if stale else None,
    )


def require_measurable(scenario: Scenario) -> None:
    """For a run that is held in memory, or that shows no progress until it ends."""
    states = (lockstep.last_round(scenario) + 1) * len(scenario.robots) * scenario.dimension
    if states > MOST_STATES:
        raise BadInputError(
            f"{scenario.name}: rounds: {states:,} values in one run are more than the limit of "
            f"{MOST_STATES:,}; use fewer rounds, or `oddic simulate`"
        )


def measure(scenarios: Sequence[Scenario]) -> list[Measures]:
    found = dict(_measures_by_index(scenarios))
    return [found[index] for index in range(len(scenarios))]


def compliant_mask(scenario: Scenario) -> Mask:
    return np.array([name not in scenario.disruptors for name in scenario.robots])


def compliant_part(scenario: Scenario, states: Floats) -> Floats:
    return states[:, compliant_mask(scenario)]


def compliant_starts(scenario: Scenario) -> Floats:
    starts = np.array([scenario.initial[name] for name in scenario.compliant])
    return circle.gathered(starts, scenario.angles)


def _measures_by_index(scenarios: Sequence[Scenario]) -> Iterator[tuple[int, Measures]]:
    alike = defaultdict(list)
    for index, scenario in enumerate(scenarios):
        shape = (lockstep.last_round(scenario) + 1, len(scenario.robots), scenario.dimension)
        if scenario.stages and scenario.leaders:
            yield index, _measure_journey(scenario, scenario.stages)
        elif scenario.stages:
            yield index, _measure_tracking(scenario, scenario.stages)
        elif (
            scenario.network
            or stream.steps_one_by_one(scenario)
            or np.prod(shape, dtype=float) > _STATES_A_BATCH
        ):
            blocks = ((block.rounds, block.states) for block in stream.stream(scenario))
            yield index, _measure(scenario, blocks)
        else:
            alike[scenario.rule, scenario.angles, shape].append(index)
    for (_, _, shape), indices in alike.items():
        size = _STATES_A_BATCH // int(np.prod(shape))
        for first in range(0, len(indices), size):
            batch = indices[first : first + size]
            for index, states in zip(
                batch, lockstep.simulate_batch([scenarios[i] for i in batch]), strict=True
            ):
                yield index, _measure(scenarios[index], iter([(np.arange(len(states)), states)]))


def _measure_tracking(scenario: Scenario, stages: Stages) -> Measures:
    """The disagreement and the drag are medians over the run, in spreads of the sensors."""
    judge = TrackingJudge(scenario.robots, scenario.disruptors, stages, scenario.angles, scenario)
    for block in stream.stream(scenario):
        judge.observe(block)
    verdict = judge.verdict()
    figures = verdict.tracking
    if figures is None or figures.disagreement is None:
        return Measures(verdict.outcome, None, 1.0, 1.0, verdict.stayed_in_range, 0.0, None, 1.0)
    sensors = figures.sensor_spread or 0.0
    return Measures(
        verdict.outcome,
        verdict.agreed_round,
        float(metric.convergence_metric(np.array(figures.disagreement), sensors)),
        figures.disagreement / max(sensors, metric.FLOOR),
        verdict.stayed_in_range,
        judge.drag(),
        figures.error,
        figures.stale_share,
    )


def _measure_journey(scenario: Scenario, stages: Stages) -> Measures:
    """In metres: the spread at the end, and as drag and error how far a slot ever strayed."""
    judge = JourneyJudge(scenario.robots, scenario.disruptors, stages, scenario)
    for block in stream.stream(scenario):
        judge.observe(block)
    verdict = judge.verdict()
    spread, journey = 1.0 if verdict.spread is None else verdict.spread, verdict.journey
    off_route, stale = (journey.off_route, journey.stale_share) if journey else (None, 1.0)
    return Measures(
        verdict.outcome,
        verdict.agreed_round,
        max(spread, metric.FLOOR),
        spread,
        verdict.stayed_in_range,
        off_route or 0.0,
        off_route,
        stale,
    )


def _measure(scenario: Scenario, blocks: Iterator[tuple[Integers, Floats]]) -> Measures:
    angles = scenario.angles
    judge = Judge(scenario.compliant, scenario.dimension, scenario.options.tolerance, angles)
    first = compliant_starts(scenario)
    initial = final = float(metric.total_difference(first, angles))
    last = first
    for rounds, states in blocks:
        compliant = compliant_part(scenario, states)
        _, differences, _ = judge.observe(rounds, compliant)
        final = float(differences[-1]) if len(differences) else final
        latest = carried_forward(compliant)[-1]
        last = np.where(np.isnan(latest), last, latest)
    verdict = judge.verdict()
    return Measures(
        verdict.outcome,
        verdict.agreed_round,
        float(metric.convergence_metric(np.array(final), initial)),
        final / max(initial, metric.FLOOR),
        verdict.stayed_in_range,
        float(metric.drag(first, last, angles)),
    )
