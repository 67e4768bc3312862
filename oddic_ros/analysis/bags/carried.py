"""The scenario that a bag carries. A bag is data: it can make us load no code, and read no file."""

import posixpath
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, NoReturn

from oddic_ros.analysis.bags.harvest import Harvest
from oddic_ros.analysis.bags.recording import Recording, line_up
from oddic_ros.errors import BadInputError, listing
from oddic_ros.plugins.registry import UnknownNameError, without_installed
from oddic_ros.scenario import tree
from oddic_ros.scenario.fingerprint import differences, fingerprint
from oddic_ros.scenario.load import Source
from oddic_ros.scenario.model import Scenario

NAME = "the bag's scenario"


@dataclass(frozen=True)
class _Sealed(Source):
    def _attach(self, name: str) -> NoReturn:
        raise BadInputError(f"{NAME} names the file {name[:80]!r}, which a bag may not")


class Carried(NamedTuple):
    source: Source
    scenario: Scenario
    recording: Recording
    # Its text, if built-in code stands in for plug-ins that were not given.
    original: str | None
    has_its_rule: bool


def carried_scenario(found: Harvest, namespace: str | None, notes: list[str]) -> Carried | None:
    """The monitor's copy is the fleet's. Robots' own copies serve only where there is none."""
    homes = {posixpath.dirname(posixpath.join("/", t)) for t in (*found.states, *found.stages)}
    fleets = {posixpath.dirname(home) for home in homes}
    of_fleets: dict[str, set[str]] = {}
    of_robots: dict[str, set[str]] = {}
    for topic, log in found.scenarios.items():
        if (home := posixpath.dirname(posixpath.join("/", topic))) in fleets:
            of_fleets[home] = log.texts
        elif home in homes:
            of_robots.setdefault(posixpath.dirname(home), set()).update(log.texts)
    copies = {
        fleet: texts
        for fleet, texts in (of_robots | {k: v for k, v in of_fleets.items() if v}).items()
        if texts and namespace in (None, fleet)
    }
    if len(copies) > 1:
        raise BadInputError(
            f"the bag holds several fleets; choose {listing(copies)} with --namespace"
        )
    if not copies:
        return None
    [(fleet, texts)] = copies.items()
    try:
        if len(texts) > 1:
            raise BadInputError("its copies differ")
        source, scenario, original, has_its_rule = _read(next(iter(texts)))
        # A scenario that is not of these states must not keep the bag from opening.
        recording = line_up(found, scenario, fleet)
    except BadInputError as error:
        cause = str(error).removeprefix(NAME).lstrip(": ").partition("; give the scenario")[0]
        notes.append(f"The scenario in the bag was not used ({cause}). Pass --scenario.")
        return None
    if not has_its_rule:
        recording.notes.append(
            "The run's rule is a plug-in, so no step is audited. Pass its --plugin."
        )
    return Carried(source, scenario, recording, original, has_its_rule)


def differences_from_carried(found: Harvest, namespace: str | None, given: Scenario) -> list[str]:
    """A note, if a scenario that the user gave is not the one that the bag carries."""
    with suppress(BadInputError):
        if (carried := carried_scenario(found, namespace, [])) and carried.has_its_rule:
            parts = differences(fingerprint(given), fingerprint(carried.scenario))
            return [f"{given.name} differs from {NAME} in: {listing(parts)}."] if parts else []
    return []


def _read(text: str) -> tuple[Source, Scenario, str | None, bool]:
    """A plug-in that was not given is replaced: first its liars, and then its rule too."""
    source = _Sealed(NAME, tree.parse(text, NAME), Path())
    with without_installed():
        plain = source.without_behaviour()
        with_its_rule = plain.overridden({"algorithm": source.document.section("algorithm")})
        for each, original in ((source, None), (with_its_rule, text)):
            with suppress(UnknownNameError):
                return each, each.scenario({}), original, True
        return plain, plain.scenario({}), text, False
