"""Bags that lack states, or hold them under another name or in another form."""

import numpy as np
import pytest
from support import files
from support.bags import ARRAY, array_bytes, messages_of, write_bag

from oddic_ros.api import load_scenario

BAGS = files.INPUTS / "bags"
MESSAGES = messages_of(load_scenario("paper_seven"))


def keeping(is_kept):
    return [each for place, each in enumerate(MESSAGES) if is_kept(*divmod(place, 7))]


@pytest.mark.parametrize("options", [[], ["--scenario", "paper_seven"]], ids=["alone", "audited"])
def test_every_second_round_still_shows_the_agreement_and_the_liars(oddic, options):
    outcome = oddic("analyse", BAGS / "bag_every_second_round", "--out", "out", *options)
    summary = files.summary("out")
    assert (summary["outcome"], summary["suspects"]) == ("agreed", ["r4", "r7"])
    assert summary["gaps"] == {f"r{number}": 20 for number in range(1, 8)}
    assert "Gaps make this uncertain: the bag lacks 48.8% of the states" in summary["verdict"]
    assert ("lacks too much to audit" in outcome.out) == bool(options)
    assert not options or summary["audit"]["r1"]["unchecked"] == 40


@pytest.mark.parametrize(
    ("is_kept", "is_uncertain"),
    [
        (lambda number, robot: number % 10 == 0, True),
        (lambda number, robot: number % 3 == robot % 3, True),
        (lambda number, robot: not 10 < number < 30, True),
        (lambda number, robot: (number, robot) != (39, 0), True),
        (lambda number, robot: (number, robot) != (9, 0), False),
    ],
    ids=["every tenth", "staggered", "a hole", "one at the end", "one early"],
)
@pytest.mark.lab
def test_every_gap_is_told_of(oddic, is_kept, is_uncertain):
    assert oddic("analyse", write_bag("bag", keeping(is_kept)), "--out", "out").status == 0
    summary = files.summary("out")
    assert any("The bag has gaps" in note for note in summary["notes"])
    assert ("Gaps make this uncertain" in summary["verdict"]) == is_uncertain
    assert (summary["last_round"], summary["malformed"]) == (40, {})


def test_a_what_if_keeps_the_rounds_that_the_bag_lacks(oddic):
    options = ["--scenario", "paper_seven", "--what-if", "median", "--out", "out"]
    assert "keeps its last" in oddic("analyse", BAGS / "bag_every_second_round", *options).out
    assert files.summary("out")["what_if"]["median"]["last_round"] == 40


def test_a_first_number_that_is_no_round_is_named(oddic):
    along_a_wall = [("/r1/state", ARRAY, array_bytes([2, y])) for y in np.linspace(0, 1, 30)]
    for bag in (BAGS / "bag_without_rounds", write_bag("bag", along_a_wall)):
        outcome = oddic("analyse", bag)
        assert outcome.status == 2
        assert "the first number on /r1/state is not a round" in outcome.err


def test_the_state_topic_may_have_another_name(oddic):
    renamed = [(topic.replace("state", "my/value"), *rest) for topic, *rest in MESSAGES]
    assert "`--state-topic value`" in oddic("analyse", write_bag("bag", renamed)).err
    oddic("analyse", "bag", "--state-topic", "my/value", "--out", "out")
    oddic("simulate", "paper_seven", "--out", "ideal")
    assert files.states("out/states.csv") == files.states("ideal/states.csv")
