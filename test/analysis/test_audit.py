import numpy as np
import pytest
from support import naive
from support.bags import ARRAY, array_bytes, write_bag

from oddic_ros.analysis.audit import audit
from oddic_ros.analysis.bags.harvest import harvest
from oddic_ros.analysis.bags.recording import line_up
from oddic_ros.api import load_scenario, simulate
from oddic_ros.simulation.block import Block
from oddic_ros.simulation.network import FaultyNetwork

HEALTHY = load_scenario("paper_seven", {"disruptors": "null", "algorithm.learning_rate": 0.2})


def audited(states, scenario=HEALTHY):
    return audit(scenario, Block(np.arange(len(states)), states), np.full_like(states, np.nan))


def departures(found):
    return {
        name: each.left_rule_at for name, each in found.items() if each.left_rule_at is not None
    }


def run_with(meddle):
    """The naive rule, with `meddle(round, robot, heard, step)` giving each value."""
    values = [{name: value for name, (value,) in HEALTHY.initial.items()}]
    for number in range(1, 21):
        last, following = values[-1], {}
        for name, heard in HEALTHY.in_neighbours.items():
            following[name] = meddle(number, name, values, [last[each] for each in heard])
        values.append(following)
    return np.array([[[value] for value in each.values()] for each in values])


def test_a_healthy_run_follows_the_rule_in_every_step():
    assert {(each.followed, each.excused) for each in audited(simulate(HEALTHY)).values()} == {
        (40, 0)
    }


def test_the_papers_disruptors_leave_the_rule_in_round_one():
    scenario = load_scenario("paper_seven")
    assert departures(audited(simulate(scenario), scenario)) == {"r4": 1, "r7": 1}


@pytest.mark.parametrize("fault", ["nudge", "one nudge", "freeze"])
def test_a_robot_that_turns_is_named_with_the_round(fault):
    def meddle(number, name, values, heard):
        step = naive.step(HEALTHY.rule, values[-1][name], heard)
        if name != "r3" or number < 4 or (fault == "one nudge" and number > 4):
            return step
        return values[-1][name] if fault == "freeze" else step + 0.001

    assert departures(audited(run_with(meddle))) == {"r3": 4}


def test_a_late_and_a_lost_message_are_told_apart_from_lying():
    def meddle(number, name, values, heard):
        own = values[-1][name]
        if name == "r1" and number == 2:
            heard = [values[-2][each] for each in HEALTHY.in_neighbours[name][:2]] + heard[2:]
        if name == "r1" and number == 5:
            heard = [own, *heard[1:]]
        return naive.step(HEALTHY.rule, own, heard)

    found = audited(run_with(meddle))
    assert departures(found) == {}
    assert (found["r1"].followed, found["r1"].excused) == (18, 2)


def test_a_message_that_only_the_bag_lacks_blames_nobody():
    states = simulate(HEALTHY)
    states[2, 1] = np.nan
    found = audited(states)
    assert departures(found) == {}
    assert sum(each.unchecked for each in found.values()) > 0


@pytest.mark.parametrize(
    "algorithm", ["oddic", "oddic_trust", "median", "{name: msr, max_faults: 1}"]
)
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.lab
def test_only_the_liar_is_named_through_loss_a_partition_and_a_restart(seed, algorithm):
    scenario = load_scenario("lossy_wifi", {"seed": seed, "algorithm": algorithm})
    sent = FaultyNetwork(scenario).run()
    bag = write_bag(
        "bag", [(f"/{name}/state", ARRAY, array_bytes(s.as_data())) for _, name, s in sent]
    )
    recording = line_up(harvest([bag], print), scenario, None)
    found = audit(scenario, recording.block, recording.second_values)
    assert list(departures(found)) == ["r8"]
    assert found["r8"].left_rule_at == 1 or scenario.rule.remembers
    assert sum(each.excused for each in found.values()) > 0


def test_a_rule_that_remembers_is_audited_too():
    turncoat = {"r4": {"type": "constant", "value": 45, "start": 9}}
    scenario = load_scenario("paper_seven", {"algorithm": "oddic_trust", "disruptors": turncoat})
    found = audited(simulate(scenario), scenario)
    assert departures(found) == {"r4": 9}
    assert found["r1"].followed == 40


def test_a_liar_that_jumps_to_a_constant_leaves_the_rule_with_the_jump():
    scenario = load_scenario(
        "paper_seven", {"disruptors": {"r4": {"type": "constant", "value": 52}}}
    )
    assert departures(audited(simulate(scenario), scenario)) == {"r4": 1}
