"""Seeded trials of what docs/changes.md promises under `forget_after`."""

from promises import PERIOD, RELIABILITIES, Fleet, assert_in_range

from oddic_ros.api import load_scenario


def complete_fleet(seed, spare=0):
    """Some die. At each survivor, the liars are a strict minority of those that are left."""
    fleet = Fleet(seed)
    draw = fleet.random
    lying, dying = draw.randint(0, 2), draw.randint(1, 4)
    living = max(lying + 2, 4 - lying) + draw.randint(spare, spare + 1)
    fleet.names = [f"r{i}" for i in range(1, lying + dying + living + 1)]
    fleet.minority = lying
    fleet.data |= {"robots": fleet.names, "topology": "complete", "startup_timeout": 1}
    fleet.data["forget_after"] = draw.choice([0.2, 1, 2])
    if isinstance(fleet.data["algorithm"], dict):
        fleet.data["algorithm"]["max_faults"] = lying
    liars = fleet.liars()
    return fleet, liars, draw.sample([name for name in fleet.names if name not in liars], dying)


def the_survivors_agree_within_range(seed):
    fleet, liars, dead = complete_fleet(seed, spare=1)
    draw = fleet.random
    crashes = [{"robot": name, "at": draw.choice([0, draw.uniform(0, 0.6)])} for name in dead]
    run = fleet.run(
        rounds=60,
        algorithm=draw.choice(["oddic", "median"]),
        disruptors={
            name: {"type": "constant", "value": [50] * fleet.data["initial"]["dimension"]}
            for name in liars
        },
        reliability=draw.choice(RELIABILITIES),
        network={**fleet.healthy, "crashes": crashes},
    )
    assert_in_range(run)
    survivors = [name for name in run.network.alive if name not in liars]
    for values in zip(*(run.log[name][-1][1].value for name in survivors), strict=True):
        assert max(values) - min(values) < 1e-4
    for name in survivors:
        assert (
            len(run.network.alive[name].rounds.neighbourhood.counted) == len(run.network.alive) - 1
        )


def a_minority_of_those_that_count_leads_nobody_out_of_range(seed):
    """Here the network also silences compliant robots, so it is judged step by step."""
    fleet, liars, dead = complete_fleet(seed)
    draw, misfortunes = fleet.random, fleet.misfortunes()
    misfortunes["crashes"] += [{"robot": name, "at": draw.uniform(0, 2)} for name in dead]
    lapses, rule = [], load_scenario(fleet.data).rule

    def watch(network, robot):
        rounds = network.alive[robot].rounds
        used = [rounds.member.in_neighbours[index] for index in rounds.neighbourhood.used]
        if robot not in liars and sum(n in liars for n in used) > rule.liars_withstood(len(used)):
            lapses.append(network.now)
        assert not used or len(used) >= rule.fewest_neighbours

    run = fleet.run(
        watch=watch,
        rounds=40,
        disruptors=liars,
        reliability=draw.choice(RELIABILITIES),
        network=misfortunes,
    )
    until = min(lapses, default=1e9)
    log = {name: [each for each in run.log[name] if each[0] < until] for name in fleet.names}
    assert_in_range(run._replace(log=log))


def a_neighbour_that_returns_counts_again(seed):
    fleet, liars, (returner, *dead) = complete_fleet(seed)
    draw = fleet.random
    back = draw.uniform(4, 5)
    crashes = [{"robot": name, "at": draw.uniform(0, 1)} for name in dead]
    crashes.append({"robot": returner, "at": draw.choice([0, 0.5]), "restart": back})
    run = fleet.run(
        rounds=round(back / PERIOD) + 25,
        disruptors=liars,
        reliability=draw.choice(RELIABILITIES),
        network={**fleet.healthy, "crashes": crashes},
    )
    assert_in_range(run)
    for name, life in run.network.alive.items():
        heard = life.rounds.member.in_neighbours
        counted = {heard[index] for index in life.rounds.neighbourhood.counted}
        assert counted == set(run.network.alive) - {name}


TRIALS = [
    the_survivors_agree_within_range,
    a_minority_of_those_that_count_leads_nobody_out_of_range,
    a_neighbour_that_returns_counts_again,
]
