"""An SROS2 policy under which each robot can publish only its own topics."""

import posixpath
from collections.abc import Iterable
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from oddic_ros.fleet.plan import enclave_path
from oddic_ros.fleet.recording import ROS2_BAG_NODE, bag_topics
from oddic_ros.motion import topic_names
from oddic_ros.protocol.wire import PROPOSAL, READING, SCENARIO
from oddic_ros.scenario.members import heard_by
from oddic_ros.scenario.model import Scenario
from oddic_ros.scenario.motion import Motion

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
# What the tools of ROS open for themselves. Some of their nodes' names hold a process id.
_BAG_EVENTS = ("/events/write_split", "/events/rosbag2_messages_lost")
_TOOL_SERVICES = ("/_ros2cli*", "rviz*", "transform_listener_impl*", "tf2_frames")
_RVIZ_HEARS = ("/tf", "/tf_static", "markers")


def policy_text(scenario: Scenario, namespace: str) -> str:
    policy, robots = _Policy(namespace), scenario.robots
    for name in robots:
        _add_robot(policy, scenario, name)
    everything = bag_topics(scenario, namespace, robots).every
    publishes, orders = ["convergence", SCENARIO], []
    if motion := scenario.motion:
        _add_wheels(policy, motion)
        publishes += ["markers", topic_names.EMERGENCY_STOP]
        everything += _of_each(robots, topic_names.TRUE_POSE, topic_names.SLOT)
        everything += _scans(motion, robots, namespace)
        orders = [
            topic_names.EMERGENCY_STOP,
            *_of_each(robots, topic_names.ORDER, topic_names.EMERGENCY_STOP),
        ]
    if scenario.leaders:
        heard = _leaders_hear(scenario)
        orders += [*heard, *_of_each(scenario.leaders.robots, *heard)]
    policy.add_profile("monitor", publishes=publishes, hears=[*everything, "/diagnostics"])
    policy.add_recorders("", everything)
    policy.add_profile(
        "operator",
        publishes=orders,
        hears=[
            *everything,
            *_of_each(robots, "agreed"),
            "convergence",
            "/diagnostics",
            *_RVIZ_HEARS,
        ],
        serves=_TOOL_SERVICES,
        # For `ros2 param`. A star also matches slashes.
        calls=[f"*/{each}" for each in _SERVICES],
    )
    policy.add_recorders("", everything, enclave="operator")
    return policy.text()


def _add_robot(policy: "_Policy", scenario: Scenario, name: str) -> None:
    heard, namespace = heard_by(scenario, name), policy.namespace
    # The user's own nodes share the enclave, to propose or read, and to hear what was agreed.
    for_users, home = ["agreed", PROPOSAL], posixpath.join(namespace, name, "")
    sensors = (
        [posixpath.join(home, scenario.tracking.topic or READING)] if scenario.tracking else []
    )
    # Others may read a topic outside its namespace too, so it may not publish that.
    for_users += [each for each in sensors if each.startswith(home)]
    leaders = scenario.leaders.robots if scenario.leaders else ()
    # A leader's own planner may give it orders, but no other leader.
    for_users += [
        *([topic_names.COURSE] if leaders else []),
        *(each for each in _leaders_hear(scenario) if name in leaders and each[0] != "/"),
    ]
    orders = [*_leaders_hear(scenario), f"{name}/{topic_names.STATUS}"] if name in leaders else []
    policy.add_profile(
        "disruptor" if name in scenario.disruptors else "robot",
        robot=name,
        publishes=_of_each([name], "state", scenario.message_format.topic, *for_users),
        hears=[
            *_of_each(heard, scenario.message_format.topic),
            *_of_each([name], *for_users),
            *sensors,
            *orders,
        ],
    )
    recorded = bag_topics(scenario, namespace, [name, *scenario.in_neighbours[name]], name)
    policy.add_recorders(name, recorded.every)
    policy.add_profile("scenario", robot=name, publishes=recorded.scenarios, hears=())
    if motion := scenario.motion:
        # The robot's base and its own controller share the enclave too.
        own = [
            *motion.sources(name, namespace).topics,
            motion.cmd_vel_topic(name, namespace),
            *_of_each([name], topic_names.EMERGENCY_STOP, topic_names.STATUS, topic_names.SLOT),
            *_of_each([name], topic_names.CONTACT, topic_names.GUARD_PULSE),
        ]
        own += _scans(motion, [name], namespace)
        liars = [each for each in scenario.robots if scenario.pose_lie_of(each)]
        own += _of_each([name] if name in liars else [], topic_names.CLAIMED_POSE)
        _, poses, drivers, *_ = bag_topics(scenario, namespace, scenario.robots)
        hears = [*own, *poses, *drivers, f"{name}/{topic_names.ORDER}", topic_names.EMERGENCY_STOP]
        hears += _of_each(liars, topic_names.CLAIMED_POSE)
        if (topics := motion.topics[name]).scan and not topics.scan_pose:
            hears += _of_each([name], *topics.static_tf)
            own += _of_each([name], *(each for each in topics.static_tf if each[0] != "/"))
        if topics.base_frame:
            tf = topics.tf or "/tf"
            hears += _of_each([name], tf, f"{tf}_static")
            # A shared /tf is the whole lab's, so who may publish it is not ours to say.
            own += [] if tf.startswith("/") else _of_each([name], tf, f"{tf}_static")
        for node in ("driver", "guard"):
            policy.add_profile(node, robot=name, publishes=own, hears=hears)


