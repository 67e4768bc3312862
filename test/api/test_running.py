"""`api.run` and `api.analyse` give what the commands do, as data."""

import pickle
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import yaml
from scipy import sparse
from support import files
from support.files import ROOT

from oddic_ros import api

FIVE = {"topology": "complete", "initial": [1, 2, 3, 4, 50], "disruptors": {"r5": 50}, "rounds": 30}
SHORT = {
    "paper_seven": {},
    "meeting_point": {},
    "tracking": {"rounds": 30, "topology.drop": 0.1},
    "lossy_wifi": {},
    "formation": {"rounds": 20},
    "convoy": {"rounds": 20},
}
pytestmark = pytest.mark.filterwarnings("ignore:the run ends in round")


@pytest.mark.parametrize("name", SHORT)
def test_a_run_is_the_commands_and_writes_nothing(oddic, name):
    result = api.run(name, SHORT[name])
    assert "<img" in result._repr_html_()
    assert not list(Path().iterdir())
    result = pickle.loads(pickle.dumps(result))
    oddic("simulate", name, "--out", "out", *(f"--set={k}={v}" for k, v in SHORT[name].items()))
    assert result.summary == files.summary("out")
    assert (result.verdict, result.passed) == (result.summary["verdict"], result.summary["passed"])
    np.testing.assert_array_equal(result.states, api.simulate(result.scenario))
    for picture in Path("out").glob("*.png"):
        assert result.plot(picture.stem).axes
    if result.poses is None:
        assert not Path("out/poses.csv").exists()
        return
    last = files.rows("out/poses.csv")[-len(result.robots) :]
    assert result.poses.shape == (*result.states.shape[:2], 3)
    assert result.poses[-1].tolist() == [[float(row[k]) for k in ("x", "y", "yaw")] for row in last]
    assert result.poses[0].tolist() == [list(at) for at in result.scenario.motion.poses.values()]


def test_a_name_a_file_a_dict_and_a_scenario_are_one_run():
    path, states = ROOT / "config/paper_seven.yaml", api.run("paper_seven").states
    data = yaml.safe_load(path.read_text())
    for source in (path, str(path), path.read_text(), data, api.load_scenario(path)):
        np.testing.assert_array_equal(api.run(source).states, states)
        np.testing.assert_array_equal(api.simulate(source), states)


def test_a_loaded_scenario_draws_again_under_another_seed():
    again = api.run(api.load_scenario("paper_seven"), {"seed": 5})
    np.testing.assert_array_equal(again.states, api.run("paper_seven", {"seed": 5}).states)


def test_earlier_results_are_replaced_only_on_request():
    first = api.run(FIVE, out="out")
    assert files.summary("out") == first.summary
    assert Path("out/report.html").exists()
    with pytest.raises(api.BadInputError, match="overwrite=True"):
        api.run(FIVE, {"rounds": 5}, "out")
    api.run(FIVE, {"rounds": 5}, "out", overwrite=True)
    assert files.summary("out")["last_round"] == 5


def test_the_dataframe_is_tidy():
    pytest.importorskip("pandas")
    result = api.run(FIVE)
    frame = result.to_dataframe()
    assert list(frame) == ["round", "robot", "x0", "role"]
    assert frame.iloc[4].tolist() == [0, "r5", 50.0, "liar"]
    table = frame.pivot(index="round", columns="robot", values="x0")
    np.testing.assert_array_equal(table, result.states[:, :, 0])
    assert list(api.run("formation", {"rounds": 2}).to_dataframe())[-3:] == ["x", "y", "yaw"]


def test_only_the_dataframe_needs_pandas_and_importing_loads_no_large_library():
    code = f"""
import sys
sys.modules["pandas"] = None
from oddic_ros import api
assert not {{"matplotlib", "networkx", "scipy", "rosbags", "cloudpickle"}} & {{*sys.modules}}
result = api.run({FIVE})
result._repr_html_()
result.to_dataframe()
"""
    ended = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert "ImportError: to_dataframe needs pandas; run `" in ended.stderr.splitlines()[-1]


