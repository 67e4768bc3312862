"""The audit and the what-ifs, where the neighbours that count do not stay the same."""

import pytest
from support import files
from support.bags import ARRAY, array_bytes, write_bag

from oddic_ros.analysis.audit import audit
from oddic_ros.analysis.bags.harvest import harvest
from oddic_ros.analysis.bags.recording import line_up
from oddic_ros.api import load_scenario
from oddic_ros.simulation.network import FaultyNetwork

SPARSE = [{"type": "circulant", "offsets": [step, -step]} for step in (1, 2, 3)]
TURNCOAT = {"r4": {"type": "constant", "value": 40, "start": 9}}


def bag_of(scenario):
    sent = FaultyNetwork(scenario).run()
    topic = scenario.message_format.topic
    return write_bag(
        "bag", [(f"/{name}/{topic}", ARRAY, array_bytes(s.as_data())) for _, name, s in sent]
    )


def audited(**changes):
    data = files.scenario_data(robots=7, rounds=40, period=0.1, disruptors=TURNCOAT)
    scenario = load_scenario({**data, **changes})
    recording = line_up(harvest([bag_of(scenario)], print), scenario, None)
    found = audit(scenario, recording.block, recording.second_values)
    return found, {name: each.left_rule_at for name, each in found.items() if each.left_rule_at}


@pytest.mark.parametrize("tracking", [None, 4])
@pytest.mark.parametrize("rule", ["oddic", "oddic_trust"])
@pytest.mark.parametrize(
    "topology",
    [{"schedule": SPARSE}, {"schedule": SPARSE, "window": 2}, {"type": "complete", "drop": 0.4}],
    ids=["union", "short window", "drops"],
)
@pytest.mark.lab
def test_every_compliant_step_is_the_rules_and_the_liar_is_named(topology, rule, tracking):
    found, departures = audited(topology=topology, algorithm=rule, tracking=tracking)
    assert departures == {"r4": 9}
    assert {(each.excused, each.unchecked) for name, each in found.items() if name != "r4"} == {
        (0, 0)
    }


@pytest.mark.parametrize("rule", ["oddic", "oddic_trust", "mean"])
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.lab
def test_no_compliant_robot_is_blamed_for_forgetting_across_a_partition(seed, rule):
    network = {
        "loss": 0.1,
        "partitions": [{"robots": ["r1", "r2"], "start": 1.2, "end": 5}],
        "crashes": [{"robot": "r7", "at": 1.5, "restart": 5.5}],
    }
    changes = {"forget_after": 1.2, "rounds": 70, "reliability": "best_effort"}
    algorithm = {"name": rule, "learning_rate": 0.1}
    _, departures = audited(**changes, seed=seed, algorithm=algorithm, network=network)
    assert set(departures) <= {"r4"}
    assert departures or rule == "oddic_trust"


def test_steps_without_a_forgotten_neighbour_count_as_followed():
    found, _ = audited(forget_after=1, disruptors={"r7": {"type": "crash", "start": 3}})
    assert found["r1"].followed >= 30


@pytest.mark.lab
def test_a_what_if_forgets_the_dead_too(oddic):
    dead = {name: {"type": "crash", "start": 2} for name in ("r6", "r7", "r8")}
    path = files.write_scenario(robots=8, rounds=70, period=0.1, forget_after=1.5, disruptors=dead)
    bag = bag_of(load_scenario(path))
    oddic("analyse", bag, "--scenario", path, "--what-if", "median", "--out", "out")
    assert files.rows("out/what_if/median/links.csv")[-1]["counted"] == "4"
    assert files.summary("out")["what_if"]["median"]["outcome"] == "agreed"


@pytest.mark.lab
def test_a_what_if_drives_the_wheels_that_a_radio_follows(oddic):
    topology = {"type": "radio", "range": 2.2, "follow": True}
    motion = {"poses": {"type": "circle", "radius": 1.2}, "offsets": "circle"}
    keys = {"robots": 6, "rounds": 70, "period": 0.1, "initial": None}
    path = files.write_scenario(topology=topology, motion=motion, **keys)
    bag = bag_of(load_scenario(path))
    oddic("analyse", bag, "--scenario", path, "--what-if", "mean", "--out", "out")
    counted = [row["counted"] for row in files.rows("out/what_if/mean/links.csv")]
    assert (counted[0], counted[-1]) == ("4", "5")
