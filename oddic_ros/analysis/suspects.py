"""Who is named as a liar. A robot is named only if no honest one could have done as it did.

Where the bag cannot tell, nobody is named, and a note says what is missing.
"""

from itertools import compress

import numpy as np

from oddic_ros.analysis.audit import Audited, audit
from oddic_ros.analysis.bags.recording import Recording
from oddic_ros.errors import listing
from oddic_ros.record.result import Findings
from oddic_ros.record.roster import Roster
from oddic_ros.runs.kinds import kind_of
from oddic_ros.scenario.model import Scenario

# In usual rounds.
_LONG_WAIT = 1.9
_UNPROVEN = (
    "Some steps are not explained, but heavy loss, or a proposal that the bag lacks, could have "
    "caused them. Nobody is named for those."
)
_WITHOUT_A_SCENARIO = (
    "The bag does not say who hears whom, nor when links changed, so a liar that stands still or "
    "keeps among the others is not found. Pass --scenario for the audit."
)


def find_liars(recording: Recording, scenario: Scenario | None) -> Findings:
    """`scenario` must have the run's own rule."""
    roster = Roster(recording.robots, (), recording.messages, recording.angles, scenario)
    if recording.has_only_outputs:
        return Findings(suspects={}, notes=[kind_of(roster).without_stages])
    if scenario is None:
        suspects, notes = _by_behaviour(recording, roster)
        return Findings(suspects=suspects, notes=[*notes, _WITHOUT_A_SCENARIO])
    return _by_audit(recording, roster, scenario)


def _by_behaviour(recording: Recording, roster: Roster) -> tuple[dict[str, str], list[str]]:
    found, notes = kind_of(roster).suspects(
        recording.block, recording.second_values, recording.votes
    )
    found = {n: why for n, why in found.items() if roster.robots[n] not in recording.proposers}
    if 2 * len(found) > len(roster.robots):
        return {}, [*notes, "Most robots step as no built-in rule does, so none is singled out."]
    return {roster.robots[column]: why for column, why in found.items()}, notes


def _by_audit(recording: Recording, roster: Roster, scenario: Scenario) -> Findings:
    exempt = recording.proposed | recording.restarted
    audited = audit(scenario, recording.block, recording.second_values, exempt)
    by_column = kind_of(roster).false_claims(recording.block, recording.votes)
    claims = {roster.robots[column]: why for column, why in by_column.items()}
    reasons = claims | {name: str(each) for name, each in audited.items() if each.departures}
    unaudited = [
        name
        for name, each in audited.items()
        if each.unchecked > each.followed + each.excused and name not in reasons
    ]
    # Any evidence will do for a robot that the scenario itself has lying.
    known_liars = scenario.disruptors.keys() - scenario.only_silent
    unproven, notes = reasons.keys() - known_liars, []
    seen = _by_behaviour(recording, roster)[0] if unproven or unaudited else {}
    if misfit := _misfit(scenario, audited, claims):
        notes.append(f"{misfit}, so only its liars are named. Is the scenario this run's?")
    else:
        is_lossless = not any(audited[name].excused for name in scenario.compliant)
        proven = [n for n in unproven if _is_proven(recording, n, audited[n], is_lossless)]
        unproven -= {*claims, *seen, *proven}
        notes += [_UNPROVEN] if unproven else []
    reasons = {name: why for name, why in reasons.items() if name not in unproven}
    if unaudited:
        notes.append(f"The bag lacks too much to audit {listing(unaudited)} in most steps.")
        reasons |= {name: seen[name] for name in unaudited if name in seen.keys() & known_liars}
    if proposers := list(compress(roster.robots, np.asarray(recording.proposed.any(axis=0)))):
        notes.append(f"{listing(proposers)} took up proposals, and those steps are not judged.")
    for name in unproven:
        audited[name].leave_open()
    return Findings(
        suspects={name: reasons[name] for name in audited if name in reasons},
        notes=notes,
        remarks={name: str(each) for name, each in audited.items()},
        facts={"audit": {name: each.as_data() for name, each in audited.items()}},
    )


def _misfit(scenario: Scenario, audited: dict[str, Audited], claims: dict[str, str]) -> str | None:
    heard = [
        each for name in scenario.compliant if (each := audited[name]).followed or each.departures
    ]
    if 2 * sum(bool(each.departures) for each in heard) >= len(heard) > 0:
        return "Half the honest robots or more seem not to follow the scenario's rule"
    leaders = {*scenario.leaders.robots} - {*scenario.disruptors} if scenario.leaders else set()
    if leaders and leaders <= claims.keys():
        return "No honest leader kept to the scenario's route"
    return None


def _is_proven(recording: Recording, name: str, audited: Audited, is_lossless: bool) -> bool:
    """One departure may be a proposal that the recorder missed."""
    if name in recording.proposers:
        return False
    if len(audited.impossible) > 1 or (audited.impossible and audited.stands_still):
        return True
    return is_lossless and len(audited.departures) > 1 and _never_waited(recording, name)


def _never_waited(recording: Recording, name: str) -> bool:
    """A robot that ceases to hear waits for its neighbours first, and then stands still."""
    if (times := recording.block.times) is None:
        return True
    own = times[:, recording.robots.index(name)]
    waits = np.diff(own[~np.isnan(own)])
    return bool(waits.max() < _LONG_WAIT * np.median(waits))