def _add_wheels(policy: "_Policy", motion: Motion) -> None:
    """The simulator, Gazebo's bridge, and the guards of the robots that those carry."""
    robots, namespace = list(motion.poses), policy.namespace
    commands = [motion.cmd_vel_topic(name, namespace) for name in robots]
    count = 2 if motion.rehearsal.source else 1
    poses = [each for name in robots for each in motion.sources(name, namespace).topics[:count]]
    policy.add_profile(
        "simulator",
        publishes=[
            "/clock",
            *poses,
            *_scans(motion, robots, namespace),
            *_of_each(robots, topic_names.TRUE_POSE),
            topic_names.EMERGENCY_STOP,
        ],
        hears=commands,
        serves=["/ros_gz_bridge/*", "ros_gz_bridge/*"],
    )
    policy.add_profile(
        "guard",
        publishes=[*commands, *_of_each(robots, topic_names.GUARD_PULSE)],
        hears=_of_each(robots, topic_names.STATUS),
        serves=_of_each(robots, "guard/*"),
    )


def _scans(motion: Motion, robots: Iterable[str], namespace: str) -> list[str]:
    return [topic for name in robots if (topic := motion.scan_topic(name, namespace))]


def _leaders_hear(scenario: Scenario) -> tuple[str, str]:
    return (scenario.leaders and scenario.leaders.goal_topic) or topic_names.GOAL, topic_names.SHAPE


def _of_each(robots: Iterable[str], *topics: str) -> list[str]:
    return [posixpath.join(name, topic) for name in robots for topic in topics]


class _Policy:
    def __init__(self, namespace: str) -> None:
        self.namespace = namespace
        self._root = Element("policy", version="0.2.0")
        self._enclaves = SubElement(self._root, "enclaves")
        self._profiles: dict[str, Element] = {}

    def add_recorders(self, robot: str, topics: Iterable[str], enclave: str = "monitor") -> None:
        """Ours, and `ros2 bag record`."""
        self.add_profile(
            "recorder",
            robot=robot,
            enclave=enclave,
            publishes=_BAG_EVENTS,
            hears=[*topics, "/diagnostics"],
            serves=[f"{ROS2_BAG_NODE}/*", "/_ros2cli*"],
        )

    def add_profile(
        self,
        node: str,
        *,
        robot: str = "",
        enclave: str = "",
        publishes: Iterable[str],
        hears: Iterable[str],
        serves: Iterable[str] = (),
        calls: Iterable[str] = (),
    ) -> None:
        """A node with no `robot` serves the whole fleet, by default in an enclave of its own."""
        path = enclave_path(self.namespace, robot, enclave or node)
        if path not in self._profiles:
            element = SubElement(self._enclaves, "enclave", path=path)
            self._profiles[path] = SubElement(element, "profiles")
        namespace = path if robot else self.namespace
        profile = SubElement(self._profiles[path], "profile", ns=namespace, node=node)
        for permission, names in (
            ("publish", [*publishes, *_EVERY_NODE_PUBLISHES]),
            ("subscribe", [*hears, *_EVERY_NODE_HEARS]),
        ):
            topics = SubElement(profile, "topics", {permission: "ALLOW"})
            for name in self._absolute(names):
                SubElement(topics, "topic").text = name
        served = [*(f"~/{each}" for each in _SERVICES), *self._absolute(serves)]
        for permission, names in (("reply", served), ("request", self._absolute(calls))):
            if names:
                services = SubElement(profile, "services", {permission: "ALLOW"})
                for name in names:
                    SubElement(services, "service").text = name

    def text(self) -> str:
        ElementTree.indent(self._root)
        return ElementTree.tostring(self._root, encoding="unicode") + "\n"

    def _absolute(self, names: Iterable[str]) -> list[str]:
        return list(dict.fromkeys(posixpath.join(self.namespace, name) for name in names))
