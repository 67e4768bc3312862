"""An honest robot is never named, and a bag that cannot tell says what it lacks."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from support import files
from support.bags import ARRAY, ODOMETRY, array_bytes, messages_of, odometry_bytes, write_bag
from support.files import RUNS
from support.recorded_runs import bag_of, harvested, recorded_messages, troubled

from oddic_ros.analysis.bags.recording import line_up
from oddic_ros.analysis.bags.tracks import read_tracks
from oddic_ros.analysis.suspects import find_liars
from oddic_ros.api import load_scenario, simulate
from oddic_ros.simulation.network import FaultyNetwork


def suspects_in(messages, scenario):
    found = harvested(messages)
    recording = line_up(found, scenario, None)
    points = read_tracks(recording, found, scenario and scenario.motion).points
    recording = replace(recording, block=recording.block._replace(points=points))
    return set(find_liars(recording, scenario).suspects)


def analysed(oddic, bag, *options):
    result = oddic("analyse", bag, "--out", "out", "--overwrite", *options)
    assert result.status == 0, result.err
    return result.out, files.summary("out")


@pytest.mark.lab
def test_no_honest_robot_is_named_in_seeded_runs_with_loss_and_restarts(request):
    counts = Counter()
    for seed in range(request.config.getoption("seeds") or 30):
        scenario = troubled(seed)
        messages = recorded_messages(scenario)
        liars = scenario.disruptors.keys() - scenario.only_silent
        counts["liars"] += len(liars)
        for knowing, given, bag in [
            ("the scenario", scenario, messages),
            ("all but who lies", replace(scenario, disruptors={}), messages),
            ("nothing", None, messages[1:]),
        ]:
            named = suspects_in(bag, given)
            assert named <= liars, (seed, knowing)
            counts[knowing] += len(named)
    print(dict(counts))
    assert counts["the scenario"] >= counts["liars"] / 2


@pytest.mark.parametrize("carried", [True, False])
def test_the_one_honest_leader_of_three_is_not_named(oddic, carried):
    bag = bag_of(load_scenario(RUNS / "convoy_two_liars.yaml"), carried=carried)
    _, summary = analysed(oddic, bag)
    assert (summary["suspects"], summary["passed"]) == (["r2", "r3"], False)


def test_claims_are_judged_against_the_route_of_a_scenario_that_knows_no_liar():
    scenario = load_scenario(RUNS / "convoy_two_liars.yaml")
    assert suspects_in(recorded_messages(scenario), replace(scenario, disruptors={})) == {
        "r2",
        "r3",
    }


def test_values_that_may_be_angles_get_a_question_and_no_blame(oddic):
    scenario = load_scenario(RUNS / "angles_tracking.yaml")
    said, summary = analysed(oddic, bag := bag_of(scenario, carried=False))
    assert said.startswith("The bag does not say whether x0 wraps at pi; if so, pass --angles 0")
    assert "left the range" not in said
    assert (summary["suspects"], summary["stayed_in_range"]) == ([], None)
    said, summary = analysed(oddic, bag, "--angles", 0)
    assert (summary["suspects"], summary["stayed_in_range"], "--angles" in said) == (
        [],
        True,
        False,
    )


def test_links_that_change_make_no_suspect(oddic):
    bag = bag_of(load_scenario(RUNS / "schedule_honest.yaml"), carried=False)
    said, summary = analysed(oddic, bag)
    assert (summary["suspects"], summary["passed"]) == ([], False)
    assert "nor when links changed" in said


@pytest.mark.parametrize(("frame", "closest"), [("odom", None), ("map", None), ("world", 1.0)])
def test_no_distance_is_given_between_poses_that_may_be_in_different_frames(oddic, frame, closest):
    poses = [(f"/r{n}/odom", ODOMETRY, odometry_bytes(1, (n, 0, 0), frame)) for n in range(1, 7)]
    states = messages_of(load_scenario(RUNS / "frames.yaml", {"rounds": 3}))
    said, summary = analysed(oddic, write_bag("bag", states + poses))
    assert summary["closest_approach"] == closest
    assert ("where the frames of r1, r2" in said) == (closest is None)
    assert len(files.rows("out/poses.csv")) == 6


def test_the_scenario_of_another_run_makes_no_honest_robot_a_suspect(oddic):
    bag = bag_of(load_scenario("paper_seven", {"algorithm": "mean"}))
    said, summary = analysed(oddic, bag, "--scenario", "paper_seven")
    assert summary["suspects"] == ["r4", "r7"]
    assert "paper_seven differs from the bag's scenario in: algorithm." in said
    assert "Is the scenario this run's?" in said


@pytest.mark.parametrize("tracking", [None, 4])
@pytest.mark.parametrize(
    ("sent", "recorded", "named"), [(1, 0, set()), (3, 3, set()), (3, 1, set()), (3, 0, {"r2"})]
)
def test_a_robot_that_takes_proposals_is_no_suspect_unless_many_are_missed(
    tracking, sent, recorded, named
):
    scenario = load_scenario(files.scenario_data(robots=7, rounds=40, tracking=tracking))
    network, messages = FaultyNetwork(scenario), []
    for time, name, state in network.run():
        if name == "r2" and state.round in (9, 19, 29)[:sent]:
            network.alive[name].rounds.propose(value := [100.0 * state.round])
            proposal = (time, "/r2/proposal", ARRAY, array_bytes(value))
            messages += [proposal] if state.round < 10 * recorded else []
        topic = f"/{name}/{scenario.message_format.topic}"
        messages.append((time, topic, ARRAY, array_bytes(state.as_data())))
    assert suspects_in(messages, scenario) == named


@pytest.mark.parametrize("is_cut_off", [True, False])
def test_a_robot_that_stands_still_is_named_only_if_it_cannot_have_been_cut_off(is_cut_off):
    data = files.scenario_data(
        robots=7, rounds=40, algorithm={"name": "mean", "learning_rate": 0.1}
    )
    honest = load_scenario(data)
    fault = {"network": {"partitions": [{"robots": ["r2"], "start": 0.3}]}}
    if not is_cut_off:
        stands_at = float(simulate(honest)[6, 1, 0])
        fault = {"disruptors": {"r2": {"type": "constant", "value": stands_at, "start": 7}}}
    messages = recorded_messages(load_scenario({**data, **fault}))
    last = [np.frombuffer(raw[-8:])[0] for _, topic, _, raw in messages if topic == "/r2/state"]
    assert len(set(last[-20:])) == 1
    assert suspects_in(messages, honest) == (set() if is_cut_off else {"r2"})


def test_a_liar_that_the_scenario_lacks_does_not_set_the_range(oddic):
    initial = {"values": {"r1": 1, "r2": 2, "r3": 3, "r4": 4, "r5": 100}}
    given = files.write_scenario(algorithm="mean", initial=initial)
    bag = bag_of(
        load_scenario(given, {"disruptors": {"r5": {"type": "sine", "centre": 99, "scale": 1}}})
    )
    _, summary = analysed(oddic, bag, "--scenario", given)
    assert (summary["suspects"], summary["checks"]["in_range"]["result"]) == (["r5"], "failed")
