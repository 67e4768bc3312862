"""`oddic analyse` against only reading and decoding the same bag with `rosbags`."""

import os
import struct
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from rosbags.rosbag2 import StoragePlugin, Writer

from oddic_ros.analysis.bags.harvest import typestore
from oddic_ros.api import load_scenario, simulate
from oddic_ros.protocol.wire import STATE_TYPE

DECODE = """
import sys, pathlib
from rosbags.highlevel import AnyReader
with AnyReader([pathlib.Path(sys.argv[1])]) as reader:
    for connection, _, raw in reader.messages():
        reader.deserialize(raw, connection.msgtype)
"""


def write_bag(folder, messages, storage):
    scenario = load_scenario("random_twenty", {"rounds": messages // 20 - 1})
    with Writer(folder, version=8, storage_plugin=storage) as writer:
        topics = [
            writer.add_connection(f"/{name}/state", STATE_TYPE, typestore=typestore())
            for name in scenario.robots
        ]
        for number, values in enumerate(simulate(scenario)[:, :, 0].tolist()):
            for topic, value in zip(topics, values, strict=True):
                writer.write(
                    topic, (number + 1) * 10**8, struct.pack("<xB10xI4x2d", 1, 2, number, value)
                )


def cost(*arguments):
    """Seconds, and peak memory in MiB."""
    began = time.monotonic()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    _, status, usage = os.wait4(subprocess.Popen([sys.executable, *arguments], **quiet).pid, 0)
    assert status == 0
    return time.monotonic() - began, usage.ru_maxrss / 1024


for storage in StoragePlugin:
    with tempfile.TemporaryDirectory() as scratch:
        analyses = []
        for messages in (100_000, 1_000_000):
            write_bag(bag := Path(scratch, f"bag{messages}"), messages, storage)
            analyse = [
                "-m",
                "oddic_ros",
                "analyse",
                bag,
                "--overwrite",
                "--out",
                Path(scratch, "out"),
            ]
            analyses.append(cost(*analyse))
        (small_time, small_memory), (seconds, memory) = analyses
        audited, decoding = (
            cost(*analyse, "--scenario", "random_twenty")[0],
            cost("-c", DECODE, bag)[0],
        )
        print(
            f"{storage.name}: a million states in {seconds:.1f} s and {memory:.0f} MiB; "
            f"{seconds / decoding:.2f} times decoding, {audited / decoding:.2f} with the audit; "
            f"against a tenth of the size, time {seconds / small_time:.1f} and "
            f"memory {memory / small_memory:.1f}"
        )
