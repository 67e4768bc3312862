"""Warnings of slots and routes that lie in the obstacles that the robots are told of."""

from collections.abc import Iterator

import numpy as np

from oddic_ros.errors import listing
from oddic_ros.scenario.leaders import Leaders
from oddic_ros.scenario.model import Scenario
from oddic_ros.scenario.motion import Motion

_METRES_A_SAMPLE = 0.05
_MOST_SAMPLES = 20_000


def slot_warnings(scenario: Scenario, motion: Motion, slots: dict[str, complex]) -> Iterator[str]:
    """`slots` are where the robots are to end."""
    names = [name for name in scenario.slotted if name not in motion.own_controller]
    points = np.array([slots[name] for name in names])
    for obstacle in motion.obstacles if names else ():
        is_in = obstacle.distances(points) < motion.driving.keep_clear
        if is_in.any():
            yield (
                f"the slot of {listing(np.array(names)[is_in].tolist())} lies in or at "
                f"{obstacle.title}, and cannot be reached"
            )


def route_obstacle_warnings(scenario: Scenario, motion: Motion, leaders: Leaders) -> Iterator[str]:
    route = leaders.route
    count = min(round(route.times[-1] * motion.driving.max_speed / _METRES_A_SAMPLE), _MOST_SAMPLES)
    times = np.linspace(0, route.times[-1], count + 2).tolist() if motion.obstacles else [0.0]
    postures = [route.at(time) for time in times]
    ends = {name: postures[-1].slot(offset) for name, offset in motion.offsets.items()}
    # An order may send the formation elsewhere.
    yield from () if leaders.orders else slot_warnings(scenario, motion, ends)
    origins = np.array([each.point for each in postures])
    turns = np.exp(1j * np.array([each.heading for each in postures]))
    for obstacle in motion.obstacles:
        crossing = [
            name
            for name in scenario.slotted
            if obstacle.distances(origins + turns * motion.offsets[name]).min()
            < motion.driving.body_radius
        ]
        if crossing:
            yield (
                f"the route leads {listing(crossing)} through {obstacle.title}, "
                "so the formation will break up there"
            )
        elif obstacle.distances(origins).min() < 0:
            yield f"the route leads through {obstacle.title}, which the robots pass on either side"
