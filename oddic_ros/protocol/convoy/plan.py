"""What the leaders are doing from some round on, and how the fleet comes to change that.

Each message ends with its sender's vote: the latest plan that it has adopted, or one that it
proposes. A robot adopts a later plan once more robots vote for it than can lie. So at least one
compliant leader was given the order, and a leader that missed it learns it from its neighbours.
"""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple


class Plan(NamedTuple):
    """All zeros is the scenario's route. Of two plans, the greater stands."""

    # In this round it takes over, so many seconds along its route.
    start: float = 0.0
    elapsed: float = 0.0
    is_paused: float = 0.0
    shape: float = 0.0
    # With a goal, the route is one leg.
    has_goal: float = 0.0
    from_x: float = 0.0
    from_y: float = 0.0
    from_heading: float = 0.0
    to_x: float = 0.0
    to_y: float = 0.0
    to_heading: float = 0.0


PLAN_WIDTH = len(Plan._fields)


def elected(votes: Iterable[Plan], adopted: Plan, max_faults: int) -> Plan:
    return max([adopted, *(plan for plan, count in Counter(votes).items() if count > max_faults)])
