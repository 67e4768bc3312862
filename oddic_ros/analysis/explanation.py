"""Explains a recorded run: its verdict, its suspects, and what other rules would have done."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np

from oddic_ros.analysis.audit import audit
from oddic_ros.analysis.bags.gaps import find_gaps
from oddic_ros.analysis.bags.harvest import Harvest
from oddic_ros.analysis.bags.recording import Recording
from oddic_ros.analysis.bags.tracks import read_tracks
from oddic_ros.analysis.what_ifs import replay_of, what_if
from oddic_ros.consensus.rule import Rule
from oddic_ros.errors import listing
from oddic_ros.record.checks.suspects import seeming_angles
from oddic_ros.record.result import Findings, Result
from oddic_ros.record.roster import Roster
from oddic_ros.runs.agreeing import Agreeing
from oddic_ros.runs.kinds import kind_of
from oddic_ros.runs.recorder import Recorder
from oddic_ros.scenario.model import Scenario
from oddic_ros.simulation.block import Block

_STATES_A_BLOCK = 100_000
# Robots that appear within this many rounds of a bag's start were there from the start.
_ROUNDS_TO_APPEAR = 50


def analyse(
    recording: Recording,
    found: Harvest,
    scenario: Scenario | None,
    what_ifs: Sequence[Rule],
    folder: Path,
    progress: Callable[[int, int], None],
) -> Result:
    tracks = read_tracks(recording, found, scenario.motion if scenario else None)
    recording = replace(recording, block=recording.block._replace(points=tracks.points))
    block, robots = recording.block, recording.robots
    roster = Roster(robots, (), recording.messages, recording.angles, scenario)
    kind = kind_of(roster)
    if recording.has_only_outputs:
        findings = Findings(suspects={}, notes=[kind.without_stages])
    else:
        findings = _audited(recording, kind, scenario) if scenario else _guessed(recording, kind)
    notes = [*recording.notes, *findings.notes]
    suspects = findings.suspects or {}
    left_out = scenario.disruptors if scenario else suspects
    if suspects and not scenario:
        notes.append("The suspects were found by behaviour alone, and are left out of the metric.")
    if restarted := _with_second_values(recording):
        notes.append(
            f"{listing(restarted)} restarted or sent two values for a round; the first stands."
        )
    if gaps := find_gaps(block, robots):
        notes.append(gaps.note())
    start = _first_full_row(block, [name not in left_out for name in robots])
    if block.rounds[start]:
        notes.append(f"The bag begins late, so the metric counts from round {block.rounds[start]}.")

    recorder = Recorder(replace(roster, left_out=left_out), folder)
    recorder.kind.judge_from = int(block.rounds[start])
    size = max(_STATES_A_BLOCK // len(robots), 1)
    for first in range(0, len(block.rounds), size):
        recorder.append(block.part(slice(first, first + size)))
        progress(first, len(block.rounds))
    recorder.halts = tracks.halts
    for time, robot, pose in tracks.poses:
        recorder.locate(time, robot, pose)
    notes += tracks.notes

    others = {}
    if scenario and what_ifs:
        if gaps and not scenario.timing.forget_after:
            notes.append("In the what-ifs, a liar keeps its last recorded value through a gap.")
        first_poses = {robots[robot]: pose for _, robot, pose in reversed(tracks.poses)}
        liars = {*left_out, *suspects}
        replay, doubts = replay_of(scenario, block.part(slice(start, None)), liars, first_poses)
        notes += doubts
        others = {rule.title: what_if(replace(replay, rule=rule), folder) for rule in what_ifs}
    outcomes = {rule.name: others[rule.title].verdict.as_data() for rule in what_ifs}
    findings = replace(
        findings,
        malformed=recording.malformed,
        notes=notes,
        caveats=[caveat] if gaps and (caveat := gaps.caveat()) else [],
        what_ifs=others,
        facts={
            **findings.facts,
            "gaps": gaps.missing if gaps else {},
            **({"what_if": outcomes} if outcomes else {}),
        },
    )
    return recorder.finish(findings)


def _guessed(recording: Recording, kind: Agreeing) -> Findings:
    reasons, notes = kind.suspects(recording.block, recording.second_values)
    return Findings(
        suspects={recording.robots[column]: why for column, why in reasons.items()},
        notes=notes
        + [
            f"x{each} keeps close to pi and -pi. If it is an angle, pass --angles {each}."
            for each in seeming_angles(recording.outputs)
            if each not in recording.angles
        ],
    )


def _audited(recording: Recording, kind: Agreeing, scenario: Scenario) -> Findings:
    audited = audit(scenario, recording.block, recording.second_values)
    reasons = {name: str(each) for name, each in audited.items() if each.left_rule_at is not None}
    claims = kind.false_claims(recording.block)
    reasons = {recording.robots[column]: why for column, why in claims.items()} | reasons
    unaudited = [
        name
        for name, each in audited.items()
        if each.unchecked > each.followed + each.excused and name not in reasons
    ]
    notes = []
    if unaudited:
        guessed = _guessed(recording, kind).suspects or {}
        reasons |= {name: guessed[name] for name in unaudited if name in guessed}
        notes.append(
            f"The bag lacks too much to audit {listing(unaudited)}, so behaviour was judged too."
        )
    return Findings(
        suspects={name: reasons[name] for name in audited if name in reasons},
        notes=notes,
        remarks={name: str(each) for name, each in audited.items()},
        facts={"audit": {name: asdict(each) for name, each in audited.items()}},
    )


def _with_second_values(recording: Recording) -> list[str]:
    columns = np.flatnonzero(~np.isnan(recording.second_values[:, :, 0]).all(axis=0))
    return [recording.robots[column] for column in columns]


def _first_full_row(block: Block, judged: Sequence[bool]) -> int:
    seen = ~np.isnan(block.states[:, judged, 0])
    if block.rounds[0] == 0 and 2 * seen[0].sum() > seen.any(axis=0).sum():
        return 0
    appear = seen.argmax(axis=0)[seen.any(axis=0)]
    if not len(appear):
        return 0
    return int(appear[appear <= np.median(appear) + _ROUNDS_TO_APPEAR].max())
