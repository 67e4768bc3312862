import signal
from pathlib import Path

import numpy as np
import pytest
import yaml
from support import files
from support.plugins import HALFWAY, LIARS, MOMENTUM
from support.processes import ODDIC

from oddic_ros.api import load_scenario, simulate
from oddic_ros.studies.measures import compliant_part, measure
from oddic_ros.studies.tournament import ATTACKS, under_attack

DRAGGED = files.INPUTS / "dragged_trust.yaml"
BRIEFLY = ("--generations", 3, "--out", "out")
KEYS = {"tracking": "tracking", "convoy": "leaders"}


def harms():
    return {row["lies"]: float(row["harm"]) for row in files.rows("out/harm.csv")}


def harm_of(scenario, goal):
    if goal == "drag":
        return measure([scenario])[0].drag
    first, *_, last = compliant_part(scenario, simulate(scenario))
    return np.ptp(last, axis=0).max() / np.ptp(first, axis=0).max()


@pytest.mark.parametrize(("rule", "known"), [("oddic_trust", 0.45), ("oddic", 0.14)])
@pytest.mark.lab
def test_the_search_alone_beats_the_lies_that_an_earlier_one_found(oddic, rule, known):
    said = oddic("attack", DRAGGED, "--algorithm", rule, "--generations", 48, "--out", "out")
    assert harms()["as in the scenario"] == pytest.approx(known, abs=0.01)
    assert harms()["the search"] > harms()["as in the scenario"]
    assert harm_of(load_scenario("out/worst.yaml"), "drag") == max(harms().values())
    assert "lower bound on the harm" in said.out
    assert Path("out/worst.png").exists()


@pytest.mark.parametrize("goal", ["drag", "spread"])
@pytest.mark.parametrize("rule", ["oddic", "oddic_trust", "mean", "centerpoint"])
@pytest.mark.lab
def test_the_worst_run_is_the_same_fleet_and_no_named_attack_beats_it(oddic, rule, goal):
    keys = {"algorithm": rule, "rounds": 25, "initial": {"type": "normal", "dimension": 2}}
    path = files.write_scenario(robots=7, topology="paper_seven", disruptors=2, **keys)
    assert oddic("attack", path, "--goal", goal, "--generations", 1, "--out", "out").status == 0
    given, worst = load_scenario(path), load_scenario("out/worst.yaml")
    for part in ("rule", "timing", "in_neighbours", "initial", "compliant"):
        assert getattr(worst, part) == getattr(given, part)
    assert {liar.kind for liar in worst.disruptors.values()} == {"replay"}
    named = [harm_of(under_attack(given, attack), goal) for attack in ATTACKS]
    assert harm_of(worst, goal) == max(harms().values()) >= max(named)


def test_it_says_when_silence_or_larger_lies_are_worse(oddic):
    assert "falling silent" in oddic("attack", "paper_seven", "--goal=spread", *BRIEFLY).out
    said = oddic("attack", "paper_seven", "--algorithm=mean", "--overwrite", *BRIEFLY)
    assert "larger lies may do more harm" in said.out


@pytest.mark.lab
def test_the_seed_fixes_the_result(oddic):
    lies = []
    for seed in (1, 1, 2):
        options = ["--goal=spread", "--rounds", 15, "--generations", 8, "--overwrite"]
        oddic("attack", DRAGGED, "--seed", seed, *options, "--out", "out")
        lies.append(harms()["the search"])
    assert lies[0] == lies[1] != lies[2]


def test_it_can_go_on_from_its_own_result_and_loses_no_file(oddic):
    oddic("attack", "paper_seven", *BRIEFLY)
    before = max(harms().values())
    assert oddic("attack", "out/worst.yaml", *BRIEFLY).status == 2
    oddic("attack", "out/worst.yaml", "--overwrite", *BRIEFLY)
    assert harms()["as in the scenario"] == before
    assert {path.name for path in Path("out").iterdir()} == {"worst.yaml", "worst.png", "harm.csv"}


def test_it_attacks_a_users_rule_with_their_liars_too(oddic, plugin):
    flags = ["--plugin", plugin(HALFWAY + MOMENTUM + LIARS)]
    assert oddic("attack", "paper_seven", "--algorithm=momentum", *flags, *BRIEFLY).status == 0
    assert {"above", "echo"} <= harms().keys()
    oddic("sweep", "out/worst.yaml", *flags, "--seeds", 1, "--out", "again")
    assert float(files.rows("again/runs.csv")[0]["drag"]) == max(harms().values())


def test_robots_that_move_keep_their_motion_but_not_a_bad_network(oddic):
    said = oddic("attack", "rendezvous", "--rounds", 20, "--set", "network.loss=0.5", *BRIEFLY)
    worst = yaml.safe_load(Path("out/worst.yaml").read_text())
    assert ("motion" in worst, "network" in worst) == (True, False)
    assert "perfect network" in said.err


@pytest.mark.parametrize(
    ("words", "remedy"),
    [
        (["--disruptors", 0], "has no liars"),
        (["--rounds", 0], "no round to lie in"),
        (["--set", "initial.std=0"], "start them apart"),
    ],
)
def test_what_cannot_be_searched_is_refused(oddic, words, remedy):
    said = oddic("attack", "paper_seven", *words)
    assert (said.status, remedy in said.err) == (2, True)


@pytest.mark.lab
def test_it_shows_progress_and_an_interrupt_keeps_the_worst_so_far(start):
    process = start(*ODDIC, "attack", "paper_seven", "--generations", 100_000, "--out", "out")
    process.await_output("generations: ")
    process.send_signal(signal.SIGINT)
    assert "were kept" in process.finish(status=1)
    assert harm_of(load_scenario("out/worst.yaml"), "drag") == max(harms().values())


@pytest.mark.dds
@pytest.mark.lab
def test_the_worst_run_replays_on_live_nodes(start, oddic):
    oddic("attack", DRAGGED, "--rounds", 20, *BRIEFLY)
    start(*ODDIC, "run", "out/worst.yaml", "--processes", 2, "--out", "live").finish()
    oddic("simulate", "out/worst.yaml", "--out", "simulated")
    assert files.states("live/states.csv") == files.states("simulated/states.csv")


@pytest.mark.parametrize(
    ("name", "words"), [("tracking", "of the sound sensors' spread"), ("convoy", " m in 20 rounds")]
)
@pytest.mark.lab
def test_a_fleet_with_stages_is_harmed_only_under_the_mean(oddic, name, words):
    said = {
        rule: oddic(
            "attack", name, "--algorithm", rule, "--rounds", 20, "--overwrite", *BRIEFLY
        ).out
        for rule in ("oddic", "mean")
    }
    assert all(words in each for each in said.values())
    assert ["left the honest range" in each for each in said.values()] == [False, True]
    assert harms()["the search"] > 1
    assert "use that lag" in oddic("simulate", "out/worst.yaml", "--set", f"{KEYS[name]}.lag=9").err


def test_in_a_fleet_that_forgets_the_dead_stay_dead(oddic):
    liars = {"r1": "crash", "r2": "crash", "r3": "sine"}
    path = files.write_scenario(robots=8, rounds=20, period=0.1, forget_after=1.1, disruptors=liars)
    assert oddic("attack", path, *BRIEFLY).status == 0
    kinds = {name: each.kind for name, each in load_scenario("out/worst.yaml").disruptors.items()}
    assert kinds == {"r1": "crash", "r2": "crash", "r3": "replay"}
