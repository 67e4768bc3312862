"""Lock-step written plainly, with each robot stepping by the nodes' own code: the oracle."""

import numpy as np

from oddic_ros.protocol.messages import State
from oddic_ros.scenario.members import rounds_of
from oddic_ros.simulation.stream import wheels_act_back
from oddic_ros.simulation.wheels import Wheels


class Robot:
    def __init__(self, scenario, name):
        rounds = rounds_of(scenario, name)
        self.name, self.liar = name, scenario.disruptors.get(name)
        self.neighbourhood, self.neighbours = rounds.neighbourhood, scenario.in_neighbours[name]
        self.watched = rounds.member.in_neighbours[len(self.neighbours) :]
        rounds.poll(0.0)
        self.value, self.last_heard = rounds.state.value, 0
        self.counted = []

    def step(self, number, before, newest, fleet, timing):
        heard = [before.get(name) for name in self.neighbours]
        heard += [State(number - 1, newest[name].value) for name in self.watched]
        silences = (number - 1 - fleet[name].last_heard for name in self.neighbours)
        remembered = [silence < timing.memory_in_rounds for silence in silences]
        own, now = State(number - 1, self.value), number * timing.seconds_a_round
        self.value, _ = self.neighbourhood.step(own, number, heard, remembered, now)
        self.counted.append(len(self.neighbourhood.counted))

    def talk_to_driver(self, wheels, column, reach, has_published):
        neighbourhood, others = self.neighbourhood, wheels.points.tolist()
        here = others.pop(column)
        if reach:
            neighbourhood.in_range = [abs(other - here) <= reach for other in others]
        if neighbourhood.navigator:
            neighbourhood.navigator.is_stopped = wheels.holds_the_fleet(column)
        if has_published and not neighbourhood.is_too_small:
            if neighbourhood.guide:
                wheels.follow(column, neighbourhood.guide.course(self.value))
            else:
                wheels.aim(column, self.value)


def robot_by_robot(scenario):
    """Every message without its round or plan, and how many counted in each robot's steps."""
    fleet = {name: Robot(scenario, name) for name in scenario.robots}
    wheels = Wheels(scenario, scenario.motion) if wheels_act_back(scenario) else None
    width, published = scenario.message_format.width, {}
    states = np.full((scenario.last_round + 1, len(fleet), width), np.nan)
    for number, row in enumerate(states):
        before, published = published, {}
        # A liar that listens answers the compliant values of the same round.
        for robot in sorted(fleet.values(), key=lambda each: each.liar is not None):
            if number:
                robot.step(number, before, published, fleet, scenario.timing)
            if not (robot.liar and robot.liar.is_silent_in(number)):
                published[robot.name] = State(number, robot.value)
        if wheels:
            wheels.drive_until(number * scenario.timing.period)
        for column, robot in enumerate(fleet.values()):
            if robot.name in published:
                row[column], robot.last_heard = robot.value[:width], number
            if wheels:
                robot.talk_to_driver(wheels, column, scenario.radio_range, robot.name in published)
    return states, np.transpose([robot.counted for robot in fleet.values()])
