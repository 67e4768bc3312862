"""Seeded trials of the promises in docs/tracking.md."""

import math
from dataclasses import replace

import numpy as np
from promises import PERIOD, RELIABILITIES, Fleet

from oddic_ros.api import load_scenario, simulate
from oddic_ros.protocol.messages import Fault
from oddic_ros.simulation.network import FaultyNetwork


class TrackingFleet(Fleet):
    def __init__(self, seed, lags=(1, 3, 6), in_degrees=(3, 4, 5, 6)):
        super().__init__(seed, in_degrees)
        draw = self.random
        self.lag, self.dimension = draw.choice(lags), self.data["initial"]["dimension"]
        signals = [
            {"type": "sine", "centre": 3, "amplitude": 2, "cycle": 30},
            {"type": "ramp", "gradient": 0.3},
            {"type": "step", "before": 3, "after": -2, "round": 9},
        ]
        self.sensors = {}
        self.data["tracking"] = {
            "lag": self.lag,
            "signal": draw.choice(signals),
            "bias_spread": 0.1,
            "noise": 0.03,
            "sensors": self.sensors,
        }
        self.data["angles"] = draw.choice([[], [0]])

    def silence(self, names):
        for name in names:
            start = self.random.choice([0, 4, 10])
            self.sensors[name] = {"fault": "silent", "start": start, "stop": start + 15}


def outputs(run, name):
    """Each round and value that the robot gave its users."""
    dimension = run.scenario.dimension
    given = [(state.round, np.array(state.value[-dimension:])) for _, state in run.log[name]]
    return [(number, value) for number, value in given if not np.isnan(value).any()]


def excess(scenario, value, readings):
    """How far the value lies beyond the range of the readings."""
    offsets = readings[~np.isnan(readings[:, 0])] - value
    if scenario.angles:
        first = math.remainder(offsets[0, 0], math.tau)
        offsets[:, 0] = first + np.angle(np.exp(1j * (offsets[:, 0] - offsets[0, 0])))
    return max(offsets.min(axis=0).max(), -offsets.max(axis=0).min())


def readings_of(scenario, names):
    columns = [scenario.robots.index(name) for name in names]
    return scenario.readings(np.arange(scenario.timing.rounds + 1))[:, columns]


def a_healthy_network_gives_the_synchronous_outputs(seed):
    fleet = TrackingFleet(seed)
    fleet.silence(fleet.pick(fleet.random.randint(0, 3)))
    run = fleet.run(
        rounds=20,
        period=fleet.random.choice([0, PERIOD]),
        disruptors=fleet.liars(listening=True),
        network={**fleet.healthy, "start_spread": fleet.random.choice([0, 1, 15])},
    )
    expected = simulate(replace(run.scenario, network=None))
    for column, name in enumerate(fleet.names):
        found = [state.value[-fleet.dimension :] for _, state in run.log[name]]
        np.testing.assert_array_equal(found, expected[:, column])


def outputs_stay_within_the_readings_of_lag_rounds_ago(seed):
    fleet = TrackingFleet(seed)
    draw, liars = fleet.random, fleet.liars(listening=True)
    fleet.silence(fleet.pick(draw.randint(0, len(fleet.names))))

    def two_faced(state, _listener):
        lag, *values = state.value
        junk = draw.choice([math.nan, math.inf, 1e99, -50.0, 50.0])
        number = draw.choice([state.round, state.round + draw.randint(-3, 30), 0.5, 2.0**52])
        yield draw.uniform(0, 0.1), [number, draw.choice([lag, 2]), *[junk] * len(values)]
        shifts = [math.pi, -1.0, 1.0, draw.uniform(-4, 4)]
        yield 0, [state.round, lag, *(each + draw.choice(shifts) for each in values)]

    run = fleet.run(
        dict.fromkeys(liars, two_faced) if draw.random() < 0.5 else None,
        rounds=30,
        startup_timeout=2,
        disruptors=liars,
        reliability=draw.choice(RELIABILITIES),
        network=fleet.misfortunes(losses=(0, 0.05, 0.2, 0.5, 0.9)),
    )
    readings = readings_of(run.scenario, run.scenario.compliant)
    for name in run.scenario.compliant:
        for number, value in outputs(run, name):
            assert excess(run.scenario, value, readings[max(number - fleet.lag, 0)]) <= 1e-12


