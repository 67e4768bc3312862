"""Seeded trials of what docs/leaders.md promises."""

import numpy as np
from promises import RELIABILITIES, Fleet
from support import convoys

from oddic_ros.protocol.convoy.plan import PLAN_WIDTH, Plan


def led_fleet(seed):
    fleet = Fleet(seed)
    fleet.names = [f"r{i}" for i in range(1, 9)]
    rule = fleet.random.choice(["oddic", "median", {"name": "msr", "max_faults": 1}])
    fleet.data = convoys.convoy_data(seed=seed, algorithm=rule, startup_timeout=2, disruptors=None)
    return fleet


def outputs(run):
    """Each compliant robot's rounds and origins, where it had one, from round `lag` on."""
    for name in run.scenario.compliant:
        states = [state for _, state in run.log[name] if state.round >= run.scenario.leaders.lag]
        points = [complex(*state.value[-PLAN_WIDTH - 2 : -PLAN_WIDTH]) for state in states]
        yield np.array([state.round for state in states]), np.array(points, dtype=complex)


def an_output_is_the_route_or_stale_whatever_the_liar_and_the_network_do(seed):
    fleet = led_fleet(seed)
    draw, (liar,) = fleet.random, fleet.pick(1)

    def two_faced(state, _listener):
        stages = [x + draw.choice([0, 1e-3, -5]) for x in np.nan_to_num(state.value[1:-PLAN_WIDTH])]
        forged = Plan(start=state.round + 5, has_goal=1, to_x=9, is_paused=draw.randint(0, 1))
        yield 0, [state.round, state.value[0], *stages, *forged]

    run = fleet.run(
        {liar: two_faced},
        rounds=30,
        disruptors={liar: "sine"},
        reliability=draw.choice(RELIABILITIES),
        network=fleet.misfortunes(),
    )
    for rounds, points in outputs(run):
        assert not (np.abs(points - convoys.short_route(rounds)) > 1e-9).any()


def a_goal_that_reaches_some_leaders_moves_all_or_none(seed):
    fleet = led_fleet(seed)
    draw = fleet.random
    told = draw.sample(["r1", "r2", "r3"], draw.randint(1, 3))
    orders = [{"at": draw.uniform(0, 1), "goal": [0, -0.1], "robots": [name]} for name in told]
    run = fleet.run(
        rounds=70,
        leaders={**fleet.data["leaders"], "orders": orders},
        network={**fleet.healthy, "start_spread": 1},
    )
    first, *others = (points for _, points in outputs(run))
    assert all((points == first).all() for points in others)
    assert np.abs(np.diff(first)).max() < 0.01 + 1e-6
    assert first[-1] == (-0.1j if len(told) > 1 else 0.3 + 0.3j)


TRIALS = [
    an_output_is_the_route_or_stale_whatever_the_liar_and_the_network_do,
    a_goal_that_reaches_some_leaders_moves_all_or_none,
]
