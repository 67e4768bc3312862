"""How long to simulate a scenario that has no `rounds`, and that live would run until stopped."""

import math
from dataclasses import replace

from oddic_ros.scenario.model import Scenario
from oddic_ros.scenario.signals import Table

_ROUNDS_TO_AGREE = 100
_LAGS_TO_TRACK = 5
_SECONDS_TO_PARK = 60.0


def with_an_end(scenario: Scenario) -> Scenario:
    if scenario.timing.rounds is not None:
        return scenario
    return replace(scenario, timing=replace(scenario.timing, rounds=_usual_rounds(scenario)))


def remark_on_length(scenario: Scenario) -> list[str]:
    if scenario.timing.rounds is not None or not scenario.has_values:
        return []
    return [f"The scenario has no `rounds`, so {_usual_rounds(scenario):,} are simulated."]


def _usual_rounds(scenario: Scenario) -> int:
    seconds = _SECONDS_TO_PARK if scenario.motion else 0.0
    if leaders := scenario.leaders:
        last_order = max((order.at for order in leaders.orders), default=0.0)
        seconds += max(leaders.wait + leaders.route.times[-1], last_order)
    signals = (
        [each.signal for each in scenario.sensing.sensors.values()] if scenario.sensing else []
    )
    if logged := [each.rounds[-1] for each in signals if isinstance(each, Table) and each.rounds]:
        return max(logged)
    lags = _LAGS_TO_TRACK * scenario.stages.lag if scenario.stages else 0
    return max(_ROUNDS_TO_AGREE, lags + math.ceil(seconds / scenario.timing.seconds_a_round))
