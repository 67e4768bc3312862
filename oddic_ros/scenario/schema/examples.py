"""An example for each key whose default would not serve as one."""

from functools import cache
from typing import Any

import yaml

# By the key's name, or by its class and name where the name alone has several meanings.
_EXAMPLES = """
version: 1
name: first try
description: Five robots, one of which lies.
rounds: 100
forget_after: 3
tolerance: 0.001
robots: [r1, r2, r3]
robot: r1
angles: [0]
seed: 7
algorithm: {name: msr, max_faults: 1}
algorithm.name: oddic
max_faults: 1
topology: {type: ring, reach: 2}
in_neighbours: {r1: [r2, r3], r2: [r1], r3: [r1]}
heard: [r2, r3]
edges: [[r1, r2], [r2, r3]]
matrix: [[0, 1, 1], [1, 0, 1], [1, 1, 0]]
directed: false
file: lab.csv
GraphFile.columns: [source, target]
schedule: [ring, complete]
window: 3
Circulant.offsets: [1, -1, 3]
in_degree: 4
r: 3
range: 0.5
initial.range: [0, 10]
positions: [[0, 0], [1, 0], [0, 1]]
initial: [1, 2, 3, 4, 50]
initial.values: {r1: 1, r2: 2, r3: 50}
value: 50
values: [20, -3.5]
disruptors: {r3: {type: constant, value: 50}}
liar: {type: constant, value: 50}
liar.pose: {type: hide, by: [1, 1]}
count: 2
centre: 10
scale: 5
rate: 0.01
start: 10
stop: 20
on_for: 5
off_for: 5
silent: [3, 4]
stages: 13
by: [1, 1]
tracking: {signal: sine, noise: 0.1}
signal: {type: sine, centre: 20, amplitude: 3}
signal.time: when
signal.robot: unit
signal.columns: [degrees]
rows: [[0, 20], [50, 25]]
bag: run1/bag
topic: baro
field: fluid_pressure
sensors: {r3: {fault: frozen, start: 40}}
sensor: {fault: frozen, start: 40}
bias: 0.5
noise: 0.1
after: 25
round: 50
gradient: 0.1
motion: {offsets: circle}
poses: {r1: [0, 0, 0], r2: [1, 0, 0], r3: [0, 1, 0]}
pose: [1, 0, 0]
offsets: {type: circle, radius: 0.6}
offset: [0.5, 0]
radius: 0.6
Grid.columns: 3
Scatter.columns: 3
topics: {r1: {odom: /mocap/r1}}
topics.own: {odom: /mocap/r1}
wheel_odom: odom
base_frame: base_link
map_frame: map
tf: tf
own_controller: [r1]
below_scan: [r1]
heights: {r1: 1.5}
base: burger
scan: scan
scan_pose: [-0.03, 0, 0]
obstacles: [{circle: [1, 0, 0.2]}]
circle: [1, 0, 0.2]
polygon: [[1, 0], [2, 0], [2, 1]]
to: [2, 1]
speed: 0.1
at: 10
until: 20
max_wheel_speed: 0.2
track_width: 0.16
latency: 0.6
deceleration: 0.1
arena: [-2, -2, 2, 2]
blind_distance: 0.3
clearance: 0.05
scan_timeout: 1
simulated: {noise: 0.01, delay: 0.1}
acceleration: 0.5
command_delay: 0.2
dead_band: [0.05, 0.35]
wheel_limit: 0.21
odometry_start: [0, 0, 1.57]
faults: [{robot: r1, type: frozen, at: 10}]
lidar: {noise: 0.01}
view: 3.14
posts: [[0.05, 0.05]]
leaders: {robots: [r1, r2, r3], waypoints: [[0, 0], [4, 0]]}
waypoints: [[0, 0], [4, 0]]
lag: 12
wait: 20
turn_rate: 0.2
goal_topic: goal_pose
goal_frame: map
shapes: {narrow: {type: line}}
orders: [{at: 30, goal: [2, 1]}]
goal: [2, 1]
shape: narrow
network: {loss: 0.1, delay: 0.02}
partitions: [{robots: [r1, r2], start: 2, end: 5}]
end: 20
crashes: [{robot: r1, at: 2, restart: 5}]
restart: 20
"""


def example_of(key: str, usual: Any = None) -> Any:
    """`usual` is its default. None for a setting of the user's own that has no default."""
    if key in _examples() or usual is None:
        return _examples().get(key, _examples().get(key.rpartition(".")[2]))
    return usual


def on_one_line(data: Any) -> str:
    return yaml.safe_dump(data, default_flow_style=True, sort_keys=False, width=1000).strip()


@cache
def _examples() -> dict[str, Any]:
    return dict(yaml.safe_load(_EXAMPLES))
