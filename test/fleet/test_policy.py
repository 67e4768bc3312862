from xml.etree import ElementTree

from oddic_ros.api import load_scenario

SHARED = {"/rosout", "/parameter_events", "/diagnostics"}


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
    assert allowed.pop("/lab/fleet/monitor") - SHARED == {"/lab/convergence"}
    assert len(allowed) == 7
    for enclave, topics in allowed.items():
        assert topics - SHARED == {f"{enclave}/{name}" for name in ("state", "agreed", "proposal")}


def test_each_robot_may_hear_only_its_in_neighbours(oddic):
    allowed = permissions(oddic, "paper_seven", "subscribe")
    for name, heard in load_scenario("paper_seven").in_neighbours.items():
        states = {topic for topic in allowed[f"/lab/{name}"] if topic.endswith("/state")}
        assert states == {f"/lab/{each}/state" for each in heard}


def test_a_robot_that_moves_may_command_only_its_own_wheels(oddic):
    allowed = permissions(oddic, "rendezvous", "publish")
    assert {"/lab/bo/cmd_vel", "/lab/bo/odom"} <= allowed["/lab/bo"]
    assert all(topic.startswith("/lab/bo/") for topic in allowed["/lab/bo"] - SHARED)
    assert "/lab/ada/odom" in permissions(oddic, "rendezvous", "subscribe")["/lab/bo"]
