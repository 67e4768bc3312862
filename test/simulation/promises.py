"""Seeded trials of the promises in docs/protocol.md. Each draws a fleet and its misfortunes."""

import math
import random
from collections import defaultdict
from typing import NamedTuple

from oddic_ros.api import simulate
from oddic_ros.scenario.load import load_scenario
from oddic_ros.simulation.network import FaultyNetwork

PERIOD = 0.1
RELIABILITIES = ["reliable", "best_effort"]


class TamperedNetwork(FaultyNetwork):
    """A robot's tamper gives what it really sends a listener: seconds held back, and the data."""

    def __init__(self, scenario, tampering):
        super().__init__(scenario)
        self._tampering = tampering

    def _send(self, links, state, number):
        if not (links and (tamper := self._tampering.get(links[0].sender.name))):
            super()._send(links, state, number)
            return
        for link in links:
            for held, data in tamper(state, link.receiver.name):
                self._transmit([link], link.sender.rounds.payload.parse(data), number, held)


class Fleet:
    def __init__(self, seed, in_degrees=(3, 4, 5, 6)):
        self.random = draw = random.Random(seed)
        self.in_degree = draw.choice(in_degrees)
        self.names = [f"r{i}" for i in range(1, self.in_degree + draw.randint(2, 4))]
        self.minority = (self.in_degree - 1) // 2
        self.data = {
            "seed": seed,
            "period": PERIOD,
            "deadline": draw.choice([0.3, 0.5, 1.0]),
            "robots": self.names,
            "topology": {
                "type": draw.choice(["random", "circulant"]),
                "in_degree": self.in_degree,
            },
            "initial": {"type": "uniform", "dimension": draw.choice([1, 1, 2])},
            "algorithm": draw.choice(
                [
                    "oddic",
                    "oddic_trust",
                    "median",
                    {"name": "msr", "max_faults": self.minority},
                ]
            ),
        }
        self.deadline = self.data["deadline"]
        self.healthy = {
            "delay": draw.uniform(0, 0.02),
            "jitter": draw.uniform(0, 0.02),
            "drift": draw.uniform(0, 0.01),
        }

    def pick(self, count):
        return self.random.sample(self.names, count)

    def liars(self, listening=False):
        far = [{"type": "constant", "value": [1e6] * self.data["initial"]["dimension"]}]
        kinds = [*far, {"type": "sine", "amplitude": 3}, {"type": "linear", "gradient": -0.2}]
        if listening:
            kinds += ["maximum", "copy", {"type": "split", "start": 3, "on_for": 2, "off_for": 3}]
        return {name: self.random.choice(kinds) for name in self.pick(self.minority)}

    def misfortunes(self, losses=(0.05, 0.2, 0.5, 0.9)):
        draw = self.random
        cut, crash = draw.uniform(0, 3), draw.uniform(0, 3)
        return {
            "loss": draw.choice(losses),
            "duplicates": draw.uniform(0, 0.3),
            "jitter": draw.choice([0.01, 0.3, 2]),
            "drift": draw.uniform(0, 0.2),
            "start_spread": draw.uniform(0, 4),
            "partitions": [{"robots": self.pick(draw.randint(1, 3)), "start": cut, "end": 4}],
            "crashes": [{"robot": self.pick(1)[0], "at": crash, "restart": crash + 1}],
        }

    def run(self, tampering=None, watch=None, **changes):
        scenario = load_scenario({**self.data, **changes})
        network = TamperedNetwork(scenario, tampering or {})
        log = defaultdict(list)
        for time, robot, state in network.run():
            log[robot].append((time, state))
            if watch:
                watch(network, robot)
            assert time < 300, "the run never ends"
        for name in network.alive:
            assert log[name][-1][1].round == scenario.timing.rounds, f"{name} is stuck"
        return Run(scenario, network, log)


class Run(NamedTuple):
    scenario: object
    network: FaultyNetwork
    log: dict

    def round_at(self, robot, moment):
        return [state.round for time, state in self.log[robot] if time <= moment][-1]

    def duration(self, robot):
        last = self.scenario.timing.rounds
        return next(time for time, state in self.log[robot] if state.round == last)


def a_healthy_network_gives_the_synchronous_values(seed):
    fleet = Fleet(seed)
    period = fleet.random.choice([0, 0.02, PERIOD, 1.0])
    run = fleet.run(
        rounds=25,
        period=period,
        # A liar that listens needs time for two hops in a round.
        disruptors=fleet.liars(listening=period != 0.02),
        network={**fleet.healthy, "start_spread": fleet.random.choice([0, 1, 15])},
    )
    expected = simulate(run.scenario)
    for column, name in enumerate(fleet.names):
        assert [list(state.value) for _, state in run.log[name]] == expected[:, column].tolist()


def silence_costs_one_deadline(seed):
    fleet = Fleet(seed)
    (dead,), at = fleet.pick(1), fleet.random.choice([0, fleet.random.uniform(1, 2)])
    run = fleet.run(
        rounds=50,
        reliability=fleet.random.choice(RELIABILITIES) if at else "reliable",
        network={**fleet.healthy, "crashes": [{"robot": dead, "at": at}]},
    )
    cost = fleet.deadline if at else 20
    for name in run.network.alive:
        assert run.duration(name) <= 50 * PERIOD * 1.02 + cost + 2 * PERIOD


