"""Schedules, links that drop, and a radio that follows the poses."""

from pathlib import Path

import numpy as np
import pytest
from support import files, naive

from oddic_ros.api import BadInputError, load_scenario, simulate
from oddic_ros.scenario.advice import warnings_for
from oddic_ros.scenario.expand import expanded_data
from oddic_ros.scenario.members import links_of
from oddic_ros.studies.measures import measure

SPARSE = [{"type": "circulant", "offsets": [step, -step]} for step in (1, 2, 3)]
MSR = {"name": "msr", "max_faults": 2}
LIARS = {"r1": {"type": "constant", "value": 99}, "r2": {"type": "sine", "amplitude": 30}}
TOPOLOGIES = {
    "schedule": {"schedule": SPARSE},
    "slow schedule, short window": {"schedule": SPARSE, "every": 2, "window": 4},
    "drops": {"type": "complete", "drop": 0.4},
    "both": {"schedule": SPARSE, "drop": 0.2, "window": 5},
}
# The two ends hear each other only once they have closed up.
RADIO = {
    "robots": 8,
    "rounds": 300,
    "period": 0.1,
    "initial": None,
    "topology": {"type": "radio", "range": 1.6, "follow": True},
    "motion": {
        "poses": {f"r{i + 1}": [0.6 * (i // 2), 0.6 * (i % 2), 0] for i in range(8)},
        "offsets": {"type": "circle", "radius": 0.6},
    },
}


def fleet(**changes):
    return load_scenario(files.scenario_data(**{"robots": 7, "rounds": 90, **changes}))


@pytest.mark.parametrize("rule", [MSR, "oddic"], ids=str)
def test_sparse_graphs_whose_union_is_robust_agree_only_with_a_window(rule):
    def outcomes(**window):
        topology = {"schedule": SPARSE, **window}
        common = {"topology": topology, "algorithm": rule, "disruptors": LIARS, "rounds": 120}
        runs = measure([fleet(**common, seed=seed) for seed in range(5)])
        return {(run.outcome == "agreed", run.stayed_in_range) for run in runs}

    assert outcomes() == {(True, True)}
    assert outcomes(window=1) == {(False, True)}


@pytest.mark.parametrize("window", [1, 4])
def test_links_that_drop_never_give_liars_a_larger_share(window):
    topology = {"type": "complete", "drop": 0.7, "window": window}
    runs = measure([fleet(topology=topology, disruptors=LIARS, seed=seed) for seed in range(8)])
    assert all(run.stayed_in_range for run in runs)


def ups(scenario, name, rounds):
    links, everyone = links_of(scenario, name), np.ones(len(scenario.in_neighbours[name]), bool)
    return np.array(
        [links.advance(number, everyone, everyone).age == 0 for number in range(rounds)]
    )


def test_links_drop_as_often_as_asked_and_each_on_its_own():
    scenario = fleet(topology={"type": "complete", "drop": 0.3})
    up = np.hstack([ups(scenario, name, 2000) for name in scenario.robots])
    assert up.mean() == pytest.approx(0.7, abs=0.01)
    assert np.abs(np.corrcoef(up.T) - np.eye(42)).max() < 0.1


@pytest.mark.parametrize("name", TOPOLOGIES)
def test_each_step_takes_the_latest_value_of_the_window(name):
    rule = {"name": "mean", "learning_rate": 0.2}
    scenario = fleet(topology=TOPOLOGIES[name], algorithm=rule, rounds=20)
    states, changes = simulate(scenario)[:, :, 0], scenario.changes
    up, graphs = ups(scenario, "r1", 20), changes.schedule
    for number in range(20):
        window, heard = range(number - changes.window + 1, number + 1), []
        for slot, sender in enumerate(scenario.in_neighbours["r1"]):
            planned = [sender in graphs[r // changes.every % 3]["r1"] for r in window if graphs]
            came = [states[r, int(sender[1]) - 1] for r in window if r >= 0 and up[r, slot]]
            if any(planned) or not graphs:
                heard.append(came[-1] if came else states[number, 0])
        expected = naive.step(scenario.rule, states[number, 0], heard)
        assert states[number + 1, 0] == pytest.approx(expected)


@pytest.mark.parametrize("tracking", [None, 5])
@pytest.mark.parametrize("name", TOPOLOGIES)
def test_a_healthy_network_gives_the_values_of_lock_step(name, tracking):
    liars = {"r1": "sine", "r2": "maximum"}
    common = {"topology": TOPOLOGIES[name], "disruptors": liars, "tracking": tracking, "rounds": 20}
    over_network = simulate(fleet(**common, network={"jitter": 0.005}))
    np.testing.assert_array_equal(over_network, simulate(fleet(**common)))


@pytest.mark.parametrize("changes", [RADIO, *({"topology": each} for each in TOPOLOGIES.values())])
def test_the_expanded_scenario_has_the_same_links(changes):
    scenario = fleet(**changes)
    again = load_scenario(expanded_data(scenario))
    assert (again.changes, again.in_neighbours) == (scenario.changes, scenario.in_neighbours)


def test_a_schedule_takes_graph_files_and_draws_each_random_graph_anew():
    Path("pair.txt").write_text("source,target\nr1,r2\n")
    drawn = {"type": "random", "in_degree": 2}
    topology = {"schedule": [{"file": "pair.txt", "direction": "both"}, drawn, drawn]}
    from_file, first, second = fleet(topology=topology).changes.schedule
    assert (from_file["r1"], from_file["r3"]) == (("r2",), ())
    assert first != second


@pytest.mark.parametrize("network", [None, {"delay": 0.01}])
@pytest.mark.lab
def test_a_radio_follows_the_robots_as_they_close_up(oddic, network):
    oddic("simulate", files.write_scenario(**RADIO, network=network), "--out", "out")
    counted = [int(row["counted"]) for row in files.rows("out/links.csv") if row["robot"] == "r1"]
    assert (counted[0], counted[-1]) == (5, 7)
    assert files.summary("out")["outcome"] == "agreed"
    assert files.summary("out")["arrived"]


def test_the_report_shows_the_links_and_the_rounds_with_a_lying_majority(oddic):
    others = {name: [] for name in ("r1", "r2", "r3", "r4")}
    schedule = [
        {"in_neighbours": {**others, "r5": heard}}
        for heard in (["r1", "r3", "r4"], ["r1", "r2", "r3"])
    ]
    topology = {"schedule": schedule, "every": 4, "window": 1}
    path = files.write_scenario(topology=topology, disruptors=LIARS, rounds=13)
    assert "Heard a lying majority: r5 (6 rounds)." in oddic("simulate", path, "--out", "out").out
    spans = [[4, 7], [12, 13]]
    assert files.summary("out")["lying_majority"] == {"r5": {"rounds": 6, "spans": spans}}
    assert (
        "r5 heard a lying majority in rounds 4 to 7, 12 to 13."
        in Path("out/report.html").read_text()
    )
    assert files.rows("out/links.csv")[24] == {
        "round": "4",
        "robot": "r5",
        "up": "3",
        "counted": "3",
        "lying": "2",
    }
    oddic("simulate", files.write_scenario(), "--out", "out", "--overwrite")
    assert not list(Path("out").glob("links*"))


def test_check_judges_the_union(oddic):
    said = oddic("check", files.write_scenario(robots=7, topology={"schedule": SPARSE})).out
    assert "42 links" in said
    assert "This judges the union of the schedule." in said
    assert "MSR withstands 3 liar(s)" in said


def test_a_window_shorter_than_the_schedule_is_warned_of():
    (warning,) = warnings_for(fleet(topology={"schedule": SPARSE, "window": 2}))
    assert "shorter than the schedule's 3 rounds" in warning


@pytest.mark.parametrize(
    ("topology", "problem"),
    [
        ({"schedule": []}, "list at least 1"),
        ({"schedule": SPARSE, "type": "ring"}, "does not go with a schedule"),
        ({"schedule": SPARSE, "in_degree": 2}, "does not go with a schedule"),
        ({"schedule": [{"type": "ring", "drop": 0.1}]}, "move it up"),
        ({"schedule": SPARSE, "every": 500}, "needs a window of 1,500 rounds"),
        ({"type": "ring", "every": 2}, "times a schedule"),
        ({"type": "ring", "drop": 30}, "at most 0.99"),
        ({"type": "ring", "seed": 3}, "only fixes which links drop"),
        ({"type": "ring", "windw": 3}, "did you mean 'window'"),
        ({"type": "radio", "range": 1, "follow": True}, "add a motion section"),
    ],
)
def test_mistakes_are_named(topology, problem):
    with pytest.raises(BadInputError, match=problem):
        fleet(topology=topology)
