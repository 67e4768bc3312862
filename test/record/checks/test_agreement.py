import numpy as np
import pytest

from oddic_ros.protocol.message_format import MessageFormat
from oddic_ros.record.checks.agreement import Judge
from oddic_ros.record.roster import Roster

HALVING = 0.5 ** np.arange(40)[:, np.newaxis]


def judge(values, chunks=1):
    values = np.array(values, dtype=float)[:, :, np.newaxis]
    made = Judge(Roster("abcd", (), MessageFormat(1)))
    for rounds in np.array_split(np.arange(len(values)), chunks):
        made.observe(rounds, values[rounds])
    return made.verdict()


@pytest.mark.parametrize("chunks", [1, 7, 40])
def test_agreed_says_on_what_and_by_when(chunks):
    verdict = judge(5 + HALVING * [-2, -1, 1, 2], chunks)
    assert verdict.checks[0][1:3] == ("passed", "Agreed on 5 by round 14.")


def test_split_names_the_groups():
    verdict = judge([1, 9, 1, 9] + HALVING * [-1, 1, 1, -1])
    assert str(verdict).startswith("Split into 2 groups: [a, c] at 1, [b, d] at 9.")


def test_groups_that_are_still_closing_are_unsettled():
    assert judge(0.99 ** np.arange(40)[:, np.newaxis] * [1, 1, -1, -1]).outcome == "unsettled"


def test_a_fleet_that_is_dragged_along_together_has_not_agreed():
    verdict = judge(np.arange(40)[:, np.newaxis] + HALVING * [-2, -1, 1, 2])
    assert "still moving" in str(verdict)
    assert not verdict.stayed_in_range


def test_a_round_that_one_robot_finished_is_not_agreement():
    values = np.tile([1.0, 1.0, 9.0, 9.0], (10, 1))
    values[-1, 1:] = np.nan
    assert judge(values).outcome == "split"


def test_a_robot_that_fell_silent_is_named():
    values = 5 + HALVING * [-2, -1, 1, 2]
    values[3:, 0] = np.nan
    assert (judge(values).outcome, judge(values).missing) == ("agreed", ("a",))


def test_a_fleet_that_starts_agreed():
    assert judge([[3] * 4] * 3).checks[0].sentence == "Agreed on 3 by round 0."
