"""Every rule against every attack, on the same fleets."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from oddic_ros.consensus.registry import LIARS
from oddic_ros.errors import BadInputError
from oddic_ros.record.result import Measures
from oddic_ros.runs.agreeing import starts_of
from oddic_ros.scenario import paper, tree
from oddic_ros.scenario.load import Source
from oddic_ros.scenario.model import Scenario
from oddic_ros.scenario.run_length import with_an_end
from oddic_ros.scenario.sections.disruptors import read_disruptors
from oddic_ros.studies.measures import measure

ATTACKS = (
    *("none", "paper", "still", "far", "inside", "maximum", "split"),
    *("copy", "deviation", "creep", "approach", "turncoat", "on_off", "crash"),
)
_TURNING_ROUND = 5
_SPELL = 5
# For a user's liar that has the name of one of the attacks above.
_MARK = " (yours)"


class Match(NamedTuple):
    source: Source
    attack: str
    rules: Sequence[str]
    seeds: Sequence[int]


def require_disruptors(scenario: Scenario) -> None:
    if not scenario.disruptors:
        raise BadInputError(
            f"{scenario.name}: has no liars; list some under disruptors, or pass --disruptors N"
        )


def attacks_on(scenario: Scenario, warn: Callable[[str], None]) -> list[str]:
    """The named attacks, and then each of the user's liars that has the settings that it needs."""
    found = list(ATTACKS)
    for name, kind in LIARS.everything().items():
        if not kind.origin.is_built_in:
            attack = name + _MARK * (name in ATTACKS)
            try:
                under_attack(scenario, attack)
            except BadInputError as error:
                warn(f"left out {error}")
            else:
                found.append(attack)
    return found


def play(match: Match) -> tuple[Match, dict[str, list[Measures]]]:
    """The scenario says which robots lie, and the attack says how."""
    fleets = [with_an_end(match.source.scenario({"seed": seed})) for seed in match.seeds]
    attacked = [under_attack(fleet, match.attack) for fleet in fleets]
    results = {}
    for name in match.rules:
        rule = match.source.rule(name, fleets[0], len(attacked[0].disruptors))
        results[name] = measure([replace(scenario, rule=rule) for scenario in attacked])
    return match, results


def under_attack(scenario: Scenario, attack: str) -> Scenario:
    liars = () if attack == "none" else scenario.disruptors
    section = {name: _behaviour(scenario, attack, place) for place, name in enumerate(liars)}
    disruptors, _ = read_disruptors(
        tree.from_data(section, attack),
        scenario.initial,
        scenario.in_neighbours,
        scenario.options.seed,
        scenario.angles,
        has_bodies=False,
    )
    return replace(scenario, disruptors=disruptors)


def _behaviour(scenario: Scenario, attack: str, place: int) -> Mapping[str, Any]:
    if attack not in ATTACKS:
        return _own_behaviour(scenario, attack.removesuffix(_MARK), place)
    starts = starts_of(scenario.compliant, scenario)
    still = {"type": "constant", "value": starts.max(axis=0).tolist()}
    # A convoy's robots may all start at one point.
    width = np.ptp(starts, axis=0) if np.ptp(starts, axis=0).any() else np.ones(starts.shape[1])
    special: dict[str, Mapping[str, Any]] = {
        "paper": paper.TABLE_3_DISRUPTORS[place % len(paper.TABLE_3_DISRUPTORS)],
        "still": still,
        "far": {"type": "constant", "value": (starts.max(axis=0) + 10 * width).tolist()},
        "approach": {
            "type": "linear",
            "centre": (starts.max(axis=0) + width / 2).tolist(),
            "gradient": (-width / 1000).tolist(),
        },
        "turncoat": {**still, "start": _TURNING_ROUND},
        "on_off": {**still, "on_for": _SPELL, "off_for": _SPELL},
        "crash": {"type": "crash", "start": _TURNING_ROUND},
    }
    return special.get(attack, {"type": attack})


def _own_behaviour(scenario: Scenario, kind: str, place: int) -> Mapping[str, Any]:
    """With the scenario's settings for that liar, if it has any."""
    liars = list(scenario.disruptors.values())
    if liars[place].kind == kind:
        return {"type": kind, **liars[place].as_data()}
    settings = next((each.as_data() for each in liars if each.kind == kind), {})
    return {"type": kind, **{key: value for key, value in settings.items() if key != "seed"}}