def loss_never_empowers_liars(seed):
    fleet = Fleet(seed)
    draw, liars = fleet.random, fleet.liars()

    def two_faced(state, _listener):
        junk = draw.choice([math.nan, math.inf, 1e308, -50.0, 50.0])
        number = draw.choice([state.round, state.round + draw.randint(-3, 30), 0.5, -1, 2.0**52])
        yield draw.uniform(0, 0.1), [number, *[junk] * draw.choice([1, 2])]
        yield 0, [state.round, *(draw.choice([-1, 1]) * each for each in state.value)]

    run = fleet.run(
        dict.fromkeys(liars, two_faced) if draw.random() < 0.5 else None,
        rounds=30,
        startup_timeout=2,
        disruptors=liars,
        reliability=draw.choice(RELIABILITIES),
        network=fleet.misfortunes(),
    )
    assert_in_range(run)


def assert_in_range(run):
    compliant = run.scenario.compliant
    for axis in range(run.scenario.dimension):
        starts = [run.scenario.initial[name][axis] for name in compliant]
        values = [state.value[axis] for name in compliant for _, state in run.log[name]]
        assert min(starts) - 1e-12 <= min(values)
        assert max(values) <= max(starts) + 1e-12


def a_minority_cannot_steer_time(seed, rounds=80):
    fleet = Fleet(seed)
    draw, liars = fleet.random, fleet.liars()
    lead = draw.choice([2, 5, 50, 10**6, 2**52])
    lag = draw.uniform(0.3, 0.99) * fleet.deadline
    every = draw.choice([1, 3, 10])

    def ahead(state, _listener):
        return [(0, state.as_data()), (0, [state.round + lead, *state.value])]

    def dawdling(state, _listener):
        return [(PERIOD + lag if state.round % every == 0 else 0, state.as_data())]

    def stuck(state, _listener):
        return [(0, [min(state.round, 10), *state.value])]

    run = fleet.run(
        {name: draw.choice([ahead, dawdling, stuck]) for name in liars},
        rounds=rounds,
        startup_timeout=1,
        disruptors=liars,
        network=fleet.healthy,
    )
    for name in run.scenario.compliant:
        assert [state.round for _, state in run.log[name]] == list(range(rounds + 1))
        allowance = 1 + PERIOD + len(liars) * (fleet.deadline + 3 * PERIOD)
        assert rounds * PERIOD * 0.98 <= run.duration(name) <= rounds * PERIOD * 1.12 + allowance


def a_restarted_robot_rejoins(seed):
    fleet = Fleet(seed, in_degrees=(4, 5, 6))
    draw = fleet.random
    returner, absent = fleet.pick(2)
    back = draw.uniform(2.5, 6)
    crashes = [{"robot": returner, "at": draw.choice([0, 1, 2]), "restart": back}]
    if draw.random() < 0.6:
        crashes.append({"robot": absent, "at": draw.choice([0, 1.5])})
    run = fleet.run(
        rounds=round(back / PERIOD) + 60,
        startup_timeout=draw.choice([1, 2]),
        algorithm=draw.choice(["oddic", "oddic_trust"]),
        reliability=draw.choice(RELIABILITIES),
        network={**fleet.healthy, "crashes": crashes},
    )
    heard = [name for name in run.scenario.in_neighbours[returner] if name in run.network.alive]
    for moment in (back + 5, back + 5.5):
        for name in heard:
            assert abs(run.round_at(returner, moment) - run.round_at(name, moment)) <= 3
    finals = [run.log[name][-1][1].value[0] for name in heard]
    assert min(finals) - 1e-3 <= run.log[returner][-1][1].value[0] <= max(finals) + 1e-3
    for life in run.network.alive.values():
        if returner in (listened := life.rounds.member.in_neighbours):
            tally = life.rounds.neighbours[listened.index(returner)].tally
            assert tally.heard - tally.late >= 20, "the returner's values come too late to be used"


def a_healed_partition_comes_back_into_step(seed):
    fleet = Fleet(seed)
    draw = fleet.random
    healed = draw.uniform(2, 7)
    cut = {"robots": fleet.pick(draw.randint(1, len(fleet.names) // 2)), "start": 1, "end": healed}
    run = fleet.run(
        rounds=round(healed / PERIOD * 1.1) + 60,
        reliability=draw.choice(RELIABILITIES),
        network={**fleet.healthy, "drift": draw.choice([0, 0.01, 0.1]), "partitions": [cut]},
    )
    for name, heard in run.scenario.in_neighbours.items():
        theirs = sorted(run.round_at(each, healed + 5) for each in heard)
        own = run.round_at(name, healed + 5)
        assert theirs[fleet.minority] - 3 <= own <= theirs[-fleet.minority - 1] + 3


TRIALS = [
    a_healthy_network_gives_the_synchronous_values,
    silence_costs_one_deadline,
    loss_never_empowers_liars,
    a_minority_cannot_steer_time,
    a_restarted_robot_rejoins,
    a_healed_partition_comes_back_into_step,
]
