"""A user's rules and liars, without ROS."""

import math
from contextlib import ExitStack
from dataclasses import replace

import numpy as np
import pytest
import yaml
from support import files
from support.plugins import HALFWAY, LIARS, MOMENTUM, failing

from oddic_ros.api import BadInputError, Rule, Stepper, load_scenario, simulate
from oddic_ros.plugins.files import loaded, read_plugins
from oddic_ros.scenario.advice import warnings_for
from oddic_ros.scenario.expand import expanded_text
from oddic_ros.scenario.fingerprint import differences, fingerprint
from oddic_ros.simulation.lockstep import simulate_batch


@pytest.fixture
def use(plugin):
    with ExitStack() as stack:
        yield lambda code: stack.enter_context(loaded(read_plugins([str(plugin(code))])))


def fleet(**changes):
    return load_scenario(files.scenario_data(**{"robots": 7, **changes}))


@pytest.mark.parametrize("network", [None, {"delay": 0.001}])
def test_a_function_gives_what_the_built_in_rule_does(use, network):
    use(HALFWAY)
    keys = {"initial": {"type": "normal", "dimension": 3}, "disruptors": 2, "network": network}
    ours, theirs = (simulate(fleet(algorithm=name, **keys)) for name in ("halfway", "median"))
    np.testing.assert_allclose(ours, theirs, atol=1e-12)


def test_each_robot_and_each_liar_has_a_memory_of_its_own(use):
    use(MOMENTUM + LIARS)
    keys = {"algorithm": "momentum", "disruptors": ["echo", "echo", "above"], "robots": 9}
    fleets = [fleet(seed=seed, **keys) for seed in range(3)]
    one_by_one = [simulate(fleet(seed=seed, network={"delay": 0.001}, **keys)) for seed in range(3)]
    np.testing.assert_array_equal(simulate_batch(fleets), one_by_one)


def test_a_liar_answers_its_own_round_and_behaves_outside_its_spell(use):
    use(LIARS)
    states = simulate(fleet(disruptors={"r7": {"type": "above", "lead": 2, "start": 3}}))[:, :, 0]
    np.testing.assert_array_equal(states[:3], simulate(fleet())[:3, :, 0])
    np.testing.assert_allclose(states[3:, 6], states[3:, :6].max(axis=1) + 2 * np.arange(3, 21))


def test_settings_take_their_kinds_from_annotations_or_defaults(use):
    use("""
    from dataclasses import dataclass, field
    from typing import Optional

    @register_rule("Many-Kinds")
    @dataclass
    class Kinds:
        max_faults: int
        learning_rate: float = 0.2
        K: "int" = 1
        center: bool = False
        mode: str = "no"
        weights: tuple[float, ...] = (1.0,)
        limit: float = float("inf")
        floor: Optional[float] = None
        past: list = field(default_factory=list)

        def step(self, own, heard):
            return own
    """)
    given = {"name": "many_kinds", "max_faults": 1, "k": "3", "center": "yes", "floor": 2}
    scenario = fleet(algorithm=given)
    assert vars(scenario.rule.method._made) == {
        **{"max_faults": 1, "learning_rate": 0.2, "K": 3, "center": True, "mode": "no"},
        **{"weights": (1.0,), "limit": math.inf, "floor": 2.0, "past": []},
    }
    assert load_scenario(yaml.safe_load(expanded_text(scenario))) == scenario
    assert scenario.rule == Rule(name="Many-Kinds", max_faults=1, K=3, center=True, floor=2)
    assert replace(scenario.rule, learning_rate=1).as_data()["k"] == 3
    assert replace(scenario.rule, name="msr") == Rule(name="msr", max_faults=1, learning_rate=0.2)
    with pytest.raises(BadInputError, match="Many-Kinds needs max_faults"):
        fleet(algorithm="many_kinds")


@pytest.mark.parametrize(
    ("settings", "remedy"),
    [
        ({"cary": 0.1}, "did you mean 'carry'"),
        ({"carry": "much"}, "write a number"),
        ({"carry": 2}, "mine.py:7: the rule 'momentum' raised ValueError: carry must be"),
    ],
)
def test_a_wrong_setting_is_bad_input(use, settings, remedy):
    use(MOMENTUM)
    with pytest.raises(BadInputError, match=remedy):
        fleet(algorithm={"name": "momentum", **settings})


