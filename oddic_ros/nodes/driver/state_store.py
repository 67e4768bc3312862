"""What a driver leaves on disk for the next one: the stops that hold, and where it was."""

import json
import os
import time
import uuid
from contextlib import suppress
from pathlib import Path
from typing import Any

from rclpy.node import Node

from oddic_ros.motion.geometry import Pose
from oddic_ros.motion.locator import Memory
from oddic_ros.motion.status import parse_pose
from oddic_ros.motion.stops import Stop, Stops

_METRES_BETWEEN_WRITES = 0.15
_DAMAGED = (ValueError, TypeError, KeyError, OverflowError)


class StateStore:
    def __init__(self, node: Node, folder: str | None) -> None:
        self.problem: str | None = None
        usual = Path(os.environ.get("ROS_HOME") or "~/.ros", "oddic")
        domain = f"domain_{node.context.get_domain_id()}"
        own = Path(folder or usual / domain, node.get_namespace().strip("/"))
        own = Path(os.path.expanduser(own))  # noqa: PTH111 - Path's own raises without a home
        self._stops_file, self._pose_file = own / "stops.json", own / "pose.json"
        self._tokens: dict[Stop, str] = {}
        self._pose: Pose | None = None

    def recall_stops(self) -> Stops:
        stops, age = Stops(), 0.0
        try:
            data = json.loads(self._stops_file.read_text(encoding="utf-8"))
            held, token = [Stop(each) for each in data["held"]], str(data["token"])
            age = max(time.time() - self._stops_file.stat().st_mtime, 0.0)
        except (FileNotFoundError, NotADirectoryError):
            return stops
        except (OSError, *_DAMAGED):
            # The file exists only while a stop holds.
            held, token = [Stop.OPERATOR], ""
        for stop in held:
            own = token if token and stop is Stop.FLEET else uuid.uuid4().hex[:12]
            stops.press(stop, own, time.monotonic() - age, is_witnessed=False)
        self._tokens = _tokens_of(stops)
        return stops

    def recall_place(self) -> Memory:
        with suppress(OSError, *_DAMAGED):
            data = json.loads(self._pose_file.read_text(encoding="utf-8"))
            pose, wheels, frame = map(parse_pose, (data["pose"], data["wheels"], data.get("frame")))
            return Memory(pose, wheels, float(data["round"]), frame)
        return Memory()

    def keep_stops(self, stops: Stops) -> None:
        tokens = _tokens_of(stops)
        if tokens.keys() != self._tokens.keys():
            held = sorted(stop.value for stop in tokens)
            data = {"held": held, "token": tokens.get(Stop.FLEET, "")}
            if self._write(self._stops_file, data if tokens else None):
                self._tokens = tokens
        elif tokens != self._tokens:
            # The file's time is that of the latest press. A button may repeat too often to write.
            self._tokens = tokens
            with suppress(OSError):
                os.utime(self._stops_file)

    def keep_place(self, memory: Memory) -> None:
        pose, written = memory.pose, self._pose
        if pose and not (written and pose.is_near(written, _METRES_BETWEEN_WRITES)):
            self._pose = pose
            self._write(self._pose_file, memory._asdict())

    def _write(self, path: Path, data: Any) -> bool:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            if data is None:
                path.unlink(missing_ok=True)
            else:
                with (draft := path.with_suffix(".new")).open("w", encoding="utf-8") as file:
                    json.dump(data, file)
                    file.flush()
                    # A stop must outlast a power cut. Waiting for the disk is too slow under way.
                    if path == self._stops_file:
                        os.fsync(file)
                draft.replace(path)
        except OSError as error:
            self.problem = (
                f"cannot write {path} ({error.strerror}), so a restart may forget a stop; "
                "set ROS_HOME to a writable folder"
            )
            return False
        self.problem = None
        return True


def _tokens_of(stops: Stops) -> dict[Stop, str]:
    return {stop: press.token for stop, press in stops.held.items()}