def test_a_figure_can_be_restyled_and_saved_for_a_paper():
    figure = api.run(FIVE).plot()
    lines = {line.get_label(): line for line in figure.axes[0].lines}
    assert lines["r5"].get_ydata().tolist() == [50] * 31
    figure.set_size_inches(3.5, 2.2)
    figure.savefig("figure.pdf")
    pdf = Path("figure.pdf").read_bytes()
    assert pdf.startswith(b"%PDF")
    assert b"/FontFile2" in pdf
    assert b"/Type3" not in pdf
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_a_warning_points_at_the_callers_line():
    with pytest.warns(UserWarning, match="cannot move") as caught:
        api.run(FIVE, {"topology": "ring"})
    assert caught[0].filename == __file__


def heard(topology, **more):
    return api.load_scenario({"topology": topology, "initial": "normal", **more}).in_neighbours


def test_an_edge_leads_to_the_listener_and_the_nodes_are_the_robots_in_order():
    graph = nx.DiGraph([("c", "a"), ("a", "b"), ("b", "a")])
    scenario = api.load_scenario({"topology": graph, "initial": np.array([7, 8, 9])})
    assert scenario.in_neighbours == {"c": (), "a": ("c", "b"), "b": ("a",)}
    assert scenario.initial == {"c": (7,), "a": (8,), "b": (9,)}
    assert list(scenario.graph) == list(graph)
    assert set(scenario.graph.edges) == set(graph.edges)
    assert list(heard(graph, robots=["a", "b", "c"])) == ["a", "b", "c"]
    assert heard(graph, robots=["x", "y", "z"])["y"] == ("x", "z")


@pytest.mark.parametrize(
    "form",
    [
        lambda graph: graph,
        nx.MultiGraph,
        nx.to_numpy_array,
        lambda graph: nx.to_numpy_array(graph).astype(bool),
        lambda graph: np.matrix(nx.to_numpy_array(graph)),
        lambda graph: np.diag([1, 2, 2, 1]) - nx.to_numpy_array(graph),
        lambda graph: sparse.csr_matrix(nx.to_numpy_array(graph)),
        nx.to_dict_of_lists,
        lambda graph: graph.adj,
        lambda graph: nx.grid_2d_graph(4, 1).adj,
        lambda graph: graph.edges,
        lambda graph: graph.edges(data=True),
        lambda graph: nx.MultiGraph(graph).edges,
        lambda graph: graph.to_directed().edges,
        lambda graph: {"edges": np.array(graph.edges), "direction": "both"},
        lambda graph: {"file": graph},
        lambda graph: nx.grid_2d_graph(4, 1),
        lambda graph: pytest.importorskip("pandas") and nx.to_pandas_adjacency(graph),
        lambda graph: pytest.importorskip("pandas").DataFrame(nx.to_numpy_array(graph)),
        lambda graph: pytest.importorskip("pandas") and nx.to_pandas_edgelist(graph.to_directed()),
    ],
)
@pytest.mark.filterwarnings("error::UserWarning", "ignore:the matrix subclass")
def test_a_graph_goes_in_wherever_a_file_would(form):
    line = heard("line", robots=4)
    assert heard(form(nx.path_graph(4))) == line
    assert heard({"schedule": [form(nx.path_graph(4))] * 2}, robots=4) == line
    assert (
        api.load_scenario(
            FIVE, {"topology": form(nx.path_graph(4)), "initial": 0, "liars": 0}
        ).in_neighbours
        == line
    )


@pytest.mark.filterwarnings("ignore:.*no link goes both ways")
def test_the_edges_of_a_directed_graph_go_one_way():
    graph = nx.DiGraph([("a", "b"), ("b", "c"), ("c", "a")])
    assert heard(graph.edges) == {"a": ("c",), "b": ("a",), "c": ("b",)}


