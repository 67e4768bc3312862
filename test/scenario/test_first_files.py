"""What has one meaning is taken. Otherwise the error shows the line to write."""

from pathlib import Path

import pytest
from support import files
from support.first_files import ANY, ASKED, FIVE, TAKEN, as_text

from oddic_ros.errors import BadInputError
from oddic_ros.scenario.expand import expanded_data
from oddic_ros.scenario.load import load_scenario, open_source


def saved(written):
    Path("lab.csv").write_text("source,target\na,b\nb,c\nc,a\n")
    Path("first.yaml").write_text(as_text(written))
    return "first.yaml"


def meaning(written, overrides=None):
    return expanded_data(load_scenario(saved(written), overrides))


@pytest.mark.parametrize(("natural", "standard"), TAKEN, ids=range(len(TAKEN)))
def test_a_natural_form_means_the_standard_one(natural, standard):
    assert meaning(natural) == meaning(standard)


@pytest.mark.parametrize(("natural", "standard"), TAKEN, ids=range(len(TAKEN)))
def test_an_operator_sees_the_same_fleet_in_a_natural_form(natural, standard):
    """As `oddic stop` reads it."""
    seen = open_source(saved(natural)).overridden({}).without_behaviour().scenario({})
    whole = load_scenario(saved(standard))
    assert (seen.robots, seen.compliant, seen.motion) == (
        whole.robots,
        whole.compliant,
        whole.motion,
    )


@pytest.mark.parametrize(
    "liars",
    [
        "mine",
        "[mine2]",
        "{count: 1, type: mine}",
        "{robots: [r3], type: mine}",
        "[{name: r3, type: mine}]",
    ],
)
def test_an_operator_needs_no_plugin_however_its_liar_is_written(liars):
    source = open_source(saved(f"{ANY}; disruptors: {liars}"))
    assert len(source.without_behaviour().scenario({}).disruptors) == 1


@pytest.mark.parametrize(("written", "shown"), ASKED, ids=range(len(ASKED)))
def test_a_doubt_shows_what_to_write(written, shown):
    with pytest.raises(BadInputError, match=r"^first\.yaml:\d") as caught:
        load_scenario(saved(written))
    assert shown in str(caught.value)


@pytest.mark.parametrize("key", ["algorithm.name", "algorithm", "rule"])
def test_an_override_reaches_a_key_however_either_is_written(key):
    changed = meaning(f"{ANY}; rule: mean; f: 1", {key: "msr", "algorithm.max_faults": 2})
    assert changed == meaning(f"{ANY}; algorithm: {{name: msr, max_faults: 2}}")


def test_an_override_reaches_into_a_list_of_pairs():
    pairs = "topology: [[a, b], [b, c]]; initial: [1, 2, 3]"
    assert meaning(pairs, {"topology.direction": "both"}) == meaning(
        "robots: [a, b, c]; topology: line; initial: [1, 2, 3]"
    )


def test_pairs_that_all_go_one_way_get_a_warning_with_the_line():
    scenario = load_scenario(saved("topology: [[a, b], [b, c]]; initial: [1, 2, 3]"))
    assert "`topology: {edges: ..., direction: both}`" in scenario.graph_file.warnings[0]


def test_a_list_of_behaviours_keeps_a_robot_key_of_their_own():
    (liar,) = meaning(f"{ANY}; disruptors: [{{type: copy, robot: r1}}]")["disruptors"].items()
    assert liar[0] != "r1"
    assert liar[1]["robot"] == "r1"


def test_a_rule_of_the_users_own_keeps_its_name_and_its_f(oddic, plugin):
    own = plugin("""
        @register_rule("average")
        def average(own, heard, f=0.0):
            return own * 0 + f
    """)
    scenario = saved(f"{ANY}; algorithm: {{name: average, f: 7}}")
    assert "Agreed on 7" in oddic("simulate", scenario, "--plugin", own).out


def test_without_poses_a_simulation_scatters_the_robots_and_a_real_one_asks(oddic):
    scenario = saved(f"{FIVE}; motion: {{offsets: circle}}")
    said = oddic("simulate", scenario, "--strict", "--out", "out")
    assert said.status == 0
    assert "no `rounds`, so 600 are simulated" in said.err
    assert "warning" not in said.err
    said = oddic("robot", scenario, "r1")
    assert said.status == 2
    assert "`poses: measured`" in said.err


@pytest.mark.parametrize(
    ("written", "rounds"),
    [
        (ANY, 100),
        (f"{ANY}; tracking: 50", 250),
        (f"{FIVE}; tracking: {{signal: {list(range(150))}}}", 149),
        (f"{FIVE}; leaders: {{robots: r1, waypoints: [[0, 0], [3, 0]]}}", 330),
    ],
    ids=["agreeing", "tracking", "a log", "a route"],
)
def test_without_rounds_a_simulation_is_long_enough(oddic, written, rounds):
    oddic("simulate", saved(written), "--out", "out")
    assert files.summary("out")["last_round"] == rounds
    assert load_scenario("out/expanded_scenario.yaml").timing.rounds == rounds


def test_an_override_of_a_shipped_scenario_finds_a_file_in_this_folder():
    saved(ANY)
    scenario = load_scenario("random_twenty", {"topology": "lab.csv", "robots": None, "liars": 0})
    assert scenario.robots == ("a", "b", "c")
