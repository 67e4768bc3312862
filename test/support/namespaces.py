"""Network namespaces of a test's own."""

import os
import shutil
import subprocess

import pytest


def require_namespaces():
    if missing := [tool for tool in ("ip", "nft", "unshare", "nsenter") if not shutil.which(tool)]:
        pytest.skip(f"needs {', '.join(missing)}")
    if subprocess.run(["unshare", "--net", "nft", "list", "tables"], check=False).returncode:
        pytest.skip("needs the privilege to make network namespaces")


class Namespace:
    """Lasts as long as its one idle process, so nothing outlives the test."""

    def __init__(self, start):
        self._holder = start("unshare", "--net", "sh", "-c", "echo ready; exec sleep infinity")
        self._holder.await_output("ready")
        self.pid = self._holder.pid
        self.enter = ("nsenter", f"--net=/proc/{self.pid}/ns/net")
        self.run("ip link set lo up")

    def run(self, *commands):
        for command in commands:
            subprocess.run([*self.enter, *command.split()], check=True)


def ros_defaults():
    """The environment without our loopback settings. Use it only inside a Namespace."""
    ours = ("PROFILES_FILE", "CYCLONEDDS_URI", "ROS_AUTOMATIC")
    kept = {name: text for name, text in os.environ.items() if not any(o in name for o in ours)}
    # Shared memory would cross namespaces.
    return {**kept, "FASTDDS_BUILTIN_TRANSPORTS": "UDPv4"}


def require_fast_dds():
    if "fastrtps" not in os.environ["RMW_IMPLEMENTATION"]:
        pytest.skip("is about Fast DDS")
