"""An SROS2 policy under which each robot can publish only its own topics."""

import posixpath
from collections.abc import Iterable
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from oddic_ros.fleet.plan import enclave_path
from oddic_ros.scenario.members import member_of
from oddic_ros.scenario.model import Scenario

_EVERY_NODE_PUBLISHES = ("/rosout", "/parameter_events", "/diagnostics")
_EVERY_NODE_HEARS = ("/clock", "/parameter_events")
_SERVICES = (
    "describe_parameters",
    "get_parameter_types",
    "get_parameters",
    "get_type_description",
    "list_parameters",
    "set_parameters",
    "set_parameters_atomically",
)


def policy_text(scenario: Scenario, namespace: str) -> str:
    policy = _Policy(namespace)
    for name in scenario.robots:
        heard = dict.fromkeys(member_of(scenario, name).in_neighbours)
        policy.add_profile(
            name,
            "disruptor" if name in scenario.disruptors else "robot",
            # The user's own nodes share the enclave, to propose and to hear what was agreed.
            publishes=[f"{name}/{topic}" for topic in ("state", "agreed", "proposal")],
            hears=[*(f"{each}/state" for each in heard), f"{name}/proposal", f"{name}/agreed"],
        )
    publishes, hears = ["convergence"], [f"{name}/state" for name in scenario.robots]
    if motion := scenario.motion:
        odometry = {name: motion.odom_topic(name, namespace) for name in scenario.robots}
        for name in scenario.robots:
            # The robot's base shares the enclave too.
            own = [odometry[name], motion.cmd_vel_topic(name, namespace), f"{name}/emergency_stop"]
            heard = dict.fromkeys([*own, *odometry.values(), f"{name}/agreed", "emergency_stop"])
            policy.add_profile(name, "driver", publishes=own, hears=heard)
        publishes += ["markers", "emergency_stop"]
        hears += [*odometry.values(), "/diagnostics"]
    policy.add_profile("", "monitor", publishes=publishes, hears=hears)
    return policy.text()


class _Policy:
    def __init__(self, namespace: str) -> None:
        self._namespace = namespace
        self._root = Element("policy", version="0.2.0")
        self._enclaves = SubElement(self._root, "enclaves")
        self._profiles: dict[str, Element] = {}

    def add_profile(
        self, robot: str, node: str, *, publishes: Iterable[str], hears: Iterable[str]
    ) -> None:
        """`robot` is empty for a node that serves the whole fleet."""
        path = enclave_path(self._namespace, robot, node)
        if path not in self._profiles:
            enclave = SubElement(self._enclaves, "enclave", path=path)
            self._profiles[path] = SubElement(enclave, "profiles")
        namespace = path if robot else self._namespace
        profile = SubElement(self._profiles[path], "profile", ns=namespace, node=node)
        for permission, names in (
            ("publish", [*publishes, *_EVERY_NODE_PUBLISHES]),
            ("subscribe", [*hears, *_EVERY_NODE_HEARS]),
        ):
            topics = SubElement(profile, "topics", {permission: "ALLOW"})
            for name in names:
                SubElement(topics, "topic").text = posixpath.join(self._namespace, name)
        services = SubElement(profile, "services", reply="ALLOW")
        for name in _SERVICES:
            SubElement(services, "service").text = f"~/{name}"

    def text(self) -> str:
        ElementTree.indent(self._root)
        return ElementTree.tostring(self._root, encoding="unicode") + "\n"