def test_an_annotation_counts_although_another_cannot_be_resolved(use):
    use("""
    @register_rule("typed")
    def typed(own: "NDArray", heard: "NDArray", gain: "float" = 1):
        return own * gain
    """)
    assert Stepper(fleet(algorithm={"name": "typed", "gain": 0.5}).rule).step(4, [0]) == 2


def test_one_rules_settings_do_not_bar_another_rule(use):
    use(MOMENTUM)
    assert fleet(algorithm={"name": "oddic", "carry": 0.1}).rule == Rule()


def test_a_rule_has_only_the_guarantee_that_it_states(use):
    stated = """
    fewest_neighbours = 6
    dimensions = 1

    def liars_withstood(self, in_degree):
        return in_degree // 3
    """
    use(HALFWAY + MOMENTUM + stated)
    assert "states no guarantee" in warnings_for(fleet(algorithm="halfway", disruptors=1))[0]
    assert warnings_for(fleet(algorithm="momentum", disruptors=2)) == []
    assert "more liars than" in warnings_for(fleet(algorithm="momentum", disruptors=3))[0]
    assert "needs at least 6" in warnings_for(fleet(algorithm="momentum", robots=6))[0]
    with pytest.raises(BadInputError, match="not 2"):
        Stepper(Rule(name="momentum")).step([1, 2], [[1, 2]])


def test_a_rule_may_ask_who_was_present_and_may_change_its_inputs(use):
    use("""
    @register_rule("count")
    def count(own, heard, present):
        own[:] = heard[:] = present.sum(axis=0)
        return own
    """)
    states = simulate(fleet(algorithm="count", disruptors={"r7": {"type": "crash", "start": 2}}))
    assert states[1:5, 0, 0].tolist() == [6, 6, 5, 5]


@pytest.mark.parametrize("network", ["null", "{delay: 0.001}"])
@pytest.mark.parametrize(
    ("how", "told"),
    [
        ("1 / 0", "mine.py:9: the rule 'shaky' raised ZeroDivisionError"),
        ("raise SystemExit", "mine.py:9: the rule 'shaky' raised SystemExit"),
        ("return own * np.nan", "mine.py:6: the rule 'shaky' returned NaN"),
        ("return own + np.inf", "returned a value of size inf"),
        ("return own + 1e200", "returned a value of size 1e+200"),
        ("return own[:, 0]", "it must be (robots, coordinates)"),
        ("return heard", "it must be (robots, coordinates)"),
        ("return own * 1j", "not real numbers"),
        ("return", "returned nothing"),
    ],
)
@pytest.mark.lab
def test_a_failure_is_named_and_the_rounds_before_it_are_kept(oddic, plugin, how, told, network):
    scenario = files.write_scenario(algorithm="shaky", network=yaml.safe_load(network))
    said = oddic("simulate", scenario, "--plugin", plugin(failing(how)), "--out", "out")
    assert (said.status, told in said.err) == (1, True)
    states = files.states("out/states.csv")
    assert {number for number, _ in states} == {0, 1, 2, 3}
    assert np.isfinite(list(states.values())).all()
    assert told in files.summary("out")["verdict"]


@pytest.mark.parametrize(
    ("value", "told"), [("float('nan')", "NaN"), ("fleet", "(coordinates,)"), ("{}[0]", "KeyError")]
)
def test_a_liar_that_fails_is_named(use, value, told):
    use(f'register_liar("bad")(lambda round_number, fleet: {value})')
    with pytest.raises(RuntimeError, match="the liar 'bad'") as failure:
        simulate(fleet(disruptors=["bad"]))
    assert told in str(failure.value)


@pytest.mark.parametrize(
    ("target", "is_warned"),
    [("np.median(heard)", True), ("heard[0]", False), ("np.random.normal(heard[0])", False)],
)
def test_a_rule_that_mixes_robots_is_warned_of(oddic, plugin, target, is_warned):
    path = plugin(HALFWAY.replace("np.median(heard, axis=0)", target))
    said = oddic("simulate", "paper_seven", "--algorithm", "halfway", "--plugin", path)
    assert ("in a batch than alone" in said.err) == is_warned


def test_robots_with_another_version_of_the_file_have_another_fingerprint(plugin):
    prints = []
    for code in (HALFWAY, HALFWAY.replace("/ 2", "/ 3")):
        with loaded(read_plugins([str(plugin(code))])):
            prints.append(fingerprint(fleet(algorithm="halfway")))
    assert differences(*prints) == ["algorithm"]
