import math

import numpy as np
import pytest

from oddic_ros.protocol.convoy.course import Course, parse_course
from oddic_ros.protocol.convoy.plan import Plan, elected
from oddic_ros.protocol.convoy.route import Route


def test_the_origin_keeps_its_speed_and_stays_at_both_ends():
    route = Route([0, 2, 2, 2 + 1j], speed=0.5, turn_rate=None)
    assert [route.at(t)[:3] for t in (-3, 1, 5, 99)] == [
        (0, 0, 0),
        (0.5, 0, 0),
        (2, 0.5, 0),
        (2, 1, 0),
    ]


def test_the_formation_starts_along_the_first_leg_and_turns_the_short_way_at_its_rate():
    route = Route([0, -2 + 0.001j, -2 - 2j], speed=1, turn_rate=0.5)
    headings = [route.at(t).heading for t in (0, 2, 3, 99)]
    assert headings == pytest.approx([math.pi, math.pi, math.pi + 0.5, 1.5 * math.pi], abs=1e-3)


@pytest.mark.parametrize("seed", range(20))
def test_no_route_jumps_or_exceeds_its_rates(seed):
    random = np.random.default_rng(seed)
    points = [complex(*each) for each in random.integers(-2, 3, (6, 2))]
    route = Route(points, 0.7, 0.4, *random.uniform(-9, 9, 2))
    steps = np.diff([route.at(t)[:3] for t in np.arange(-1, route.times[-1] + 1, 0.1)], axis=0)
    assert np.hypot(steps[:, 0], steps[:, 1]).max() <= 0.07 + 1e-9
    assert np.abs(steps[:, 2]).max() <= 0.04 + 1e-9
    assert route.at(route.times[-1]).point == points[-1]


def test_a_slot_moves_with_the_origin_and_the_turn_but_only_up_to_the_horizon():
    course = Course(1, 2, math.pi / 2, 0, x_rate=0.1, y_rate=0, heading_rate=0.2, horizon=0.5)
    assert course.slot(1, 0) == pytest.approx((1 + 3j, -0.1))
    assert course.slot(0, 9) == pytest.approx((1.05 + 2j, 0))


@pytest.mark.parametrize("data", [[], [0] * 7, [0] * 7 + [math.nan], [1e9] + [0] * 7])
def test_a_damaged_course_is_no_course(data):
    assert parse_course(data) is None


def test_a_plan_needs_more_votes_than_can_lie_and_never_gives_way_to_an_older():
    old, new, forged = Plan(start=6), Plan(start=12), Plan(start=1e9)
    assert elected([new, forged, old], old, max_faults=1) == old
    assert elected([new, forged, new], old, max_faults=1) == new
    assert elected([old, old, old], new, max_faults=1) == new
