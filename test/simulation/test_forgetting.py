"""`forget_after`, in lock-step and over the simulated network."""

from pathlib import Path

import numpy as np
import pytest
from support import files, naive

from oddic_ros.api import load_scenario, simulate
from oddic_ros.runs.simulated import run
from oddic_ros.simulation.collator import Collator
from oddic_ros.simulation.network import FaultyNetwork
from oddic_ros.studies.measures import measure

DEAD = {"r5": "crash", "r6": "crash"}
FLEETS = {
    "6 with 2 dead": {"robots": 6, "disruptors": DEAD},
    "9 with 3 dead and a liar": {"robots": 9, "disruptors": ["crash", "crash", "crash", "sine"]},
}


def fleet(**changes):
    return load_scenario(files.scenario_data(**{"period": 0.1, "rounds": 70, **changes}))


@pytest.mark.parametrize("name", FLEETS)
def test_every_run_agrees_within_range_once_the_dead_are_forgotten(name, request):
    """A `crash` is alive in round 0, so its initial value is an honest one."""
    for seed in range(200 if request.config.getoption("seeds") else 20):
        scenario = fleet(**FLEETS[name], forget_after=3, seed=seed)
        states = simulate(scenario)[:, np.isin(scenario.robots, scenario.compliant), 0]
        honest = [
            scenario.initial[each][0] for each in (*scenario.compliant, *scenario.only_silent)
        ]
        assert min(honest) <= states.min() <= states.max() <= max(honest)
        assert np.ptp(states[-1]) < 1e-4 * np.ptp(states[0])


@pytest.mark.parametrize(("robots", "dead", "liars"), [(6, 2, None), (9, 3, {"r9": "sine"})])
def test_if_the_dead_never_start_that_is_the_range_of_the_survivors(robots, dead, liars, request):
    network = {"crashes": [{"robot": f"r{n + 1}", "at": 0} for n in range(dead)]}
    common = {"robots": robots, "disruptors": liars, "network": network, "startup_timeout": 1}
    seeds = range(200 if request.config.getoption("seeds") else 5)
    runs = measure([fleet(**common, forget_after=3, seed=seed) for seed in seeds])
    assert {(run.outcome, run.stayed_in_range) for run in runs} == {("agreed", True)}


@pytest.mark.parametrize(("name", "agreeing"), list(zip(FLEETS, (16, 0), strict=True)))
def test_without_the_key_the_dead_stall_most_runs(name, agreeing):
    runs = measure([fleet(**FLEETS[name], seed=seed) for seed in range(200)])
    assert sum(run.outcome == "agreed" for run in runs) == agreeing


def test_a_stalled_fleet_names_the_key_and_one_that_has_it_does_not(oddic):
    dead = dict.fromkeys(["r6", "r7", "r8"], "crash")
    path = files.write_scenario(robots=8, disruptors=dead, rounds=80, period=0.1)
    stalled = oddic("simulate", path, "--out", "stalled").out
    assert "Silent robots (r6, r7, r8)" in stalled
    assert "set forget_after" in stalled
    mended = oddic("simulate", path, "--out", "mended", "--set", "forget_after=2").out
    assert mended.startswith("Agreed")
    assert "forget_after" not in mended


@pytest.mark.parametrize(("period", "rounds"), [(0.1, 5), (0.2, 3), (0, 5), (2, 1)])
def test_a_neighbour_stops_counting_after_that_many_rounds_and_counts_again(period, rounds):
    crash = {"r5": {"type": "crash", "start": 3, "stop": 12}}
    rule = {"name": "mean", "learning_rate": 0.1}
    scenario = fleet(period=period, forget_after=0.5, rounds=16, algorithm=rule, disruptors=crash)
    states = simulate(scenario)[:, :, 0]
    for number, (own, *others, dead) in enumerate(states[:-1]):
        stand_in = [own] if number < 2 + rounds else []
        heard = [*others, *(stand_in if np.isnan(dead) else [dead])]
        assert states[number + 1, 0] == pytest.approx(naive.step(scenario.rule, own, heard))


