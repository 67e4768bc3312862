import signal
from contextlib import suppress
from fnmatch import fnmatchcase
from importlib.util import find_spec
from xml.etree import ElementTree

import pytest
from support import files
from support.processes import ODDIC

from oddic_ros.api import load_scenario
from oddic_ros.fleet.policy import policy_text

OWN = ("state", "agreed", "proposal", "scenario")
SHARED = {"/rosout", "/parameter_events", "/diagnostics"}
SHARED |= {"/events/write_split", "/events/rosbag2_messages_lost"}


def permissions(oddic, scenario, permission):
    out = f"{scenario}_{permission}"
    assert oddic("policy", scenario, "--namespace", "lab", "--out", out).status == 0
    policy = ElementTree.parse(f"{out}/policy.xml").getroot()
    assert policy.attrib == {"version": "0.2.0"}
    return {
        enclave.get("path"): {
            topic.text for topic in enclave.findall(f".//topics[@{permission}='ALLOW']/topic")
        }
        for enclave in policy.iter("enclave")
    }


def test_each_robot_may_publish_only_its_own_topics(oddic):
    allowed = permissions(oddic, "paper_seven", "publish")
    assert allowed.pop("/lab/fleet/monitor") - SHARED == {"/lab/convergence", "/lab/scenario"}
    assert allowed.pop("/lab/fleet/operator") - SHARED == set()
    assert len(allowed) == 7
    for enclave, topics in allowed.items():
        assert topics - SHARED == {f"{enclave}/{name}" for name in OWN}


def test_each_robot_may_hear_only_itself_and_its_in_neighbours(oddic):
    allowed = permissions(oddic, "paper_seven", "subscribe")
    for name, heard in load_scenario("paper_seven").in_neighbours.items():
        states = {topic for topic in allowed[f"/lab/{name}"] if topic.endswith("/state")}
        assert states == {f"/lab/{each}/state" for each in [name, *heard]}


def test_every_recorder_may_hear_its_scenario_and_the_proposals(oddic):
    allowed = permissions(oddic, "paper_seven", "subscribe")
    for enclave in ("/lab/fleet/monitor", "/lab/fleet/operator"):
        assert {"/lab/scenario", "/lab/r2/proposal"} <= allowed[enclave]
    assert {"/lab/r1/scenario", "/lab/r2/proposal"} <= allowed["/lab/r1"]


def test_a_robot_that_moves_may_command_only_its_own_wheels(oddic):
    allowed = permissions(oddic, "rendezvous", "publish")
    assert {"/lab/bo/cmd_vel", "/lab/bo/odom"} <= allowed["/lab/bo"]
    assert all(topic.startswith("/lab/bo/") for topic in allowed["/lab/bo"] - SHARED)
    assert "/lab/ada/odom" in permissions(oddic, "rendezvous", "subscribe")["/lab/bo"]


def test_only_the_operator_may_give_orders(oddic):
    allowed = permissions(oddic, "rendezvous", "publish")
    assert [enclave for enclave in allowed if "/lab/bo/order" in allowed[enclave]] == [
        "/lab/fleet/operator"
    ]


@pytest.mark.parametrize("topic", ["fleet_goal", "/lab/fleet_goal"])
def test_only_the_operator_may_send_all_leaders_a_goal_on_a_topic_that_is_named(topic):
    text = policy_text(load_scenario("convoy", {"leaders.goal_topic": topic}), "/lab")
    operator, leader = (
        grants(ElementTree.fromstring(text), f"/lab/{each}") for each in ("fleet/operator", "r1")
    )
    assert "/lab/fleet_goal" in operator["publish"] & leader["subscribe"] - leader["publish"]
    assert "goal_pose" not in text


def grants(policy, enclave):
    found = {"publish": set(), "subscribe": set(), "reply": set(), "request": set()}
    for profile in policy.findall(f".//enclave[@path='{enclave}']//profile"):
        own = f"{profile.get('ns').rstrip('/')}/{profile.get('node')}"
        for group in profile:
            (permission,) = group.attrib
            found[permission] |= {each.text.replace("~", own) for each in group}
    return found


def test_only_the_operator_may_use_the_nodes_parameters():
    policy = ElementTree.fromstring(policy_text(load_scenario("rendezvous"), "/lab"))

    def callers(service):
        enclaves = (each.get("path") for each in policy.iter("enclave"))
        calls = {enclave: grants(policy, enclave)["request"] for enclave in enclaves}
        return [name for name in calls if any(fnmatchcase(service, each) for each in calls[name])]

    for service in ("/lab/bo/driver/get_parameters", "/lab/monitor/list_parameters"):
        assert callers(service) == ["/lab/fleet/operator"]
    assert callers("/elsewhere/bo/driver/get_parameters") == []


