"""How well a fleet that tracks follows its readings, in constant memory."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import compress

import numpy as np

from oddic_ros.arrays import Floats, Integers
from oddic_ros.consensus import circle, metric
from oddic_ros.consensus.circle import Angles
from oddic_ros.consensus.pipeline import ASTRAY
from oddic_ros.consensus.stages import MOST_LAG, Stages
from oddic_ros.errors import counted
from oddic_ros.record.advice import why_stuck
from oddic_ros.record.checks.availability import Availability
from oddic_ros.record.checks.following import Following
from oddic_ros.record.checks.initial_range import range_check
from oddic_ros.record.checks.sound_sensors import distances_from_the_rest, sound_readings
from oddic_ros.record.checks.tracking_series import Series, TrackingFigures
from oddic_ros.record.roster import Roster
from oddic_ros.record.trace import Thinned
from oddic_ros.record.verdict import Check, Verdict
from oddic_ros.settings import Vector, show
from oddic_ros.simulation.block import Block

# Unless the scenario sets a tolerance, it is this share of the sound sensors' spread.
RELATIVE_TOLERANCE = 1e-2
_ROUNDS_OF_THE_END = 20


class TrackingJudge:
    def __init__(self, roster: Roster, stages: Stages) -> None:
        self._judged, names = roster.is_judged, roster.judged
        angles, scenario = roster.angles, roster.scenario
        self._stages, self._angles, self._scenario = stages, angles, scenario
        self.is_against_signal = bool(scenario and scenario.sensing and scenario.sensing.signal)
        self._roster = roster
        count, dimension = len(names), stages.dimension
        # Rounds, messages, truths and times, as far back as the next output can come from.
        self._past: list[Floats] = [
            np.empty((0, *shape)) for shape in ((), (count, 1 + dimension), (dimension,), ())
        ]
        self._end: Floats = np.empty((0, len(Series._fields)))
        self._sample = Thinned(first=0)
        # The drag, and the spread of the sound sensors.
        self._against_the_sound = Thinned(first=0)
        self._last_sound_spread = math.nan
        self._outputs = np.full((count, dimension), np.nan)
        self._availability = Availability(names, stages, angles)
        self._together_since: int | None = None
        self._following = Following(angles)
        self._is_range_known = False
        self._left_range_in: int | None = None
        # Round by round, the spread of the last stage but one.
        self._spreads_before: Floats = np.empty(0)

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
        sound, sound_spread = sound_readings(self._roster, sources, readings_then)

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
        is_whole &= ~np.isnan(readings_then[:, :, 0]).all(axis=1)
        has_left = metric.outside(outputs, readings_then, angles).any(axis=1) & is_whole
        self._is_range_known |= bool(is_whole.any())
        if self._left_range_in is None and has_left.any():
            self._left_range_in = int(rounds[has_left][0])
        if len(rounds):
            self._note_rounds(series, outputs, sound, sound_spread)
            self._availability.add(rounds, rows)
            self._following.unread = self._unread(block)
            due = is_whole & (rounds >= self._stages.lag)
            slack = sound_spread / 2 + self._tolerance(sound_spread)
            self._following.observe(rounds[due], outputs[due], sound[due], slack[due])
            before = self._stages.unpack(rows[-_ROUNDS_OF_THE_END - 1 :])[:, :, -2]
            spreads = np.concatenate([self._spreads_before, metric.spread(before, angles)])
            self._spreads_before = spreads[-_ROUNDS_OF_THE_END - 1 :]
        return series, truth

    def verdict(self) -> Verdict:
        if not len(self._end):
            return Verdict.of_silence(self._availability.missing())
        end = Series(*self._end.T)
        sample = self._sample.array(len(end))
        usual = dict(zip(end._fields, map(_median, sample.T if len(sample) else end), strict=True))
        availability = self._availability
        spread = _median(end.disagreement) if availability.have_most_an_output else None
        sound_spreads = self._against_the_sound.array(2)[:, 1]
        sound_spread = _median(
            sound_spreads if len(sample) else np.array([self._last_sound_spread])
        )
        tolerance = float(self._tolerance(np.array(sound_spread, dtype=float)))
        is_together = spread is not None and spread <= tolerance
        figures = TrackingFigures(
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
            sound_spread,
        )
        verdict = Verdict(
            "agreed" if is_together else "unsettled",
            int(end.round[-1]),
            spread,
            tolerance,
            self._final_value() if is_together else None,
            self._together_since if is_together else None,
            missing=availability.missing(),
            stayed_in_range=self._left_range_in is None,
            details=figures,
        )
        in_range = range_check(self._roster, "readings", self._left_range_in)
        if not self._is_range_known:
            in_range = Check("in_range", "unknown", "No reading was recorded to give the range.")
        followed = self._following.check(figures, availability, _wide(sound_spreads) / 2)
        checks = [self._agreement(verdict, figures), followed, in_range]
        return verdict.adding(checks, [*availability.remarks(), *figures.remarks()])

    def drag(self) -> float:
        """From the sound readings' median to that of the outputs, in spreads of those."""
        return _median(self._against_the_sound.array(2)[:, 0]) or 0.0

    def _agreement(self, verdict: Verdict, figures: TrackingFigures) -> Check:
        last, spread = verdict.last_round, verdict.spread
        if spread is None:
            sentence = f"Stale in round {last}: too few robots had readings or were heard."
            return Check("agreed", "failed", sentence)
        sensors = figures.sound_spread
        beside = f", where their sound sensors were {sensors:.3g}" if sensors else ""
        if verdict.value is None:
            state = f"Unsettled after round {last}: the honest robots track {spread:.3g} apart"
            return Check("agreed", "failed", f"{state}{beside}; {self._remedy(verdict)}.")
        seconds = f" ({figures.lag_seconds:.3g} s)" if figures.lag_seconds else ""
        sentence = (
            f"Tracked {counted(figures.lag, 'round')}{seconds} behind, to {show(verdict.value)} in "
            f"round {last}, with the honest robots {figures.disagreement:.3g} apart{beside}."
        )
        return Check("agreed", "passed", sentence)

    def _remedy(self, verdict: Verdict) -> str:
        if stuck := why_stuck(self._roster):
            return stuck
        if (verdict.last_round or 0) < self._stages.lag:
            return "the run is shorter than the lag"
        # Each output is one step on from the last stage but one of the round before.
        steps = min(len(self._end), len(self._spreads_before) - 1)
        before = _median(self._spreads_before[:-1][-steps:])
        if not (steps and before and verdict.spread and verdict.tolerance):
            return f"the tolerance is {verdict.tolerance:.3g}"
        shrinks_to = min(verdict.spread / before, 1) ** (MOST_LAG - self._stages.lag)
        if verdict.spread * shrinks_to <= verdict.tolerance:
            return "a longer lag may close that"
        return "the steps have ceased to close that, so ask `oddic check` what the graph withstands"

    def _unread(self, block: Block) -> list[str]:
        """The live robots for which `initial` still stands in, in place of a sensor's topic."""
        scenario, names = self._scenario, self._roster.judged
        if not scenario or block.times is None or scenario.network or scenario.sensing:
            return []
        tracking, initial = scenario.tracking, scenario.known_initial(names)
        if initial is None or not (tracking and (tracking.topic or tracking.field)):
            return []
        gaps = metric.distance(self._stages.readings(block.states[-1]), initial, self._angles)
        return list(compress(names, gaps == 0))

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

    def _note_rounds(self, series: Series, outputs: Floats, sound: Floats, spread: Floats) -> None:
        table, angles = np.column_stack(series), self._angles
        is_under_way = series.lag_rounds == self._stages.lag
        self._sample.extend(table[is_under_way])
        recent = np.concatenate([self._end, table])[-_ROUNDS_OF_THE_END:]
        lags = Series(*recent.T).lag_rounds
        self._end = recent[lags == lags[-1]]
        shift = metric.distance(
            metric.middle(outputs, angles), metric.middle(sound, angles), angles
        )
        drags, self._last_sound_spread = shift / np.maximum(spread, metric.FLOOR), spread[-1]
        self._against_the_sound.extend(np.column_stack([drags, spread])[is_under_way])
        if self._together_since is None:
            together = series.disagreement <= self._tolerance(spread)
            self._together_since = int(series.round[together][0]) if together.any() else None
        if len(with_output := np.flatnonzero(~np.isnan(series.disagreement))):
            self._outputs = outputs[with_output[-1]].copy()

    def _tolerance(self, sound_spread: Floats) -> Floats:
        if self._scenario and (given := self._scenario.options.tolerance):
            return np.array(given)
        known = np.where(np.isnan(sound_spread), self._initial_spread, sound_spread)
        return np.asarray(np.maximum(RELATIVE_TOLERANCE * known, metric.FLOOR))

    @cached_property
    def _initial_spread(self) -> float:
        """For a record without readings."""
        if not self._scenario:
            return 0.0
        starts = np.array([[self._scenario.initial[name] for name in self._roster.judged]])
        return float(sound_readings(self._roster, np.zeros(1, np.int64), starts)[1][0])

    def _final_value(self) -> Vector:
        return tuple(metric.middle(self._outputs, self._angles).tolist())


def _sensor_spread(readings: Floats, angles: Angles) -> Floats:
    """Without the readings that are astray, one of which would dwarf the rest."""
    distances = distances_from_the_rest(readings, angles)
    usual = metric.middle(np.where(distances > 0, distances, np.nan))[:, np.newaxis]
    return metric.spread(np.where(distances > ASTRAY * usual, np.nan, readings), angles)


def _wide(spreads: Floats) -> float:
    """What noise often reaches, and a brief fault does not raise."""
    known = spreads[~np.isnan(spreads)]
    return float(np.percentile(known, 95)) if len(known) else 0.0


def _median(values: Floats) -> float | None:
    known = values[~np.isnan(values)]
    return float(np.median(known)) if len(known) else None
