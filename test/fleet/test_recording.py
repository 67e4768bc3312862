import re
from pathlib import Path

import yaml

from oddic_ros.api import load_scenario
from oddic_ros.fleet.recording import bag_topics, ros2_bag_command


def test_ros2_bag_is_asked_for_the_fleets_topics_and_their_history():
    topics = bag_topics(load_scenario("rendezvous"), "/lab", ["ada", "bo"])
    command = ros2_bag_command(topics, Path("my run/bag"), Path())
    options = dict(zip(command[3::2], command[4::2], strict=True))
    offered = ["/lab/bo/state", "/lab/bo/odom", "/lab/bo/proposal", "/lab/scenario"]
    offered += ["/lab/bo/state2", "/lab/cy/state", "/lab/bo/scenario", "/camera"]
    assert [topic for topic in offered if re.search(options["--regex"], topic)] == offered[:4]
    overrides = yaml.safe_load(Path(options["--qos-profile-overrides-path"]).read_text())
    for topic in ("/lab/ada/state", "/lab/scenario"):
        assert overrides[topic]["durability"] == "transient_local"
    assert options["--output"] == "my run/bag"
