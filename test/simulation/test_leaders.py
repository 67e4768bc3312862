"""What the fleet agrees on when it has leaders."""

import numpy as np
import pytest
from support import files
from support.convoys import LIAR, convoy, convoy_data, origins, short_route

from oddic_ros.api import simulate
from oddic_ros.studies.measures import measure

RULES = ["oddic", "oddic_trust", "median", "centerpoint", {"name": "msr", "max_faults": 1}]
LIES = ["sine", "noise", "linear", "maximum", "inside", "creep", "split", "copy", "crash"]
GOAL = {"at": 1, "goal": [0, -0.2]}


def followed(scenario):
    """From round `lag` on, by which time every robot has heard of the route."""
    return origins(scenario, simulate(scenario))[scenario.leaders.lag :]


def assert_on_the_route(scenario):
    rounds = np.arange(scenario.leaders.lag, scenario.timing.rounds + 1)
    assert np.abs(followed(scenario) - short_route(rounds)[:, np.newaxis]).max() < 1e-9


@pytest.mark.parametrize("rule", RULES, ids=str)
def test_every_robot_has_the_route_exactly_and_stays_at_its_end(rule):
    assert_on_the_route(convoy(algorithm=rule))


@pytest.mark.parametrize("liar", ["r3", "r5"])
@pytest.mark.parametrize("lie", LIES)
def test_no_lie_of_a_leader_or_a_follower_moves_a_slot(lie, liar):
    assert_on_the_route(convoy(disruptors={liar: lie}, rounds=35))


def test_under_the_mean_the_liar_leads_them_off():
    (run,) = measure([convoy(algorithm="mean")])
    assert (run.outcome, run.stayed_in_range) == ("unsettled", False)
    assert run.drag > 0.5


@pytest.mark.parametrize(
    "topology",
    [
        "complete",
        {"type": "complete", "drop": 0.2},
        {"schedule": [{"type": "circulant", "offsets": [n, -n]} for n in (1, 2, 3, 4)]},
        {"in_neighbours": {f"r{n}": ["r1", "r2", "r3"][: 3 * (n > 3)] for n in range(1, 9)}},
    ],
    ids=["complete", "drops", "schedule", "leaders that hear nobody"],
)
def test_on_other_graphs(topology):
    assert_on_the_route(convoy(topology=topology, forget_after=2))


def test_leaders_that_hear_only_each_other_are_not_outvoted_by_two_liars():
    leaders = [f"r{n}" for n in range(1, 6)]
    graph = {f"r{n}": [each for each in leaders if each != f"r{n}"] for n in range(1, 9)}
    liars = {**LIAR, "r4": LIAR["r3"]}
    assert_on_the_route(
        convoy({"robots": leaders}, topology={"in_neighbours": graph}, disruptors=liars)
    )


def test_with_more_faults_than_allowed_followers_go_stale_and_not_astray():
    scenario = convoy(disruptors={**LIAR, "r2": {"type": "crash", "start": 20}})
    assert np.isnan(followed(scenario)[-30:]).all()


def test_a_healthy_network_gives_the_values_of_lock_step():
    over_network = convoy({"orders": [GOAL]}, network={"jitter": 0.01, "start_spread": 2})
    np.testing.assert_array_equal(simulate(over_network), simulate(convoy({"orders": [GOAL]})))


@pytest.mark.parametrize(
    ("told", "end"), [(["r1", "r2"], -0.2j), (["r1"], 0.3 + 0.3j), (["r1", "r3"], 0.3 + 0.3j)]
)
def test_a_goal_needs_more_compliant_leaders_than_can_lie(told, end):
    points = followed(convoy({"orders": [{**GOAL, "robots": told}]}))
    assert (points == points[:, :1]).all()
    assert points[-1, 0] == end


def test_an_order_that_only_one_leader_has_blocks_no_other():
    orders = [{**GOAL, "robots": "r1"}, {"at": 2, "goal": [0, 0.1]}]
    assert followed(convoy({"orders": orders}, rounds=90))[-1].tolist() == [0.1j] * 7


@pytest.mark.parametrize("reliability", ["reliable", "best_effort"])
def test_a_leader_that_restarts_learns_the_goal_that_it_has_forgotten(reliability):
    """The other compliant leader then dies, so the followers rest on the one that came back."""
    crashes = [{"robot": "r1", "at": 3, "restart": 5}, {"robot": "r2", "at": 8}]
    changes = {"disruptors": None, "network": {"crashes": crashes}, "reliability": reliability}
    points = followed(convoy({"orders": [GOAL]}, rounds=100, **changes))
    assert points[-1, 2:].tolist() == [-0.2j] * 6


def test_a_tournament_plays_the_rules_that_can_and_shows_the_drag_in_metres(oddic):
    path = files.write_scenario(**convoy_data({"turn": True}, rounds=8), initial=None)
    outcome = oddic("tournament", path, "--seeds", 1, "--workers", 1, "--out", "out")
    assert "left out centerpoint" in outcome.err
    assert "left the route, in metres" in outcome.out
    drags = {
        (r["attack"], r["algorithm"]): r["median_drag"] for r in files.rows("out/tournament.csv")
    }
    assert {float(drag) for (_, rule), drag in drags.items() if rule == "oddic"} == {0}
    assert max(float(drag) for (_, rule), drag in drags.items() if rule == "mean") > 0.01


@pytest.mark.parametrize(
    ("liars", "headline"),
    [
        (LIAR, "Followed the leaders for 0.6 m, to (0.3, 0.3). No slot strayed more than 0 m"),
        (dict.fromkeys(["r1", "r2", "r3"], LIAR["r3"]), "Slots strayed from the route in round"),
        ({**LIAR, "r2": "crash"}, "Stale in round 70"),
    ],
)
@pytest.mark.lab
def test_the_verdict_says_how_the_journey_went(oddic, liars, headline):
    path = files.write_scenario(**convoy_data(disruptors=liars), initial=None)
    assert oddic("simulate", path, "--out", "out").out.startswith(headline)
