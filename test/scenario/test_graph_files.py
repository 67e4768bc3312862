from pathlib import Path

import networkx as nx
import pytest

from oddic_ros.api import BadInputError, load_scenario

NUMBERED = {"r1": ("r2", "r4"), "r2": ("r1",), "r3": ("r1", "r2"), "r4": ("r3",)}
NAMED = {"a": ("b", "d"), "b": ("a",), "c": ("a", "b"), "d": ("c",)}
LINKS = [(2, 1), (4, 1), (1, 2), (1, 3), (2, 3), (3, 4)]
EDGES = "b,a\nd,a\na,b\na,c\nb,c\nc,d\n"
MATRIX = "0,1,0,1\n1,0,0,0\n1,1,0,0\n0,0,1,0\n"
LABELLED = ",a,b,c,d\na,0,1,0,1\nb,1,0,0,0\nc,1,1,0,0\nd,0,0,1,0\n"
ROWS_HEAR = "direction: row_hears_column"
AS_SAVED = {
    "plain": lambda text: text,
    "byte-order mark": lambda text: "\ufeff" + text,
    "semicolons": lambda text: text.replace(",", ";"),
    "sep line": lambda text: "sep=;\n" + text.replace(",", ";"),
    "tabs": lambda text: text.replace(",", "\t"),
    "title": lambda text: "Lab fleet 3\n\n" + text,
    "padded title": lambda text: '"Our graph, final",,,,\n,,,,\n' + text,
    "blank rows": lambda text: text.replace("\n", "\r\n,,\r\n\r\n"),
    "trailing commas": lambda text: text.replace("\n", ",,\n"),
    "comment": lambda text: "# who hears whom\n" + text,
}


def read(content, topology="", robots=""):
    Path("lab").mkdir(exist_ok=True)
    Path("lab/graph.txt").write_text(content, encoding="utf-8")
    fleet = f"robots: {robots}\ninitial: normal\ntopology:\n  file: graph.txt\n  {topology}\n"
    Path("lab/fleet.yaml").write_text(fleet)
    return load_scenario("lab/fleet.yaml").in_neighbours


@pytest.mark.parametrize("saved", AS_SAVED.values(), ids=AS_SAVED)
def test_however_it_was_saved_it_is_the_same_graph(saved):
    for edges in (
        EDGES,
        "source,target\n" + EDGES,
        "von,nach,Gewicht\n" + EDGES.replace("\n", ",2\n"),
    ):
        assert read(saved(edges)) == NAMED
    assert read(saved(LABELLED), ROWS_HEAR) == NAMED
    for matrix in (MATRIX, "Var1,Var2,Var3,Var4\n" + MATRIX, "1,2,3,4\n" + MATRIX):
        assert read(saved(matrix), ROWS_HEAR) == NUMBERED


@pytest.mark.parametrize(
    ("content", "topology"),
    [
        ("2 1\n4 1\n1 2\n1 3\n2 3\n3 4\n", ""),
        ("1 0 {}\n3 0 {}\n0 1 {}\n0 2 {}\n1 2 {}\n2 3 {}\n", ""),
        (",source,target\n0,2,1\n1,4,1\n2,1,2\n3,1,3\n4,2,3\n5,3,4\n", ""),
        ("Id,Target,,Source,Weight\n" + "".join(f"9,{b},,{a},1\n" for a, b in LINKS), ""),
        ("listener,sender\n1,2\n1,4\n2,1\n3,1\n3,2\n4,3\n", ""),
        ("1,2\n1,4\n2,1\n3,1\n3,2\n4,3\n", "direction: first_hears_second"),
        ("0,1,1,0\n1,0,1,0\n0,0,0,1\n1,0,0,0\n", "direction: column_hears_row"),
        (",0,1,2,3\n0,0,1,0,1\n1,1,0,0,0\n2,1,1,0,0\n3,0,0,1,0\n", ROWS_HEAR),
        (MATRIX.replace("0", " 0.0e+00").replace("1", " 1.0e+00").replace(",", " "), ROWS_HEAR),
        (MATRIX.replace(",", ";").replace("1", "0,5"), ROWS_HEAR),
    ],
)
def test_numbers_stand_for_the_robots_in_order(content, topology):
    assert read(content, topology) == NUMBERED
    assert read(content, topology, robots="[a, b, c, d]") == NAMED


def test_graphml_and_links_both_ways():
    links = [line.split(",") for line in EDGES.split()]
    assert read("\n".join(nx.generate_graphml(nx.DiGraph(links)))) == NAMED
    assert read("\n".join(nx.generate_graphml(nx.Graph(links)))) == read(EDGES, "direction: both")
    assert read("0,1,1\n1,0,0\n1,0,0") == {"r1": ("r2", "r3"), "r2": ("r1",), "r3": ("r1",)}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (MATRIX, "direction matters"),
        (MATRIX + "0,0,0,1\n", "not square"),
        (MATRIX[8:], "not square"),
        ("0,1,1,1\n1,0,?,1\n1,1,0,1\n1,1,1,0", r"graph.txt:2: found '\?'"),
        ("0,1,1,1\n1,0,1\n1,1,0,1\n1,1,1,0", "graph.txt:2: has 3 cells"),
        (EDGES + "d,d\n", "graph.txt:7: d lists itself"),
        ("a,b\nb\nb,a\n", "graph.txt:2: found one name"),
        ("a,b-2\nb-2,a", "not a valid ROS name"),
        ("source,target\n", "no links"),
        ("a,b\nb,A\n", "differ only in case"),
        ("", "holds no graph"),
        ("<graphml><graph>", "not valid GraphML"),
        ('<!DOCTYPE x [<!ENTITY a "b">]><graphml/>', "declares XML entities"),
    ],
)
def test_a_message_names_the_cause(content, message):
    with pytest.raises(BadInputError, match=message):
        read(content)


def test_a_name_that_the_scenario_lacks_is_located():
    with pytest.raises(BadInputError, match=r"graph.txt:6: unknown robot 'd'"):
        read(EDGES, robots="[a, b, c]")


def test_a_first_link_between_robots_that_have_no_other_is_no_heading():
    assert read("a,b\nc,d\nd,c\n", robots="[a, b, c, d]")["b"] == ("a",)
