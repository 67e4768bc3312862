import cmath
import math

import pytest
from support import files
from support.processes import ODDIC

NAMES = ["r1", "r2", "r3", "r4"]


class Lab:
    """Four robots under motion capture, with no start pose typed in."""

    def __init__(self, start, probe, radius, command_type, scenario):
        from support.lab import Base, Reports

        self.start, self.probe, self.reports = start, probe, Reports(probe)
        self.robots = {}
        self.bases = {}
        for place, name in enumerate(NAMES):
            point = (5 + 2j) + cmath.rect(radius + place / 10, place * math.tau / 4 + 0.2)
            self.bases[name] = Base(probe, name, (point.real, point.imag, place), command_type)
        motion = {
            "poses": "measured",
            "offsets": {"type": "circle", "radius": 0.6},
            "arena": [-50, -50, 50, 50],
            "topics": {name: {"odom": f"/vrpn_mocap/{name}/pose"} for name in NAMES},
            **scenario.pop("motion", {}),
        }
        self.settings = {
            "rounds": None,
            "period": 0.1,
            "robots": NAMES,
            "initial": None,
            **scenario,
        }
        self.settings["motion"] = motion
        self.file = files.write_scenario("fleet.yaml", **self.settings)

    def track(self, names=NAMES):
        return [self.bases[name].track(f"/vrpn_mocap/{name}/pose") for name in names]

    def boot(self, names=NAMES, file=None):
        for name in names:
            self.robots[name] = self.start(*ODDIC, "robot", file or self.file, name)

    def drive(self):
        self.track()
        self.boot()
        self.await_motion()
        return self

    def await_motion(self, names=NAMES):
        self.probe.until(lambda: all(self.bases[name].velocity.forward > 0.18 for name in names))

    def await_rest(self, names=NAMES):
        """How long it took, in steps of the busiest driver. There are 20 to a second."""
        for base in self.bases.values():
            base.commands.clear()
        self.probe.until(lambda: not any(any(self.bases[name].velocity) for name in names))
        return max(len(base.commands) for base in self.bases.values())

    def await_commands(self, name, count):
        self.bases[name].commands.clear()
        self.probe.until(lambda: len(self.bases[name].commands) >= count)

    def await_formation(self, metres=0.03):
        def is_formed():
            points = (base.pose.point for base in self.bases.values())
            origins = [point - 0.6 * 1j**place for place, point in enumerate(points)]
            return max(abs(a - b) for a in origins for b in origins) < metres

        self.probe.until(is_formed)
        self.await_rest()

    def oddic(self, command, *options, status=0):
        process = self.start(*ODDIC, command, self.file, *options)
        self.probe.until(lambda: process.poll() is not None)
        return process.finish(status)


@pytest.fixture
def lab(start, request):
    def make(radius=30, command_type=None, **scenario):
        from geometry_msgs.msg import Twist

        probe = request.getfixturevalue("probe")
        return Lab(start, probe, radius, command_type or Twist, scenario)

    return make