def test_a_node_can_be_named_by_its_number():
    graph = nx.complete_graph([2, 0, 1])
    scenario = api.load_scenario({"topology": graph, "initial": {0: 5, 1: 6, 2: 7}, "liars": [0]})
    assert scenario.robots == ("r3", "r1", "r2")
    assert (scenario.initial["r1"], scenario.compliant) == ((5,), ("r3", "r2"))


def test_a_node_can_be_named_by_its_tuple():
    fleet = {"topology": nx.grid_2d_graph(2, 2), "initial": 0, "liars": [(0, 1)]}
    assert api.load_scenario(fleet).compliant == ("r1", "r3", "r4")


def test_another_graph_brings_its_own_size_unless_robots_is_overridden_too():
    assert len(api.load_scenario("random_twenty", {"topology": nx.complete_graph(9)}).robots) == 9
    with pytest.raises(api.BadInputError, match="has nothing for r10"):
        api.load_scenario("random_twenty", {"topology": nx.complete_graph(9), "robots": 10})


def test_a_matrix_that_is_not_symmetric_is_asked_about():
    matrix = np.eye(3, k=1)
    with pytest.raises(api.BadInputError, match="row_hears_column"):
        heard(matrix)
    assert heard({"matrix": matrix, "direction": "row_hears_column"})["r1"] == ("r2",)


def test_arrays_and_tables_give_values_poses_and_readings():
    pandas, values = pytest.importorskip("pandas"), np.arange(8.0).reshape(4, 2)
    named = pandas.DataFrame(values, index=list("abcd"))
    for initial in (values, named, pandas.DataFrame(values), map(tuple, values)):
        scenario = api.load_scenario({"topology": "complete", "initial": initial})
        assert list(map(list, scenario.initial.values())) == values.tolist()
    assert api.load_scenario({"topology": "ring", "initial": named[1]}).initial["b"] == (3,)
    moving = api.run({"topology": "complete", "motion": {"poses": values}, "rounds": np.int64(0)})
    assert moving.poses[0, :, :2].tolist() == values.tolist()
    log = np.arange(12.0).reshape(3, 4)
    for signal in (log, pandas.DataFrame(log, columns=["r1", "r2", "r3", "r4"])):
        scenario = api.load_scenario(
            {"robots": 4, "topology": "complete", "tracking": {"signal": signal}}
        )
        assert scenario.readings(np.arange(3))[:, :, 0].tolist() == log.tolist()


@pytest.mark.parametrize("bag", ["bag_v1", "tracking_v1/bag", "convoy_v1/bag"])
def test_an_analysis_is_the_commands_and_writes_nothing(oddic, bag):
    result = api.analyse(path := ROOT / "test/formats" / bag)
    assert "<img" in result._repr_html_()
    assert not list(Path().iterdir())
    oddic("analyse", path, "--out", "out")
    assert result.summary == files.summary("out")
    row = files.rows("out/states.csv")[-1]
    place = result.rounds.tolist().index(int(row["round"])), result.robots.index(row["robot"])
    assert result.states[place][0] == float(row["x0"])
    if Path("out/poses.csv").exists():
        seen = [(row["robot"], float(row["x"])) for row in files.rows("out/poses.csv")]
        assert {*zip(result.robots, result.poses[-1, :, 0], strict=True)} < {*seen}


def test_a_bag_is_replayed_under_a_rule_of_this_program(own_rule):
    stored = ROOT / "test/formats/tracking_v1"
    result = api.analyse(
        stored / "bag", stored / "expanded_scenario.yaml", what_if=[own_rule, "mean"]
    )
    assert list(result.summary["what_if"]) == ["halfway_here", "mean"]
    assert len(result.plot("what_if").axes) == 4
    assert "Under halfway_here: " in repr(result)
