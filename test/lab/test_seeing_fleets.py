"""Robots with lidars, one of which lies about its body, over real DDS."""

import pytest

pytest.importorskip("rclpy")

from support import files
from support.lidar import Lidar
from support.processes import ODDIC

pytestmark = [pytest.mark.dds, pytest.mark.lab]


@pytest.mark.warns("disbelieves r3")
def test_a_convoy_passes_an_obstacle_in_the_simulator_and_names_its_herder(start, probe):
    from visualization_msgs.msg import MarkerArray

    latest, pictures = probe.diagnostics(), probe.listen("/markers", MarkerArray)
    shorter = [
        "--set",
        "leaders.wait=3",
        "--set",
        "leaders.waypoints=[[0, 0], [1.7, 0]]",
        "--set",
        "motion.simulated.obstacles=[{circle: [0.9, 0.5, 0.08]}]",
    ]
    flags = ["--rounds", 260, "--speed", 5, "--processes", 1, "--out", "out", "--strict"]
    run = start(*ODDIC, "run", "cluttered_room", *shorter, *flags)
    probe.until(lambda: latest("/r1: driver").get("disbelieved") == "r3")
    assert "disbelieves r3" in latest("/r1: driver")["message"]
    drawn = probe.until(lambda: pictures)[-1].markers
    assert [each.type for each in drawn if each.ns == "obstacles"] == [4, 3]
    run.finish()
    summary = files.summary("out")
    assert list(summary["disbelieved"]) == ["r3"]
    assert summary["obstacle_clearance"] > 0.03


@pytest.mark.faulty
def test_robots_on_stand_in_bases_form_up_past_a_post_although_one_blocks_another(lab):
    fleet = lab(
        radius=1.3, disruptors={"r4": {"type": "block", "robot": "r1"}}, motion={"scan": "scan"}
    )
    post, bases, gaps = (5.9 + 2.15j, 0.05), fleet.bases, []
    for base in bases.values():
        Lidar(
            base,
            lambda own=base: [
                post,
                *((x.pose.point, 0.07) for x in bases.values() if x is not own),
            ],
        )
    fleet.probe.every(
        0.05, lambda: gaps.extend(abs(x.pose.point - post[0]) for x in bases.values())
    )
    fleet.track()
    fleet.boot()
    assert "below_scan" in fleet.reports.wait_for("/r1: driver", "disbelieves r4")

    def has_formed_up():
        origins = [bases[f"r{place + 1}"].pose.point - 0.6 * 1j**place for place in range(3)]
        return max(abs(a - b) for a in origins for b in origins) < 0.1

    fleet.probe.until(has_formed_up)
    assert min(gaps) > 0.05 + 0.11
    assert not any(f"disbelieves r{n}" in x.output for x in fleet.robots.values() for n in "123")
