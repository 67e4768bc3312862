"""A few pilots on simulated bodies, each told outright where its slot is."""

import numpy as np

from oddic_ros.api import load_scenario
from oddic_ros.simulation.wheels import Wheels

QUICK = {"latency": 0.1, "deceleration": 1.0}


def box(x, y, width, depth):
    """About its middle."""
    signs = ((-1, -1), (1, -1), (1, 1), (-1, 1))
    return {"polygon": [[x + a * width / 2, y + b * depth / 2] for a, b in signs]}


class Staged:
    def __init__(self, trips, *, unknown=(), disruptors=None, simulated=None, seed=0, **motion):
        """`trips` has each robot's start pose and its slot. A lone robot has company far off."""
        trips = trips if len(trips) > 1 else {**trips, "far": ([0, 50, 0], [0, 50])}
        motion = {
            "scan": "scan",
            "poses": {name: start for name, (start, _) in trips.items()},
            "offsets": {name: slot for name, (_, slot) in trips.items()},
            "simulated": {"obstacles": list(unknown), **(simulated or {})},
            **motion,
        }
        data = {"robots": list(trips), "topology": "complete", "motion": motion, "seed": seed}
        self.scenario = load_scenario({**data, "period": 0.1, "disruptors": disruptors})
        self.motion, self.now = self.scenario.motion, 0.0
        self.wheels = Wheels(self.scenario, self.motion)
        self.pilots = dict(zip(trips, self.wheels.pilots, strict=True))
        self.tracks = {name: [] for name in trips}
        self.statuses = {name: [] for name in trips}

    def run(self, seconds, until=lambda: False):
        for _ in range(round(seconds / 0.2)):
            self.now += 0.2
            for robot in range(len(self.pilots)):
                self.wheels.aim(robot, (0, 0))
            self.wheels.drive_until(self.now)
            for _, poses, statuses in self.wheels.take_steps():
                for name, pose in zip(self.tracks, poses, strict=True):
                    self.tracks[name].append(pose.point)
                    self.statuses[name] += [statuses[name]] if statuses else []
            if until():
                break
        return self

    def arrives(self, name="r1", within=90):
        return self.run(within, until=lambda: self.error(name) < 0.05).error(name) < 0.05

    def error(self, name="r1"):
        return abs(self.tracks[name][-1] - self.motion.offsets[name])

    def status(self, name="r1"):
        return self.statuses[name][-1]

    def strayed(self, name="r1"):
        """The furthest that it has been from its start."""
        return np.abs(np.array(self.tracks[name]) - self.tracks[name][0]).max()

    def clearance(self, name="r1"):
        """The least metres between its body and any obstacle."""
        points = np.array(self.tracks[name])
        times = 0.05 * np.arange(len(points))
        nearest = (x.distances(points - x.shift(times)).min() for x in self.motion.every_obstacle)
        return min(nearest) - self.motion.driving.body_radius

    def closest(self, one="r1", other="r2"):
        return np.abs(np.array(self.tracks[one]) - self.tracks[other]).min()

    def named(self, name="r1"):
        return {peer for status in self.statuses[name] for peer in status.disbelieved}