@pytest.mark.dds
@pytest.mark.faulty
@pytest.mark.lab
def test_every_topic_and_service_that_a_running_node_opens_is_granted(start, probe):
    from rclpy.node import NodeNameNonExistentError

    changes = {
        "rounds": "null",
        "robots": 4,
        "disruptors": "{r4: deviation}",
        "leaders": "{robots: [r1, r2, r4], waypoints: [[0, 0]]}",
        "topology": "{type: radio, range: 9, follow: true}",
        "motion.topics": str(
            {f"r{n}": {"odom": f"/tracker/r{n}", "wheel_odom": "odom"} for n in range(1, 5)}
        ),
        "motion.simulated.source": "tracker",
        "motion.simulated.faults": "[{robot: r1, type: stop, at: 1000}]",
    }
    options = ["fleet", *(f"--set={key}={value}" for key, value in changes.items())]
    policy = ElementTree.fromstring(policy_text(load_scenario("fleet", changes), "/"))
    recorder = ["recorder"] if find_spec("rosbags") else []
    start(*ODDIC, "run", *options, *["--record" for _ in recorder], "--out", "out")
    status = start(*ODDIC, "status", *options, "--watch")
    graph, opened = probe.node, {}

    def look():
        for name, namespace, enclave in graph.get_node_names_and_namespaces_with_enclaves():
            with suppress(NodeNameNonExistentError):
                for permission, ask in {
                    "publish": graph.get_publisher_names_and_types_by_node,
                    "subscribe": graph.get_subscriber_names_and_types_by_node,
                    "reply": graph.get_service_names_and_types_by_node,
                }.items():
                    for topic, _ in ask(name, namespace) if name != "probe" else ():
                        opened[enclave, permission, topic] = name

    def has_opened(*wanted):
        look()
        return all(each in opened for each in wanted)

    # These are opened last.
    guards = [("/fleet/guard", "publish", f"/r{number}/cmd_vel") for number in (1, 2, 3, 4)]
    probe.until(lambda: has_opened(*guards, ("/r2", "subscribe", "/r1/odom")))
    probe.until(lambda: has_opened(("/fleet/operator", "subscribe", "/r4/state")))
    # ROS answers for only one of two nodes with the same name.
    status.send_signal(signal.SIGINT)
    status.wait()
    start(*ODDIC, "stop", *options, "--set=robots=5", "--wait", 100)
    probe.until(lambda: has_opened(("/fleet/operator", "publish", "/r4/order")))
    nodes = {
        "robot",
        "disruptor",
        "driver",
        "guard",
        "monitor",
        *recorder,
        "simulator",
        "operator",
    }
    assert set(opened.values()) == nodes
    refused = [
        (enclave, permission, topic)
        for enclave, permission, topic in opened
        if not any(fnmatchcase(topic, each) for each in grants(policy, enclave)[permission])
    ]
    # The absent r5 is there to keep `oddic stop` waiting.
    assert [each for each in refused if "r5" not in each[2]] == []


def test_a_robot_that_tracks_may_publish_its_own_stages_and_readings_only(oddic):
    own = {f"/lab/r1/{name}" for name in (*OWN, "stages", "reading")}
    assert permissions(oddic, "tracking", "publish")["/lab/r1"] - SHARED == own
    heard = permissions(oddic, "tracking", "subscribe")
    assert {"/lab/r2/stages", "/lab/r1/reading"} <= heard["/lab/r1"]
    assert "/lab/r2/reading" not in heard["/lab/r1"]
    assert {"/lab/r2/stages", "/lab/r2/state"} <= heard["/lab/fleet/monitor"]


@pytest.mark.parametrize(
    ("topic", "name", "publishers"),
    [("baro", "/lab/r1/baro", ["/lab/r1"]), ("/lab/weather", "/lab/weather", [])],
)
def test_a_robot_may_hear_its_sensor_but_not_publish_a_shared_one(topic, name, publishers):
    text = policy_text(load_scenario("tracking", {"tracking.topic": topic}), "/lab")
    policy = ElementTree.fromstring(text)
    assert name in grants(policy, "/lab/r1")["subscribe"]
    enclaves = [each.get("path") for each in policy.iter("enclave")]
    assert [each for each in enclaves if name in grants(policy, each)["publish"]] == publishers


def test_only_the_operator_may_send_every_leader_a_goal(oddic):
    allowed = permissions(oddic, "convoy", "publish")
    assert [each for each in allowed if "/lab/goal_pose" in allowed[each]] == [
        "/lab/fleet/operator"
    ]
    assert all(topic.startswith("/lab/r1/") for topic in allowed["/lab/r1"] - SHARED)
    heard = permissions(oddic, "convoy", "subscribe")
    assert {"/lab/goal_pose", "/lab/r1/shape", "/lab/r4/convoy"} <= heard["/lab/r1"]
    assert not {"/lab/goal_pose", "/lab/r1/convoy"} & heard["/lab/r7"]


def test_a_robot_may_hear_the_union_of_a_schedule_and_no_more(oddic):
    schedule = [{"type": "circulant", "offsets": [step]} for step in (1, 2)]
    files.write_scenario("turns.yaml", topology={"schedule": schedule})
    heard = permissions(oddic, "turns.yaml", "subscribe")["/lab/r1"]
    assert {each for each in heard if each.endswith("/state")} == {
        f"/lab/r{n}/state" for n in (1, 2, 3)
    }


def test_a_robot_may_hear_only_its_own_scan_and_a_liar_publish_only_its_own_claims(oddic):
    heard, said = (permissions(oddic, "cluttered_room", x) for x in ("subscribe", "publish"))
    assert {topic for topic in heard["/lab/r1"] if "scan" in topic} == {"/lab/r1/scan"}
    assert {"/lab/r3/claimed_pose", "/lab/r1/tf_static", "/tf_static"} <= heard["/lab/r1"]
    assert "/lab/r1/scan" in said["/lab/fleet/simulator"]
    assert "/lab/r3/claimed_pose" in said["/lab/r3"]
    assert all(topic.startswith("/lab/r3/") for topic in said["/lab/r3"] - SHARED)
