import json

import pytest
from support import files
from support.convoys import LINE, SHIPPED, convoy, convoy_data

from oddic_ros.api import BadInputError, load_scenario
from oddic_ros.scenario.advice import warnings_for
from oddic_ros.scenario.expand import expanded_data
from oddic_ros.scenario.fingerprint import differences, fingerprint
from oddic_ros.scenario.load import open_source
from oddic_ros.scenario.members import briefing_of, rounds_of

MOTION = SHIPPED["motion"]
FENCED = {**MOTION, "arena": [-2, -1, 2, 1]}
IN_FILE = {"poses": MOTION["poses"], "offsets": LINE}
STAR = {"in_neighbours": {f"r{n}": ["r1", "r2", "r3"][: 3 * (n > 3)] for n in range(1, 9)}}


def test_the_shipped_scenario_has_no_warnings_and_only_its_leaders_know_the_route():
    scenario = load_scenario("convoy")
    assert warnings_for(scenario) == []
    assert [name for name in scenario.robots if briefing_of(scenario, name)] == ["r1", "r2", "r3"]


def test_the_expanded_scenario_is_the_same_and_another_route_shows_in_the_fingerprint():
    orders = [{"at": 1, "shape": "file"}, {"at": 2, "goal": [1, 1], "robots": "r1"}]
    goals = {"goal_topic": "fleet_goal", "goal_frame": "vicon"}
    scenario = convoy(
        {"turn": True, "shapes": {"file": LINE}, "orders": orders, **goals}, motion=MOTION
    )
    again = load_scenario(expanded_data(scenario))
    assert (again.leaders, fingerprint(again)) == (scenario.leaders, fingerprint(scenario))
    assert differences(fingerprint(convoy()), fingerprint(convoy({"speed": 0.05}))) == ["motion"]


@pytest.mark.parametrize(
    ("leaders", "rule", "faults"),
    [({}, "oddic", 1), ({"robots": "r1"}, "oddic", 0), ({}, {"name": "msr", "max_faults": 0}, 0)],
)
def test_max_faults_is_the_rules_or_else_as_many_as_the_leaders_outvote(leaders, rule, faults):
    assert convoy(leaders, algorithm=rule).leaders.max_faults == faults


@pytest.mark.parametrize(
    ("leaders", "changes", "problem"),
    [
        ({"robots": ["r1", "r9"]}, {}, "r9"),
        ({"robots": ["r1", "r1"]}, {}, "list each leader once"),
        ({"waypoints": [0, 0]}, {}, r"write each waypoint as \[x, y\]"),
        ({"waypoints": [[0, 0, 1]]}, {}, r"write each waypoint as \[x, y\]"),
        ({"waypoints": None}, {}, "nothing says where the fleet starts"),
        ({"waypoints": None}, {"motion": {**MOTION, "poses": "measured"}}, "add a waypoint"),
        ({"goal_topic": "a goal"}, {}, "not a valid ROS name"),
        ({"speed": 0}, {}, "must be at least"),
        ({"speed": 0.3}, {"motion": MOTION}, "use at most 0.187"),
        (
            {"waypoints": [[0, 0], [1, 0]]},
            {"motion": FENCED},
            r"r4 would leave the arena .* \(1, 0\)",
        ),
        ({"turn": True}, {"motion": FENCED}, "would leave the arena"),
        ({"turn": False, "turn_rate": 1}, {}, "does not turn"),
        ({"turn": True}, {"algorithm": "centerpoint"}, "agrees on 4 numbers"),
        ({"shapes": {"file": LINE}}, {}, "add a motion section"),
        ({"shapes": {"default": LINE}}, {"motion": MOTION}, "that of motion.offsets"),
        ({"shapes": {"a": {**LINE, "spacing": 0.2}}}, {"motion": MOTION}, "move them apart"),
        ({"orders": [{"at": 1}]}, {}, "a goal or a shape"),
        ({"orders": [{"at": 1, "shape": "wedge"}]}, {}, "'wedge' is not known"),
        ({"orders": [{"at": 1, "goal": [0, 0], "robots": "r5"}]}, {}, "'r5' is not a leader"),
        ({"orders": [{"at": 1, "goal": [1.5, 0]}]}, {"motion": FENCED}, "out of bounds"),
        ({"orders": [{"at": 1, "goal": [0, 0]}]}, {"topology": STAR}, "hear 2 robots or more"),
        ({}, {"initial": "normal"}, "initial has 1 coordinate"),
        ({}, {"tracking": 5}, "tracking: a fleet with leaders"),
        ({}, {"stop_when_agreed": True}, "agrees all the way"),
    ],
)
def test_mistakes_are_named(leaders, changes, problem):
    with pytest.raises(BadInputError, match=problem):
        convoy(leaders, **{"disruptors": None, **changes})


@pytest.mark.parametrize(
    ("leaders", "changes", "warning"),
    [
        ({"max_faults": 2}, {}, "use 5 leaders"),
        ({}, {"topology": {"type": "ring", "reach": 2}}, "may not reach r4, r5, r6, r7, r8"),
        ({}, {"topology": STAR}, "take no goal"),
        ({"lag": 2}, {}, "use a lag of 4"),
        ({}, {"rounds": 30}, "the route takes 60 rounds"),
        ({}, {"disruptors": {"r2": "sine", "r3": "sine"}}, "more liars than leaders.max_faults"),
        ({"turn_rate": 0.2}, {"motion": MOTION, "rounds": None}, "need up to 0.321 m/s"),
        ({"speed": 0.16}, {"motion": {**MOTION, "latency": 1.5}, "rounds": None}, "fall behind"),
        ({"speed": 0.16}, {"motion": IN_FILE, "rounds": None}, "must stay below 0.15 m/s"),
        ({"shapes": {"a": LINE}}, {"motion": FENCED, "rounds": None}, "in the shape a, r8 would"),
    ],
)
def test_doubts_are_warned_of(leaders, changes, warning):
    (found,) = warnings_for(convoy(leaders, **changes))
    assert warning in found


def test_a_leader_refuses_a_goal_that_is_not_finite():
    with pytest.raises(BadInputError, match="out of bounds"):
        rounds_of(convoy(), "r1").neighbourhood.navigator.order_goal(float("nan"), 0, 0)


def test_check_says_whether_the_leaders_can_steer_and_its_links_make_it_so(oddic):
    assert "can steer this graph against 1 liar" in oddic("check", "convoy").out
    data = convoy_data(topology={"type": "ring", "reach": 2})
    path = files.write_scenario(**data, initial=None)
    assert "r4 also hears r1" in oddic("check", path).out
    found = json.loads(oddic("check", path, "--json").out)
    assert not found["leaders"]["can_steer"]
    graph = {name: list(heard) for name, heard in load_scenario(path).in_neighbours.items()}
    for link in found["links_to_add"]:
        graph[link["robot"]].append(link["should_hear"])
    assert warnings_for(convoy(topology={"in_neighbours": graph})) == []


def test_the_route_does_not_depend_on_who_lies():
    far = {**MOTION, "poses": {**MOTION["poses"], "r3": [5, 5, 0]}, "offsets": {"type": "random"}}
    honest, lied_to = (
        convoy({"turn": True}, motion=far, disruptors=n) for n in (None, {"r3": "sine"})
    )
    assert honest.leaders == lied_to.leaders


def test_the_operator_needs_no_rule_to_read_the_same_leaders():
    data = convoy_data(algorithm={"name": "msr", "max_faults": 0}, motion=MOTION)
    assert open_source(data).without_behaviour().scenario({}).leaders == load_scenario(data).leaders
