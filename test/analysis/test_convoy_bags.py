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


def test_what_cannot_be_replayed_or_searched_is_refused(oddic):
    bag, path = recorded()
    assert "leaders' orders" in oddic("analyse", bag, "--scenario", path, "--what-if", "mean").err
    other = files.write_scenario("other.yaml", robots=8, initial={"type": "normal", "dimension": 2})
    assert "`leaders: {lag: 6}`" in oddic("analyse", bag, "--scenario", other).err
    assert oddic("attack", path, "--goal", "drag").status == 2
