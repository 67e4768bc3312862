"""Explains a recorded run: its verdict, its suspects, and what other rules would have done."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from oddic_ros.analysis.bags.gaps import find_gaps
from oddic_ros.analysis.bags.recording import Recording
from oddic_ros.analysis.bags.tracks import read_tracks
from oddic_ros.analysis.request import Opened
from oddic_ros.analysis.suspects import find_liars
from oddic_ros.analysis.what_ifs import replay_of, what_if
from oddic_ros.errors import listing
from oddic_ros.progress import Progress
from oddic_ros.protocol.wire import CONVOY
from oddic_ros.record.checks.suspects import seeming_angles
from oddic_ros.record.result import Result
from oddic_ros.record.roster import Roster
from oddic_ros.runs.history import History
from oddic_ros.runs.recorder import Recorder
from oddic_ros.simulation.block import Block

_STATES_A_BLOCK = 100_000
# Robots that appear within this many rounds of a bag's start were there from the start.
_ROUNDS_TO_APPEAR = 50


def analyse(opened: Opened, folder: Path | None, history: History | None = None) -> Result:
    recording, found, scenario, what_ifs, carried = opened
    tracks = read_tracks(recording, found, scenario.motion if scenario else None)
    recording = replace(recording, block=recording.block._replace(points=tracks.points))
    block, robots = recording.block, recording.robots
    roster = Roster(robots, (), recording.messages, recording.angles, scenario)
    if carried:
        roster = replace(roster, original=carried.original, has_its_rule=carried.has_its_rule)
    findings = find_liars(recording, scenario if roster.rule else None)
    notes = [*recording.notes, *findings.notes]
    suspects = findings.suspects or {}
    # A liar must not set the yardstick, whether or not the scenario knew of it.
    left_out = {*suspects, *(scenario.disruptors if scenario else ())}
    if unforeseen := [name for name in suspects if not scenario or name not in scenario.disruptors]:
        notes.append(
            f"As suspects, {listing(unforeseen)} are left out of the metric and the checks."
        )
    if restarted := _with_second_values(recording):
        notes.append(
            f"{listing(restarted)} restarted or sent two values for a round; the first stands."
        )
    if gaps := find_gaps(block, robots):
        notes.append(gaps.note())
    start = _first_full_row(block, [name not in left_out for name in robots])
    caveats = [caveat] if gaps and (caveat := gaps.caveat()) else []
    if block.rounds[start]:
        notes.append(f"The bag begins late, so the metric counts from round {block.rounds[start]}.")
        caveats.append(f"The rounds before {block.rounds[start]} were not all recorded.")

    recorder = Recorder(replace(roster, left_out=left_out), folder, is_shown=True)
    recorder.kind.judge_from = int(block.rounds[start])
    size = max(_STATES_A_BLOCK // len(robots), 1)
    with Progress("rounds judged") as progress:
        for first in range(0, len(block.rounds), size):
            recorder.append(block.part(slice(first, first + size)))
            progress(first, len(block.rounds))
    recorder.halts, recorder.unplaced = tracks.halts, tracks.unplaced
    for stamp, robot, pose, _ in tracks.poses:
        recorder.locate(stamp, robot, pose)
    if history:
        history.add(block)
        for _, robot, pose, received in sorted(tracks.poses, key=lambda each: each[-1]):
            history.locate(received, robot, pose)
    notes += tracks.notes

    others = {}
    if scenario and what_ifs:
        if gaps and not scenario.timing.forget_after:
            notes.append("In the what-ifs, a liar keeps its last recorded value through a gap.")
        first_poses = {robots[robot]: pose for _, robot, pose, _ in reversed(tracks.poses)}
        replay, doubts = replay_of(scenario, block.part(slice(start, None)), left_out, first_poses)
        notes += doubts
        others = {rule.title: what_if(replace(replay, rule=rule), folder) for rule in what_ifs}
    outcomes = {rule.name: others[rule.title].verdict.as_data() for rule in what_ifs}
    findings = replace(
        findings,
        malformed=recording.malformed,
        notes=notes,
        caveats=caveats,
        doubt=None if scenario else _doubt_of_angles(recording),
        what_ifs=others,
        facts={
            **findings.facts,
            "gaps": gaps.missing if gaps else {},
            **({"what_if": outcomes} if outcomes else {}),
        },
    )
    return recorder.finish(findings)


def _doubt_of_angles(recording: Recording) -> str | None:
    """Taken as plain numbers, angles that wrap would seem to leap out of range, or to split."""
    if recording.angles or recording.messages.topic == CONVOY:
        return None
    if not (angles := seeming_angles(recording.messages.unpack(recording.block.states))):
        return None
    return (
        f"The bag does not say whether {listing(f'x{each}' for each in angles)} wraps at pi; "
        f"if so, pass --angles {','.join(map(str, angles))}, or else --scenario."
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
