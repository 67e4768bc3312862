"""Writes a standard rosbag2 MCAP bag, where `ros2 bag record` is not to be had."""

import time
from collections.abc import Callable
from pathlib import Path

from rosbags.interfaces import (
    Qos,
    QosDurability,
    QosHistory,
    QosLiveliness,
    QosReliability,
    QosTime,
)
from rosbags.rosbag2 import StoragePlugin, Writer

from oddic_ros.analysis.bags.harvest import typestore
from oddic_ros.errors import writing


class BagWriter:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._writer = Writer(folder, version=8, storage_plugin=StoragePlugin.MCAP)
        with writing(folder):
            self._writer.open()

    def add_topic(self, topic: str, kind: str, latched_depth: int = 0) -> Callable[[bytes], None]:
        """Gives the function that records a message's bytes."""
        connection = self._writer.add_connection(
            topic, kind, typestore=typestore(), offered_qos_profiles=[_offered(latched_depth)]
        )

        def write(raw: bytes) -> None:
            with writing(self._folder):
                self._writer.write(connection, time.time_ns(), raw)

        return write

    def close(self) -> None:
        with writing(self._folder):
            self._writer.close()


def _offered(latched_depth: int) -> Qos:
    """What `ros2 bag play` will offer. A robot hears a state only if it is transient local."""
    never = QosTime(0, 0)
    return Qos(
        QosHistory.KEEP_LAST,
        latched_depth or 10,
        QosReliability.RELIABLE,
        QosDurability.TRANSIENT_LOCAL if latched_depth else QosDurability.VOLATILE,
        never,
        never,
        QosLiveliness.AUTOMATIC,
        never,
        avoid_ros_namespace_conventions=False,
    )