@pytest.mark.parametrize("tracking", [None, 4])
def test_a_robot_never_moves_on_fewer_than_its_rules_minimum(tracking):
    liars = {"r3": {"type": "constant", "value": 99}, "r4": "crash", "r5": "crash"}
    scenario = fleet(disruptors=liars, forget_after=0.3, rounds=20, tracking=tracking)
    later = simulate(scenario)[8:, :2]
    assert np.isnan(later).all() if tracking else (later == later[0]).all()


@pytest.mark.parametrize("rule", ["oddic", "oddic_trust", "median"])
@pytest.mark.parametrize("tracking", [None, 3])
def test_the_key_changes_nothing_until_a_neighbour_has_been_silent_that_long(rule, tracking):
    liars = {"r1": {"type": "crash", "start": 4, "stop": 6}, "r2": "inside", "r3": "sine"}
    common = {"robots": 8, "rounds": 15, "algorithm": rule, "disruptors": liars}
    forgetting = fleet(**common, tracking=tracking, forget_after=1)
    np.testing.assert_array_equal(
        simulate(forgetting), simulate(fleet(**common, tracking=tracking))
    )


def test_spares_that_join_later_are_taken_in():
    spares = [{"robot": name, "at": 0, "restart": 12} for name in ("r6", "r7", "r8")]
    network = {"crashes": spares}
    scenario = fleet(robots=8, rounds=160, forget_after=2, startup_timeout=2, network=network)
    states = simulate(scenario)[:, :, 0]
    assert np.ptp(states[70, :5]) < 1e-6
    assert np.ptp(states[-1]) < 1e-6
    assert states[-1, 7] == pytest.approx(states[70, 0], abs=1e-6)


def test_a_robot_that_only_waits_for_a_latecomer_is_not_forgotten():
    late = {"crashes": [{"robot": "r5", "at": 0, "restart": 10}]}
    network = FaultyNetwork(fleet(forget_after=2, rounds=5, network=late))
    for time, _, _ in network.run():
        rounds = network.alive["r1"].rounds
        assert [each.counts(rounds.state.round + 1, time) for each in rounds.neighbours[:3]] == [
            True
        ] * 3 or time == 0
    np.testing.assert_array_equal(
        simulate(fleet(forget_after=2, rounds=5, network=late)), simulate(fleet(rounds=5))
    )


def counted_by(robot, folder="out"):
    rows = files.rows(f"{folder}/links.csv")
    return [int(row["counted"]) for row in rows if row["robot"] == robot]


def test_the_record_shows_the_round_in_which_the_robots_forgot(oddic):
    """Waiting for r6 takes a second, so 3 s of silence are only 20 rounds."""
    path = files.INPUTS / "forgotten.yaml"
    network = FaultyNetwork(load_scenario(path))
    sent, counts = [], []
    for time, name, state in network.run():
        sent.append((time, name, state))
        if name == "r1" and state.round == len(counts):
            counts.append(len(network.alive[name].rounds.neighbourhood.counted))
    oddic("simulate", path, "--out", "out")
    assert counted_by("r1") == counts == [5] * 30 + [4] * 31

    # A monitor has only the states and their times.
    scenario = load_scenario(path)
    collator = Collator.for_scenario(scenario, 0)
    for time, name, state in sent:
        collator.receive(scenario.robots.index(name), state.as_data(), time)
    Path("live").mkdir()
    run(scenario, Path("live"), blocks=[collator.flush()])
    assert counted_by("r1", "live") == counts


def test_the_record_shows_whom_a_partition_made_each_side_forget(oddic):
    network = {"partitions": [{"robots": ["r1", "r2", "r3", "r4"], "start": 0.5}]}
    path = files.write_scenario(robots=9, rounds=40, period=0.1, forget_after=2, network=network)
    oddic("simulate", path, "--out", "out")
    assert [(each[0], each[-1]) for each in map(counted_by, ("r1", "r9"))] == [(8, 3), (8, 4)]
