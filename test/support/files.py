"""Scenarios for tests, and a reader of results that shares no code with the package."""

import csv
import json
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).resolve().parents[2]
REFERENCE = ROOT / "test" / "reference"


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


def write_scenario(name="scenario.yaml", **changes):
    path = Path(name).absolute()
    path.write_text(yaml.safe_dump(scenario_data(**changes), sort_keys=False))
    return path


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
