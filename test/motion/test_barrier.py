"""A base that brakes slowly rolls on while it turns."""

import pytest
from rehearsals import healthy
from rooms import cross

from oddic_ros.motion.barrier import turn_within

AHEAD_LEFT = [(0.6 + 0.8j, 0.06)]


@pytest.mark.parametrize(
    ("turn", "rolling", "allowed"),
    [(1.5, 0.11, 0), (1.5, 0.09, 1.5), (-1.5, 0.11, -1.5), (1.5, 0, 1.5)],
    ids=["towards it", "slowly towards it", "away from it", "at rest"],
)
def test_only_a_turn_that_would_roll_into_a_gap_is_put_off(turn, rolling, allowed):
    assert turn_within(turn, 1, rolling, AHEAD_LEFT) == allowed


def test_a_robot_at_rest_may_turn_where_there_is_no_room_at_all():
    assert turn_within(1.5, 1, 0, [(0.6 + 0.8j, -0.02)]) == 1.5


def test_a_claim_that_appears_just_ahead_does_not_swerve_a_robot_into_its_neighbour():
    assert cross(485, "block").closest > 0.26


@pytest.mark.lab
def test_late_bases_that_drive_side_by_side_keep_their_turns():
    closest, *_ = healthy(342)
    assert closest > 0.25