def a_wrong_sensor_does_not_show_in_its_robots_output(seed):
    """The liars leave room in the minority for that sensor."""
    fleet = TrackingFleet(seed, lags=(12,))
    draw, liars = fleet.random, fleet.liars()
    wrong = liars.popitem()[0]
    biases = [{"bias": each} for each in (1, -30, 65535, 1e50)]
    fleet.sensors[wrong] = draw.choice([*biases, {"fault": "frozen"}, {"noise": 1e4}])
    run = fleet.run(rounds=20, disruptors=liars, network=fleet.healthy)
    sound = readings_of(run.scenario, [name for name in run.scenario.compliant if name != wrong])
    found = outputs(run, wrong)[fleet.lag :]
    assert [number for number, _ in found] == list(range(fleet.lag, 21))
    for number, value in found:
        readings = sound[number - fleet.lag]
        assert excess(run.scenario, value, readings) <= 0.05 * np.ptp(readings, axis=0).max()


def a_restarted_robot_is_right_within_the_lag(seed):
    """Once no round lacks a message, `lag` more make it as if nothing had happened."""
    fleet = TrackingFleet(seed, in_degrees=(4, 5, 6))
    draw, (returner,) = fleet.random, fleet.pick(1)
    back = draw.uniform(2.5, 4)
    crash = {"robot": returner, "at": draw.choice([0, 1, 2]), "restart": back}
    changes = {
        "rounds": round(back / PERIOD) + 35,
        "startup_timeout": draw.choice([0, 1]),
        "reliability": draw.choice(RELIABILITIES),
        "network": {**fleet.healthy, "crashes": [crash]},
    }
    scenario = load_scenario({**fleet.data, **changes})
    network, missed, rejoined, given, in_step = FaultyNetwork(scenario), {}, 0, {}, math.inf
    heard = scenario.in_neighbours[returner][0]
    for time, robot, state in network.run():
        count = sum(each.tally.missed for each in network.alive[robot].rounds.neighbours)
        if count != missed.get(robot, 0):
            missed[robot], rejoined = count, max(rejoined, state.round)
        if robot == returner and time >= back:
            given[state.round] = state.value[-fleet.dimension :]
            if abs(state.round - network.alive[heard].rounds.state.round) <= 3:
                in_step = min(in_step, state.round)
    expected = simulate(replace(scenario, network=None))[:, fleet.names.index(returner)]
    assert in_step < math.inf
    assert not np.isnan([value for n, value in given.items() if n >= in_step + fleet.lag]).any()
    assert rejoined + fleet.lag <= scenario.timing.rounds
    for number in range(rejoined + fleet.lag, scenario.timing.rounds + 1):
        assert list(given[number]) == expected[number].tolist()


def bad_readings_are_dropped_and_too_few_make_the_output_stale(seed):
    """One sensor turns to garbage. Later the rest fall silent, while the liars talk on."""
    fleet = TrackingFleet(seed)
    draw, liars, timeout, lag = fleet.random, fleet.liars(), 0.3, fleet.lag
    broken = draw.choice([name for name in fleet.names if name not in liars])
    garbage, fault = draw.choice(
        [
            ([math.nan] * fleet.dimension, Fault.BAD_VALUE),
            ([math.inf] * fleet.dimension, Fault.BAD_VALUE),
            ([1.0] * (fleet.dimension + 1), Fault.WRONG_LENGTH),
            ([], Fault.WRONG_LENGTH),
        ]
    )
    changes = {"rounds": 45, "disruptors": liars, "tracking": {"lag": lag, "timeout": timeout}}
    # A liar dead opposite can leave a relay with nothing that is vouched for.
    scenario = load_scenario({**fleet.data, **changes, "network": fleet.healthy, "angles": []})
    network, is_fresh = FaultyNetwork(scenario), {name: {} for name in fleet.names}
    for time, robot, state in network.run():
        life = network.alive[robot]
        is_fresh[robot][state.round] = not math.isnan(state.value[-1])
        if state.round < 25:
            reading = [0.1 * state.round + draw.gauss(0, 0.05) for _ in range(fleet.dimension)]
            is_broken = robot == broken and state.round >= 5
            life.rounds.readings.offer(garbage if is_broken else reading, life.clock(time))
    counts = network.alive[broken].rounds.readings
    assert (counts.received, counts.dropped, counts.went_stale) == (5, {fault: 20}, 1)
    assert all(is_fresh[broken][number] for number in range(25 + lag))
    for name in scenario.compliant:
        assert not any(is_fresh[name][n] for n in range(26 + round(timeout / PERIOD) + lag, 46))


TRIALS = [
    a_healthy_network_gives_the_synchronous_outputs,
    outputs_stay_within_the_readings_of_lag_rounds_ago,
    a_wrong_sensor_does_not_show_in_its_robots_output,
    a_restarted_robot_is_right_within_the_lag,
    bad_readings_are_dropped_and_too_few_make_the_output_stale,
]
