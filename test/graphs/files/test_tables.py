import pytest
from support.files import read_graph as read

from oddic_ros.api import BadInputError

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
    "banner": lambda text: f"{'#' * 80}\n{'-' * 80} lab\n" + text,
    "comment": lambda text: "# who hears whom\n" + text,
}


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


@pytest.mark.parametrize(
    ("content", "topology"),
    [
        ("tx,rx\n" + EDGES, ""),
        ("from,to,weight\n,,[dB]\n" + EDGES.replace("\n", ",2\n") + "Total,,12\n", ""),
        ("from,to,note\n" + EDGES.replace("a,c", 'a,c,"weak,\nsee the log"'), ""),
        ("source,target,link\n" + "".join(f"{x},{i}\n" for i, x in enumerate(EDGES.split())), ""),
        ("d,c,b,a,\n1,0,1,0,a\n0,0,0,1,b\n0,0,1,1,c\n0,1,0,0,d\n", ROWS_HEAR),
        ("Node 1,Node 2\n" + EDGES, ""),
        ("rx,tx\na,b\na,d\nb,a\nc,a\nc,b\nd,c\n", "direction: first_hears_second"),
        ("# listener sender\na b\na d\nb a\nc a\nc b\nd c\n", ""),
        ("source,target\nb,a\nd,a\na,b\nsource,target\na,c\nb,c\nc,d\n", ""),
        (
            '"from" "to"\n"1" "b" "a"\n"2" "d" "a"\n"3" "a" "b"\n'
            '"4" "a" "c"\n"5" "b" "c"\n"6" "c" "d"',
            "",
        ),
        (
            "| from | to |\n|---|---|\n" + "".join(f"| {x[0]} | {x[2]} |\n" for x in EDGES.split()),
            "",
        ),
        ("source,target,bidirectional\na,b,yes\nd,a,no\na,c,no\nb,c,no\nc,d,no\n", ""),
        (
            "source,target,ok\n" + EDGES.replace("\n", ",1\n") + "d,b,0",
            "columns: [source, target, ok]",
        ),
        ("source,target,lag\n" + EDGES.replace("\n", ",0\n"), "columns: [source, target]"),
        ("robot,neighbour 1,neighbour 2\na,b,d\nb,a,\nc,a,b\nd,c,\n", ""),
        ('robot,in_neighbors\na,"b, d"\nb,a\nc,"a, b"\nd,c\n', ""),
        ("robot,out_neighbours\na,b c\nb,a c\nc,d\nd,a\n", ""),
        ("[('b', 'a'), ('d', 'a'), ('a', 'b'), ('a', 'c'), ('b', 'c'), ('c', 'd')]", ""),
        ("a hears b, d\nb hears a\nc hears a, b\nd hears c\n", ""),
        ("a <-> b\na <- d\na -> c\nb -> c\nc -> d\n", ""),
        ("a:\n  - b\n  - d\nb: [a]\nc: a b\nd: c\n", "direction: first_hears_second"),
        ("a b d\nb a\nc a b\nd c\n", "direction: first_hears_second"),
        (",a,b,c,d\na,,x,,x\nb,x,,,\nc,x,x,,\nd,,,x,\n", ROWS_HEAR),
        ("\ta\tb\tc\td\na\t\t1\t\t1\nb\t1\t\t\t\nc\t1\t1\t\t\nd\t\t\t1\n", ROWS_HEAR),
        ("   a  b  c  d\na  0  1  0  1\nb  1  0  0  0\nc  1  1  0  0\nd  0  0  1  0\n", ROWS_HEAR),
        (",D,C,B,A\na,1,0,1,0\nb,0,0,0,1\nc,0,0,1,1\nd,0,1,0,0\n", ROWS_HEAR),
        (
            ",a,b,c,d,All\na,0,1,0,1,2\nb,1,0,0,0,1\nc,1,1,0,0,2\nd,0,0,1,0,1\nAll,2,2,1,1,6",
            ROWS_HEAR,
        ),
        ("a,b,c,d\n\n" + MATRIX, ROWS_HEAR),
        ("a b c d\n1/3 1/3 0 1/3\n1/2 1/2 0 0\n1/3 1/3 1/3 0\n0 0 1/2 1/2\n", ROWS_HEAR),
    ],
)
def test_each_layout_gives_the_named_graph(content, topology):
    assert read(content, topology) == NAMED


def test_the_smallest_matrices_are_not_taken_for_links():
    assert read("0,1,1\n1,0,0\n1,0,0") == {"r1": ("r2", "r3"), "r2": ("r1",), "r3": ("r1",)}
    assert read("0,0,1\n0,0,1\n1,1,0") == {"r1": ("r3",), "r2": ("r3",), "r3": ("r1", "r2")}
    assert read("0,1\n1,0") == {"r1": ("r2",), "r2": ("r1",)}
    assert read("1,2,1\n2,3,1\n3,1,1", "direction: both")["r1"] == ("r2", "r3")


