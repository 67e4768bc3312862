"""What could bring a fleet together that ended apart. A remedy that cannot help is not offered."""

from collections.abc import Collection

from oddic_ros.errors import listing
from oddic_ros.record.roster import Roster
from oddic_ros.scenario.advice import unable_to_move
from oddic_ros.scenario.model import Scenario


def why_stuck(roster: Roster) -> str | None:
    """More rounds, or a longer lag, do nothing for such robots."""
    scenario, rule = roster.scenario, roster.rule
    if not (scenario and rule and (stuck := unable_to_move(scenario.with_usual_links))):
        return None
    who = "no robot has" if len(stuck) == len(scenario.compliant) else f"{listing(stuck)} lack"
    return f"{who} enough neighbours to move, as {rule.title} needs {rule.fewest_neighbours}"


def advice_on_silence(scenario: Scenario, absent: Collection[str]) -> list[str]:
    """Forgetting helps only a robot that hears one of them, and has enough neighbours left."""
    heard = (set(scenario.in_neighbours[n]) for n in scenario.compliant if n not in absent)
    fewest = scenario.rule.fewest_neighbours
    if scenario.timing.forget_after or not any(
        fewest <= len(names.difference(absent)) < len(names) for names in heard
    ):
        return []
    return [
        f"Silent robots ({listing(absent)}) still count as possible liars, which can stall the "
        "rest; set forget_after to leave them out."
    ]
