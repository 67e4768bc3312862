"""Says what was read, how much of it the run uses, and which settings would suit it."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from oddic_ros.errors import listing
from oddic_ros.scenario.logs.samples import EVERYONE, Fleet, Recording, round_of
from oddic_ros.tabular.account import Account

_LONGEST_PERIOD = 86400
# A timeout of this many of a sensor's steps lets it miss two.
_STEPS_TO_WAIT = 3


def account_of(path: Path, recording: Recording, fleet: Fleet) -> Account:
    began = recording.beginning(fleet)
    times = {name: each - began for name, each in recording.times.items()}
    span = max(each[-1] for each in times.values())
    steps = [float(np.median(np.diff(each))) for each in times.values() if len(each) > 1]
    if recording.is_by_round:
        extent, doubts = _of_rounds(int(span), fleet.last_round), []
    else:
        extent = _of_seconds(span, max(steps, default=0.0), fleet)
        doubts = list(_doubts(span, max(steps, default=0.0), fleet))
    instead = ", so `initial` stands in" if fleet.dimension else ""
    unit = "round {:,.0f}" if recording.is_by_round else "{:,.6g} s"
    late = [
        f"{name or 'the fleet'} until {unit.format(each[0])}"
        for name, each in times.items()
        if each[0] > (0 if recording.is_by_round else fleet.period)
    ]
    absent = [] if EVERYONE in times else [name for name in fleet.robots if name not in times]
    sentences = [
        f"Read {path.resolve().name}: {recording.about}.",
        extent,
        late and f"There is no reading for {listing(late, 4)}{instead}.",
        absent and f"There is none for {listing(absent, 6)}.",
        recording.unused and f"Not used: {listing(dict.fromkeys(recording.unused), 6)}.",
    ]
    return Account(
        " ".join(str(each) for each in sentences if each),
        tuple(f"{path}: {each}" for each in (*recording.warnings, *doubts)),
    )


def _of_rounds(span: int, last_round: int | None) -> str:
    if last_round is not None and last_round < span:
        used = f"uses those up to {last_round:,}; `rounds: {span}` would use them all"
        return f"It goes to round {span:,}, and the run {used}."
    return f"It goes to round {span:,}, and the run uses all of it."


def _of_seconds(span: float, step: float, fleet: Fleet) -> str:
    extent = f"It spans {span:,.6g} s" + (f", with a reading every {step:.3g} s" if step else "")
    if (run := _seconds_of_run(fleet)) >= span:
        return f"{extent}, and the run uses all of it."
    whole = f"`rounds: {_rounds(span, fleet.period)}` would use it all"
    if 2 * fleet.period <= (period := _rounded(step)) <= _LONGEST_PERIOD:
        whole += f", as would `period: {period:g}` with `rounds: {_rounds(span, period)}`"
    return f"{extent}, and the run uses the first {run:,.6g} s; {whole}."


def _doubts(span: float, step: float, fleet: Fleet) -> Iterator[str]:
    if step > fleet.timeout:
        timeout = f"timeout: {_rounded(_STEPS_TO_WAIT * step):.12g}"
        yield (
            f"readings come every {step:.3g} s but are stale after {fleet.timeout:g} s, so robots "
            f"will often have none; set `{timeout}` under tracking"
        )
    if span + fleet.timeout <= (run := _seconds_of_run(fleet)) < math.inf:
        yield (
            f"it ends after {span:,.6g} s and the run after {run:,.6g} s, so the last rounds have "
            f"no readings; set `rounds: {_rounds(span, fleet.period)}`"
        )


def _seconds_of_run(fleet: Fleet) -> float:
    return math.inf if fleet.last_round is None else fleet.last_round * fleet.period + 1e-6


def _rounds(span: float, period: float) -> int:
    return int(round_of(np.array(span), period))


def _rounded(seconds: float) -> float:
    return float(f"{seconds:.2g}")