@pytest.mark.parametrize(
    ("robots", "names"),
    [("", "r10 r20 r30"), ("3", "r1 r2 r3"), ("[r30, r20, r10]", "r10 r20 r30")],
)
def test_numbers_that_are_far_apart_are_ids(robots, names):
    first, second, third = names.split()
    graph = read("10,20\n20,10\n20,30\n", robots=robots)
    assert graph == {first: (second,), second: (first,), third: (second,)}


@pytest.mark.parametrize(
    ("content", "links", "doubt"),
    [
        ("1 2 {}\n1 3 {}\n2 3 {}\n", 3, "`direction: both`, which makes 6 links"),
        ("1,2\n2,1\n2,3\n3,5\n", 4, "leaves r4 with no link"),
        ("3 2\n1 2\n2 1\n", 3, "may be counts"),
        ("source,target,delay\na,b,0\nb,a,5\n", 2, "the column delay holds '0'"),
        ("source,target,weight\na,b,\nb,a,5\n", 2, "holds nothing on line 2"),
        ("source,target,weight\na,b,1\nb,a,1\na,b,0\n", 2, "both present and absent"),
        ("source,target,connected\na,b,?\nb,a,1\nb,c,0\n", 2, "holds '\\?' on line 2"),
        ("a b {'ok': 0}\nb a {'ok': 1}\n", 2, "the column ok holds '0'.*call it weight"),
        ("source,target,via\na,b,c\nb,a,\nb,c,\n", 3, "the column via names robots"),
        (",a,b,cc\na,0,1,1\nb,1,0,1\nc,1,1,0\n", 6, "not the rows' labels"),
        ("0,1,1e-17\n1,0,1\n1e-17,1,0\n", 6, "as small as 1e-17"),
    ],
)
def test_a_likely_reading_is_kept_with_a_warning(content, links, doubt):
    with pytest.warns(UserWarning, match=doubt):
        assert sum(map(len, read(content).values())) == links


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
        ("rx,tx\n" + EDGES, "not understood.*`direction: first_hears_second`, a hears b, c"),
        ("node,neighbour\n" + EDGES, "not understood"),
        ("source,target,ok\na,b,0\nb,a,1\n", "graph.txt:2: the column ok holds '0'.*`columns"),
        (
            "target,source,ok\na,b,0\nb,a,1\n",
            r"`columns: \[2, 1, 3\]` it does, which leaves 1 link",
        ),
        ("source,target,direction\na,b,in\n", "the column direction holds 'in'"),
        ("robot,neighbour\na,b,c\nb,a,c\nc,a,b\n", "the column 3 names robots"),
        ("0,2,3\n2,0,1\n3,1,0\n", "`format: matrix`.*3 robots and 6 links.*`format: edges`"),
        (",a,b,c\na,0,1,1\nb,1,0,1\n", "the column c has no row"),
        (",b,a,cc\na,1,0,1\nb,0,1,1\nc,1,1,0\n", "not the rows' labels"),
        (",1,1\n,,1\n,,\n", "an empty row and an empty column"),
        ("0,1,-1,1\n1,0,1,1\n-1,1,0,1\n1,1,1,0\n", "not a Laplacian"),
        ("0,2,inf,1\n2,0,3,1\ninf,3,0,4\n1,1,4,0\n", "found 'inf'"),
        ("A = [0 1 0; 0 0 1; 1 0 0];\nA = A + A';", "no code that works on it"),
        ("1 -> 2 0\n2 -> 1 4\n", "found '2 0'"),
        ("#REF!,2\n2,1\n2,3\n", "graph.txt:1: found '#REF!'"),
        (",2\n2,1\n2,3\n", "graph.txt:1: found one name"),
        (EDGES + "Total,6\n", "graph.txt:7: found '6'"),
    ],
)
def test_a_message_names_the_cause(content, message):
    with pytest.raises(BadInputError, match=message):
        read(content)


def test_a_name_that_the_scenario_lacks_is_located():
    with pytest.raises(BadInputError, match=r"graph.txt:2: unknown robot 'd'"):
        read(EDGES, robots="[a, b, c]")


def test_a_table_past_a_limit_is_refused_before_it_is_split_into_cells(monkeypatch):
    monkeypatch.delattr("oddic_ros.graphs.files.reader.read_table")
    for content, topology, what in (
        ("1,2\n" * 1_500_100, "", "links"),
        (("1," * 1299 + "1\n") * 1300, "", "links"),
        ("".join(f"{a},{b}\n" for a in range(1300) for b in range(a)), "direction: both", "links"),
        ("".join(f"{a},{a + 1}\n" for a in range(110_000)), "", "robots"),
    ):
        with pytest.raises(BadInputError, match=f"more {what} than the limit"):
            read(content, topology)


def test_a_first_link_between_robots_that_have_no_other_is_no_heading():
    assert read("a,b\nc,d\nd,c\n", robots="[a, b, c, d]")["b"] == ("a",)
