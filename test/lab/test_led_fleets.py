"""Leaders over real DDS, with the test as the operator."""

import math

import pytest
from support import files
from support.convoys import convoy_data
from support.processes import ODDIC

pytest.importorskip("rclpy")

from geometry_msgs.msg import PoseStamped
from std_msgs.msg import String

from oddic_ros.nodes.common.topics import latched

pytestmark = [pytest.mark.dds, pytest.mark.lab]


def sender(probe, topic, kind, leaders):
    """Each leader has two subscriptions. What is sent is sent once."""
    publisher = probe.node.create_publisher(kind, topic, 10)
    probe.until(lambda: publisher.get_subscription_count() == 2 * leaders)
    return publisher.publish


def goal(x, y, yaw=0.0, frame="map"):
    message = PoseStamped()
    message.header.frame_id = frame
    message.pose.position.x, message.pose.position.y = float(x), float(y)
    message.pose.orientation.z, message.pose.orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)
    return message


def test_a_run_gives_the_simulators_values_and_its_bag_names_the_liar(start, oddic):
    pytest.importorskip("rosbags")
    leaders = {"turn": True, "orders": [{"at": 2, "goal": [0, 0.1]}]}
    path = files.write_scenario(**convoy_data(leaders, deadline=20), initial=None)
    start(*ODDIC, "run", path, "--processes", 2, "--record", "--out", "live").finish()
    oddic("simulate", path, "--out", "simulated")
    files.assert_same_states(files.states("live/states.csv"), files.states("simulated/states.csv"))
    assert files.summary("live")["inexact_from_round"] is None
    oddic("analyse", "live/bag", "--scenario", path, "--out", "bag")
    assert files.summary("bag")["suspects"] == ["r3"]


@pytest.mark.warns("ignored an order")
def test_a_goal_moves_the_fleet_only_if_enough_leaders_get_it(start, probe):
    data = convoy_data({"waypoints": [[0, 0]], "speed": 1}, rounds=None, period=0.05)
    path = files.write_scenario(**data, rounds=None, initial=None)
    run = start(*ODDIC, "run", path, "--processes", 2, "--out", "out")
    agreed = probe.arrays("/r8/agreed")
    to_one, to_all = (
        sender(probe, f"{ns}/goal_pose", PoseStamped, n) for ns, n in (("/r1", 1), ("", 3))
    )
    probe.until(lambda: agreed and agreed[-1][0] > 6)
    to_one(goal(5, 5))
    probe.until(lambda: "dropped the goal: too few leaders had it" in run.output)
    to_all(goal(5, 5, frame="r1/odom"))
    probe.until(lambda: "the goal is in r1/odom, which is not known to be the shared" in run.output)
    assert {tuple(row[2:]) for row in agreed} == {(0, 0)}
    to_all(goal(1, -1))
    probe.until(lambda: agreed[-1][1:] == [1, 1, -1])


@pytest.mark.warns("ignored an order")
def test_leaders_hear_the_named_topic_alone_and_nothing_latched_before_they_started(start, probe):
    leaders = {"waypoints": [[0, 0]], "speed": 1, "goal_topic": "fleet_goal"}
    data = convoy_data(leaders, rounds=None, period=0.05)
    path = files.write_scenario(**data, rounds=None, initial=None)
    old = probe.node.create_publisher(PoseStamped, "/fleet_goal", latched(1))
    agreed = probe.arrays("/r8/agreed")
    run = start(*ODDIC, "run", path, "--processes", 2, "--out", "out")

    def hand_over():
        """As Cyclone DDS does, to volatile subscriptions too."""
        old.publish(goal(5, 5))
        return "may have been latched" in run.output

    probe.until(hand_over)
    probe.until(lambda: agreed and agreed[-1][0] > 100)
    assert {tuple(row[2:]) for row in agreed} == {(0, 0)}
    assert probe.node.count_subscribers("/goal_pose") == 0
    sender(probe, "/fleet_goal", PoseStamped, 3)(goal(1, -1))
    probe.until(lambda: agreed[-1][1:] == [1, 1, -1])


@pytest.mark.faulty
def test_real_bases_travel_change_shape_stop_and_leave_a_dead_robot_behind(lab, probe):
    square = {"r1": [0.6, 0], "r2": [0, 0.6], "r3": [-0.6, 0], "r4": [0, -0.6]}
    wide = {name: [1.5 * x, 1.5 * y] for name, (x, y) in square.items()}
    leaders = {"robots": ["r1", "r2", "r3"], "waypoints": [[5, 2]], "shapes": {"wide": wide}}
    fleet = lab(
        radius=0.6,
        leaders={**leaders, "speed": 0.15},
        forget_after=2,
        algorithm={"min_neighbours": 2},
    )
    fleet.track()
    fleet.boot()

    def origins(slots):
        return [fleet.bases[name].pose.point - complex(*slot) for name, slot in slots.items()]

    def is_at(point, slots):
        return all(abs(origin - point) < 0.04 for origin in origins(slots))

    probe.until(lambda: is_at(5 + 2j, square))
    sender(probe, "/shape", String, 3)(String(data="wide"))
    probe.until(lambda: is_at(5 + 2j, wide))
    sender(probe, "/goal_pose", PoseStamped, 3)(goal(7, 2))
    probe.until(lambda: origins(wide)[0].real > 5.2)
    fleet.oddic("stop")
    fleet.await_rest()
    probe.until(lambda: "but paused" in fleet.robots["r1"].output)
    assert max(origin.real for origin in origins(wide)) < 6.5
    fleet.oddic("stop", "--release")
    fleet.robots["r4"].kill()
    del wide["r4"]
    probe.until(lambda: is_at(7 + 2j, wide))
    assert not any(fleet.bases["r4"].velocity)
