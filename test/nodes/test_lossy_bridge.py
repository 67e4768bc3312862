"""Each robot in its own network namespace, on a bridge that loses packets and can be cut."""

import csv
import signal
from collections import defaultdict
from pathlib import Path

import pytest
from support import files
from support.namespaces import Namespace, require_namespaces, ros_defaults
from support.processes import ODDIC, node, wait_until

pytestmark = [pytest.mark.dds, pytest.mark.lab]

ROBOTS = ["r1", "r2", "r3", "r4", "r5", "r6"]
MONITOR_ADDRESS = "10.77.0.100"


@pytest.fixture
def hosts(start):
    require_namespaces()
    switch = Namespace(start)
    switch.run("ip link add br0 type bridge mcast_snooping 0", "ip link set br0 up")
    switch.run(f"ip address add {MONITOR_ADDRESS}/24 dev br0")
    made = {"monitor": switch}
    for number, name in enumerate(ROBOTS, 1):
        made[name] = host = Namespace(start)
        switch.run(
            f"ip link add {name} type veth peer name eth0 netns {host.pid}",
            f"ip link set {name} master br0 up",
        )
        host.run(
            f"ip address add 10.77.0.{number}/24 dev eth0",
            "ip link set eth0 up",
            "nft add table ip wifi",
            "nft add chain ip wifi cut { type filter hook input priority 0 ; }",
            "nft add chain ip wifi loss { type filter hook input priority 1 ; }",
            f"nft add rule ip wifi loss iif eth0 ip saddr != {MONITOR_ADDRESS} "
            "numgen random mod 100 < 20 drop",
        )
    return made


def recorded():
    values = defaultdict(dict)
    if Path("out/states.csv").exists():
        whole_lines = Path("out/states.csv").read_text().rpartition("\n")[0].splitlines()
        for number, robot, value in csv.reader(whole_lines[1:]):
            values[int(number)][robot] = float(value)
    return values


@pytest.mark.parametrize("reliability", ["best_effort", "reliable"])
@pytest.mark.faulty
def test_the_fleet_agrees_through_loss_and_a_partition(hosts, start, reliability):
    scenario = files.write_scenario(
        rounds=None,
        period=0.1,
        deadline=0.5,
        startup_timeout=3,
        reliability=reliability,
        robots=ROBOTS,
        initial={"values": dict(zip(ROBOTS, [0, 1, 8, 9, 10, 5], strict=True))},
        disruptors={"r6": {"type": "linear", "gradient": 1}},
    )
    for name in ("r1", "r2"):
        hosts[name].run("nft add rule ip wifi cut ip saddr 10.77.0.3-10.77.0.6 drop")
    for name in ROBOTS[2:]:
        hosts[name].run("nft add rule ip wifi cut ip saddr 10.77.0.1-10.77.0.2 drop")
    environment = ros_defaults()
    parameters = ["--ros-args", "-p", f"scenario:={scenario}", "-p", "out:=out"]
    monitor = start(*hosts["monitor"].enter, *node("monitor"), *parameters, env=environment)
    for name in ROBOTS:
        start(*hosts[name].enter, *ODDIC, "robot", scenario, name, env=environment)

    def spreads():
        rounds = [[each.get(name) for name in ROBOTS[:5]] for each in recorded().values()]
        return [max(values) - min(values) for values in rounds if None not in values]

    wait_until(lambda: len(spreads()) > 20)
    assert min(spreads()) > 1, "the two sides cannot have met"
    for name in ROBOTS:
        hosts[name].run("nft flush chain ip wifi cut")
    wait_until(lambda: max(spreads()[-20:]) < 1e-6)
    monitor.send_signal(signal.SIGINT)
    monitor.finish()
    summary = files.summary("out")
    assert (summary["outcome"], summary["stayed_in_range"]) == ("agreed", True)
