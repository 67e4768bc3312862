"""Reads back the output folder of a run that had a scenario."""

import csv
from pathlib import Path

import numpy as np

from oddic_ros.motion.geometry import Pose
from oddic_ros.record.files.names import CONVERGENCE, JOURNEY, POSES, SCENARIO, STATES
from oddic_ros.record.paths import Paths
from oddic_ros.record.roster import Roster
from oddic_ros.record.trace import Trace
from oddic_ros.scenario.load import load_scenario
from oddic_ros.scenario.model import Scenario
from oddic_ros.simulation.block import Block


def read_states(folder: Path, scenario: Scenario) -> Block:
    rows = _rows(folder / STATES)
    rounds, row_of = np.unique([int(row[0]) for row in rows], return_inverse=True)
    column_of = {name: column for column, name in enumerate(scenario.robots)}
    states = np.full((len(rounds), len(column_of), scenario.dimension), np.nan)
    for index, (_, robot, *value) in zip(row_of, rows, strict=True):
        states[index, column_of[robot]] = [float(coordinate) for coordinate in value]
    return Block(rounds, states)


def read_trace(folder: Path) -> Trace:
    scenario = load_scenario(folder / SCENARIO)
    trace = Trace(Roster.of(scenario))
    rounds, states, *_ = read_states(folder, scenario)
    trace.add_states(rounds, states)
    convergence = np.array(_rows(folder / CONVERGENCE), dtype=float).reshape(-1, 3)
    trace.add_metric(convergence[:, 0].astype(np.int64), convergence[:, 2])
    return trace


def read_paths(folder: Path) -> Paths:
    scenario = load_scenario(folder / SCENARIO)
    paths = Paths(Roster.of(scenario))
    for time, robot, *pose in _rows(folder / POSES):
        paths.add(float(time), scenario.robots.index(robot), Pose(*map(float, pose)))
    if scenario.leaders:
        points = [row[1:3] for row in _rows(folder / JOURNEY) if row[1]]
        paths.route = np.array(points, dtype=float).reshape(-1, 2)
    paths.close()
    return paths


def _rows(path: Path) -> list[list[str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))[1:]
