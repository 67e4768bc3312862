"""Scenarios for tests, and a reader of results that shares no code with the package."""

import csv
import json
from pathlib import Path

import pytest
import yaml

from oddic_ros.api import load_scenario

ROOT = Path(__file__).resolve().parents[2]
REFERENCE = ROOT / "test" / "reference"
INPUTS = ROOT / "test" / "inputs"
RUNS = INPUTS / "runs"


def scenario_data(**changes):
    data = {
        "version": 1,
        "rounds": 20,
        "period": 0.05,
        "robots": 5,
        "topology": "complete",
        "initial": {"type": "uniform", "low": 0, "high": 10},
        **changes,
    }
    return {key: value for key, value in data.items() if value is not None}


def twenty_tracking(seed, **overrides):
    """Twenty robots of in-degree 9, three of which lie, with biased and noisy sensors."""
    signal = {"type": "sine", "centre": 8, "amplitude": 3}
    tracking = {"lag": 12, "signal": signal, "bias_spread": 0.5, "noise": 0.1}
    changes = {"seed": seed, "rounds": 100, "initial": None, "tracking": tracking}
    return load_scenario("random_twenty", {**changes, **overrides})


def write_scenario(name="scenario.yaml", **changes):
    path = Path(name).absolute()
    path.write_text(yaml.safe_dump(scenario_data(**changes), sort_keys=False))
    return path


def read_graph(content, topology="", robots="", name="graph.txt"):
    """Who hears whom, by a scenario whose topology is a file with this content."""
    Path("lab").mkdir(exist_ok=True)
    Path("lab", name).write_bytes(content.encode() if isinstance(content, str) else content)
    fleet = f"robots: {robots}\ninitial: normal\ntopology:\n  file: {name}\n  {topology}\n"
    Path("lab/fleet.yaml").write_text(fleet)
    return load_scenario("lab/fleet.yaml").in_neighbours


def rows(path):
    with Path(path).open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def states(path):
    """Maps each (round, robot) to its coordinates."""
    return {
        (int(row.pop("round")), row.pop("robot")): [float(cell) for cell in row.values()]
        for row in rows(path)
    }


def summary(folder):
    return json.loads((Path(folder) / "summary.json").read_text(encoding="utf-8"))


def assert_same_states(found, expected, tolerance=1e-9):
    assert found.keys() == expected.keys()
    for key, value in expected.items():
        assert found[key] == pytest.approx(value, abs=tolerance, rel=0), key
