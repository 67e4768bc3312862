"""What a release stored must open whole in every later one. Never edit these samples.

Release 9a14f41 made `scenario_v1`, `output_v1` and `bag_v1`, and 7b8d5b1 the rest. Each folder of
results, less its pictures, and its bag are of one `oddic run`.
"""

import shutil
from pathlib import Path

import numpy as np
import pytest
from support import files
from support.processes import node

from oddic_ros.api import load_scenario, simulate
from oddic_ros.record.files.authorship import own_files
from oddic_ros.record.files.reading import read_paths, read_states

HERE = Path(__file__).parent
FOLDER = HERE / "output_v1"


def test_an_expanded_scenario_of_version_1_repeats_its_run():
    scenario = load_scenario(HERE / "scenario_v1.yaml")
    assert scenario.motion.driving.arena == (-9, -9, 9, 9)
    expected = [[0.090905639, 0.399608278], [1.611472687, 2.471910851], [0.090905817, 0.400679124]]
    np.testing.assert_allclose(simulate(scenario)[-1, [0, 3, 4]], expected, atol=1e-8)


def test_an_output_folder_of_version_1_is_read_whole():
    scenario = load_scenario(FOLDER / "expanded_scenario.yaml")
    np.testing.assert_allclose(read_states(FOLDER, scenario).states, simulate(scenario), atol=1e-12)
    tracks = read_paths(FOLDER).tracks()
    assert sum(map(len, tracks.values())) == len(files.rows(FOLDER / "poses.csv"))


def test_a_bag_of_version_1_gives_the_results_of_its_run(oddic):
    pytest.importorskip("rosbags")
    scenario = FOLDER / "expanded_scenario.yaml"
    assert oddic("analyse", HERE / "bag_v1", "--scenario", scenario, "--out", "out").status == 0
    assert Path("out/states.csv").read_text() == (FOLDER / "states.csv").read_text()
    found, stored = files.summary("out"), files.summary(FOLDER)
    assert found.keys() >= stored.keys()
    assert (found["value"], found["agreed_round"]) == (stored["value"], stored["agreed_round"])
    poses, monitored = (files.rows(folder / "poses.csv") for folder in (Path("out"), FOLDER))
    # The recorder missed the first poses, while it started.
    assert [row for row in monitored if float(row["time"]) >= 1 and row not in poses] == []
    assert len(poses) == 324


@pytest.mark.parametrize("run", ["tracking_v1", "convoy_v1"])
def test_the_outputs_of_tracking_and_of_a_convoy_are_read_whole(run):
    folder = HERE / run
    scenario = load_scenario(folder / "expanded_scenario.yaml")
    np.testing.assert_allclose(read_states(folder, scenario).states, simulate(scenario), atol=1e-12)
    tables = sorted(folder.glob("*.csv"))
    assert own_files(folder, [each.name for each in tables]) == tables
    if scenario.leaders:
        assert len(read_paths(folder).route) == len(files.rows(folder / "journey.csv"))


@pytest.mark.parametrize(
    ("run", "columns"),
    [
        ("tracking_v1", {"readings": None, "links": None, "tracking": 6}),
        ("convoy_v1", {"journey": 6}),
    ],
)
def test_a_bag_of_stages_or_of_a_convoy_gives_the_results_of_its_run(oddic, run, columns):
    """The later columns depend on when each message was received."""
    pytest.importorskip("rosbags")
    folder = HERE / run
    scenario = folder / "expanded_scenario.yaml"
    assert oddic("analyse", folder / "bag", "--scenario", scenario, "--out", "out").status == 0
    for table, count in {"states": None, **columns}.items():
        found, stored = (files.rows(each / f"{table}.csv") for each in (Path("out"), folder))
        names = list(stored[0])[:count]
        assert [[row[n] for n in names] for row in found] == [
            [row[n] for n in names] for row in stored
        ]
    found, stored = files.summary("out"), files.summary(folder)
    assert found.keys() >= stored.keys()
    assert (found["outcome"], found.get("arrived")) == (stored["outcome"], stored.get("arrived"))


@pytest.mark.dds
@pytest.mark.warns("stopped: emergency stop")
@pytest.mark.lab
def test_a_kept_stop_of_version_1_still_holds(start):
    shutil.copytree(HERE / "kept_stop_v1", "kept")
    driver = start(*node("driver"), "--ros-args", "-r", "__ns:=/r1", "-p", "memory:=kept")
    driver.await_output("stopped: emergency stop by the operator")
