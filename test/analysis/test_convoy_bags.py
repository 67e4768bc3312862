import pytest
from support import files
from support.bags import ARRAY, array_bytes, write_bag
from support.convoys import convoy_data

from oddic_ros.api import load_scenario
from oddic_ros.simulation.network import FaultyNetwork


def recorded(alter=lambda name, data: data, topic="convoy", **changes):
    path = files.write_scenario(**convoy_data(**changes), initial=None)
    sent = FaultyNetwork(load_scenario(path)).run()
    messages = [(f"/{n}/{topic}", ARRAY, array_bytes(alter(n, s.as_data()))) for _, n, s in sent]
    return write_bag("bag", messages), path


@pytest.mark.parametrize("rule", ["oddic", "oddic_trust"])
@pytest.mark.parametrize("has_scenario", [True, False])
@pytest.mark.lab
def test_the_lying_leader_is_named_and_the_journey_is_judged(oddic, has_scenario, rule):
    bag, path = recorded(leaders={"turn": True}, algorithm=rule)
    oddic("analyse", bag, "--out", "out", *(["--scenario", path] if has_scenario else []))
    summary = files.summary("out")
    assert (summary["suspects"], summary["value"]) == (["r3"], [0.3, 0.3])
    assert summary["journey"]["off_route"] == 0
    if has_scenario:
        assert summary["audit"]["r7"]["unchecked"] + summary["audit"]["r7"]["excused"] == 0


def test_a_leader_that_follows_the_rule_from_another_route_is_named(oddic):
    def shifted(name, data):
        return [*data[:2], data[2] + 1, *data[3:]] if name == "r2" else data

    bag, path = recorded(shifted, disruptors=None)
    said = oddic("analyse", bag, "--scenario", path, "--out", "out").out
    assert "Suspect r2: claimed another route" in said
    assert files.summary("out")["suspects"] == ["r2"]


def test_a_bag_of_the_states_alone_opens_with_the_scenario(oddic):
    bag, path = recorded(lambda _, data: [data[0], *data[-13:-11]], topic="state")
    said = oddic("analyse", bag, "--scenario", path, "--out", "out").out
    assert "lacks the convoy topics" in said
    assert files.summary("out")["value"] == [0.3, 0.3]


def test_the_scenario_of_another_kind_of_run_is_refused(oddic):
    bag, _ = recorded()
    other = files.write_scenario("other.yaml", robots=8, initial={"type": "normal", "dimension": 2})
    assert "`leaders: {lag: 6}`" in oddic("analyse", bag, "--scenario", other).err


@pytest.mark.lab
def test_a_what_if_shows_the_liar_leading_the_mean_off_the_route(oddic):
    bag, path = recorded()
    rules = ["--what-if", "mean", "--what-if", "median"]
    said = oddic("analyse", bag, "--scenario", path, *rules, "--out", "out").out
    found = files.summary("out")["what_if"]
    assert found["mean"]["journey"]["off_route"] > 0.1
    assert found["median"]["journey"]["off_route"] == 0
    assert "left the scenario's route" not in said
    oddic("simulate", "out/what_if/mean/expanded_scenario.yaml", "--out", "again")
    assert files.states("again/states.csv") == files.states("out/what_if/mean/states.csv")


@pytest.mark.lab
def test_a_what_if_says_when_the_leaders_took_an_order_that_the_scenario_lacks(oddic):
    bag, _ = recorded(leaders={"orders": [{"at": 1, "goal": [-1, 0]}]})
    path = files.write_scenario("other.yaml", **convoy_data(), initial=None)
    said = oddic("analyse", bag, "--scenario", path, "--what-if", "median", "--out", "out").out
    assert "left the scenario's route" in said
