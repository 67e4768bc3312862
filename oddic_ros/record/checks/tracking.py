"""How well a fleet that tracks follows its readings, in constant memory."""

import math
from collections.abc import Sequence

import numpy as np

from oddic_ros.arrays import Floats, Integers
from oddic_ros.consensus import circle, metric
from oddic_ros.consensus.circle import Angles
from oddic_ros.consensus.pipeline import ASTRAY
from oddic_ros.consensus.stages import Stages
from oddic_ros.record.checks.availability import Availability, distances_from_the_rest
from oddic_ros.record.checks.tracking_series import Following, Series
from oddic_ros.record.roster import Roster
from oddic_ros.record.trace import Thinned
from oddic_ros.record.verdict import Verdict
from oddic_ros.settings import Vector
from oddic_ros.simulation.block import Block

# Unless the scenario sets a tolerance, it is this share of the sensors' spread.
RELATIVE_TOLERANCE = 1e-2
_ROUNDS_OF_THE_END = 20


class TrackingJudge:
    def __init__(self, roster: Roster, stages: Stages) -> None:
        self._judged, names = roster.is_judged, roster.judged
        angles, scenario = roster.angles, roster.scenario
        self._stages, self._angles, self._scenario = stages, angles, scenario
        self.is_against_signal = bool(scenario and scenario.sensing and scenario.sensing.signal)
        starts = [scenario.initial[name] for name in names] if scenario else [(0.0,)]
        self._initial_spread = float(metric.spread(np.array(starts), angles if scenario else ()))
        count, dimension = len(names), stages.dimension
        # Rounds, messages, truths and times, as far back as the next output can come from.
        self._past: list[Floats] = [
            np.empty((0, *shape)) for shape in ((), (count, 1 + dimension), (dimension,), ())
        ]
        self._end: Floats = np.empty((0, len(Series._fields)))
        self._sample = Thinned(first=0)
        self._drags = Thinned(first=0)
        self._outputs = np.full((count, dimension), np.nan)
        self._availability = Availability(names, stages, angles)
        self._together_since: int | None = None
        self._stayed_in_range = True

    def observe(self, block: Block) -> tuple[Series, Floats]:
        """For the rounds in which a compliant robot was heard: their figures, and the truth."""
        rows = block.states[:, self._judged]
        if not rows.size:
            return Series(*np.empty((len(Series._fields), 0))), np.empty(
                (0, self._stages.dimension)
            )
        block = block._replace(states=rows).part(
            np.flatnonzero(~np.isnan(rows[:, :, 0]).all(axis=1))
        )
        rounds, rows, angles = block.rounds, block.states, self._angles
        outputs = self._stages.outputs(rows)
        truth, times = self._truth(block), self._times(block)
        sources = np.maximum(rounds - self._stages.lag, 0)
        up_to_readings = rows[:, :, : 1 + self._stages.dimension]
        then, truth_then, times_then = self._recall(
            sources, [rounds.astype(float), up_to_readings, truth, times]
        )
        readings_then = self._stages.readings(then)

        def furthest_from(values: Floats) -> Floats:
            distances = metric.distance(outputs, values[:, np.newaxis], angles)
            return np.asarray(np.fmax.reduce(distances, axis=1))

        is_heard, has_output = ~np.isnan(rows[:, :, 0]), ~np.isnan(outputs[:, :, 0])
        series = Series(
            rounds.astype(float),
            metric.spread(outputs, angles),
            _sensor_spread(readings_then, angles),
            furthest_from(truth),
            furthest_from(truth_then),
            (rounds - sources).astype(float),
            times - times_then,
            (is_heard & ~has_output).sum(axis=1).astype(float),
        )
        # A reading that was not recorded may have widened the range.
        is_whole = np.all(~is_heard | ~np.isnan(then[:, :, 0]), axis=1)
        self._stayed_in_range &= not metric.outside(outputs, readings_then, angles)[is_whole].any()
        if len(rounds):
            self._note_rounds(series, outputs, readings_then)
            self._availability.add(rounds, rows)
        return series, truth

    def verdict(self) -> Verdict:
        if not len(self._end):
            return Verdict("unsettled", missing=self._availability.missing())
        end = Series(*self._end.T)
        sample = self._sample.array(len(end))
        usual = dict(zip(end._fields, map(_median, sample.T if len(sample) else end), strict=True))
        availability = self._availability
        spread = _median(end.disagreement) if availability.have_most_an_output else None
        tolerance = float(self._tolerance(np.array(usual["sensor_spread"], dtype=float)))
        is_together = spread is not None and spread <= tolerance
        following = Following(
            self._stages.lag,
            usual["lag_seconds"],
            usual["disagreement"] if usual["disagreement"] is not None else spread,
            usual["sensor_spread"],
            usual["error"] if usual["error_less_lag"] is not None else None,
            usual["error_less_lag"],
            "signal" if self.is_against_signal else "readings",
            availability.stale_share,
            availability.stale(),
            availability.without_readings(),
            availability.outliers(),
        )
        return Verdict(
            "agreed" if is_together else "unsettled",
            int(end.round[-1]),
            spread,
            tolerance,
            self._final_value() if is_together else None,
            self._together_since if is_together else None,
            missing=availability.missing(),
            stayed_in_range=self._stayed_in_range,
            details=following,
        )

    def drag(self) -> float:
        """From the readings' median to that of the outputs, in spreads of the sensors."""
        return _median(self._drags.array(1)) or 0.0

    def _truth(self, block: Block) -> Floats:
        """The scenario's signal while the robots read that, and else the readings' median."""
        readings, scenario = self._stages.readings(block.states), self._scenario
        middle = metric.middle(readings, self._angles)
        if not (scenario and scenario.sensing and scenario.sensing.signal):
            return middle
        signal = circle.wrapped(scenario.sensing.signal.at(block.rounds), self._angles)
        # A run in lock-step has no times, and no other readings.
        if block.times is None:
            return signal
        described = scenario.readings(block.rounds)[:, self._judged]
        gaps = metric.distance(readings, described, self._angles)
        are_real = (gaps > 1e-9 * (1 + np.abs(described).max(axis=2))).any(axis=1)
        self.is_against_signal &= not are_real.any()
        return np.where(are_real[:, np.newaxis], middle, signal)

    def _times(self, block: Block) -> Floats:
        if block.times is not None:
            return metric.middle(block.times[:, self._judged, np.newaxis])[:, 0]
        period = self._scenario.timing.period if self._scenario else 0
        return np.asarray(block.rounds * (period or math.nan))

    def _recall(self, sources: Integers, news: Sequence[Floats]) -> list[Floats]:
        rounds, *facts = known = [
            np.concatenate(pair) for pair in zip(self._past, news, strict=True)
        ]
        self._past = [each[-self._stages.lag :] for each in known]
        rows = np.searchsorted(rounds, sources)
        recalled = [each[rows] for each in facts]
        for each in recalled:
            each[rounds[rows] != sources] = np.nan
        return recalled

    def _note_rounds(self, series: Series, outputs: Floats, readings_then: Floats) -> None:
        table, angles = np.column_stack(series), self._angles
        is_under_way = series.lag_rounds == self._stages.lag
        self._sample.extend(table[is_under_way])
        recent = np.concatenate([self._end, table])[-_ROUNDS_OF_THE_END:]
        lags = Series(*recent.T).lag_rounds
        self._end = recent[lags == lags[-1]]
        shift = metric.distance(
            metric.middle(outputs, angles), metric.middle(readings_then, angles), angles
        )
        drags = shift / np.maximum(series.sensor_spread, metric.FLOOR)
        self._drags.extend(drags[is_under_way, np.newaxis])
        if self._together_since is None:
            together = series.disagreement <= self._tolerance(series.sensor_spread)
            self._together_since = int(series.round[together][0]) if together.any() else None
        if len(with_output := np.flatnonzero(~np.isnan(series.disagreement))):
            self._outputs = outputs[with_output[-1]].copy()

    def _tolerance(self, sensor_spread: Floats) -> Floats:
        if self._scenario and (given := self._scenario.options.tolerance):
            return np.array(given)
        known = np.where(np.isnan(sensor_spread), self._initial_spread, sensor_spread)
        return np.asarray(np.maximum(RELATIVE_TOLERANCE * known, metric.FLOOR))

    def _final_value(self) -> Vector:
        return tuple(metric.middle(self._outputs, self._angles).tolist())


def _sensor_spread(readings: Floats, angles: Angles) -> Floats:
    """Without the readings that are astray, one of which would make any fleet look close."""
    distances = distances_from_the_rest(readings, angles)
    usual = metric.middle(np.where(distances > 0, distances, np.nan))[:, np.newaxis]
    return metric.spread(np.where(distances > ASTRAY * usual, np.nan, readings), angles)


def _median(values: Floats) -> float | None:
    known = values[~np.isnan(values)]
    return float(np.median(known)) if len(known) else None
