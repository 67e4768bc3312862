"""What a bag holds, read by the `rosbags` library alone."""

from collections import defaultdict
from pathlib import Path

import pytest


def messages_in(bag):
    """The messages on each topic that has any."""
    highlevel, typesys = (pytest.importorskip(f"rosbags.{x}") for x in ("highlevel", "typesys"))
    found, store = defaultdict(list), typesys.get_typestore(typesys.Stores.ROS2_HUMBLE)
    with highlevel.AnyReader([Path(bag)], default_typestore=store) as reader:
        for connection, _, raw in reader.messages():
            if connection.msgtype in store.types:
                found[connection.topic].append(store.deserialize_cdr(raw, connection.msgtype))
    return dict(found)


def scenarios_in(bag):
    found = messages_in(bag).items()
    return {topic: [x.data for x in each] for topic, each in found if topic.endswith("/scenario")}
