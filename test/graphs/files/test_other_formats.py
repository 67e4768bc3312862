"""What NetworkX reads for us, and what is only named."""

import gzip
import io
import pickle
import shutil
import subprocess
import zipfile

import networkx as nx
import numpy as np
import pytest
import scipy.io
from support.files import INPUTS
from support.files import read_graph as read

from oddic_ros.api import BadInputError

NODES = '<node id="a"/><node id="b"/><node id="c"/>'
# b hears a, and b and c hear each other.
MIXED = {"a": (), "b": ("a", "c"), "c": ("b",)}


def graphml(edges, default='edgedefault="directed"', keys=""):
    return f"<graphml>{keys}<graph {default}>{NODES}{edges}</graph></graphml>"


def yed_edge(source, target, at_source, at_target):
    arrows = f'<y:Arrows source="{at_source}" target="{at_target}"/>'
    line = f'<y:PolyLineEdge xmlns:y="http://www.yworks.com/xml/graphml">{arrows}</y:PolyLineEdge>'
    return f'<edge source="{source}" target="{target}"><data key="d">{line}</data></edge>'


@pytest.mark.parametrize(
    "content",
    [
        graphml('<edge source="a" target="b"/><edge source="b" target="c" directed="false"/>'),
        graphml(
            '<edge source="a" target="b" directed="true"/><edge source="b" target="c"/>',
            'edgedefault="undirected"',
        ),
        graphml(
            yed_edge("b", "a", "standard", "none") + yed_edge("b", "c", "none", "none"),
            keys='<key for="edge" id="d" yfiles.type="edgegraphics"/>',
        ),
        """<gexf xmlns="http://gexf.net/1.3" version="1.3"><graph defaultedgetype="directed">
        <nodes><node id="0" label="a"/><node id="1" label="b"/><node id="2" label="c"/></nodes>
        <edges><edge source="0" target="1"/><edge source="1" target="2" type="undirected"/>
        <edge source="0" target="2" weight="0.0"/></edges></graph></gexf>""",
        """graph [ directed 1 node [ id 0 label "a" ] node [ id 1 label "b" ]
        node [ id 2 label "c" ] edge [ source 0 target 1 ]
        edge [ source 1 target 2 graphics [ arrow "both" ] ] ]""",
        '*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n*Edges\n*Arcs\n1 2 1\n2 3 1\n3 2 1\n3 1 0\n',
    ],
)
def test_each_link_keeps_its_own_direction(content):
    assert read(content) == MIXED


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("<graphml><graph>", "not valid GraphML"),
        ('<!DOCTYPE x [<!ENTITY a "b">]><graphml/>', "declares XML entities"),
        (graphml('<edge source="a" target="b"/>', ""), "does not say whether.*`direction: both`"),
        (graphml("</graph><graph>"), "holds 2 graphs"),
        (graphml('<node id="box"><graph><node id="d"/></graph></node>'), "graphs within nodes"),
        ('*Vertices 2\n1 "a"\n2 "b"\n*Edges\n1 2\n*Arcs\n2 1\n', r"one \*Edges or \*Arcs"),
        ('{"nodes": [{"id": "a"}]}', "not valid JSON"),
    ],
)
def test_a_message_names_the_cause(content, message):
    with pytest.raises(BadInputError, match=message):
        read(content)


def written(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


def spreadsheet(file):
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("xl/workbook.xml", "<workbook/>")


@pytest.mark.parametrize(
    ("write", "message"),
    [
        (lambda file: np.save(file, np.eye(3)), r"\.npy.*numpy\.savetxt"),
        (lambda file: scipy.io.savemat(file, {"A": np.eye(3)}), r"\.mat.*writematrix"),
        (lambda file: scipy.io.mmwrite(file, np.eye(3)), "Matrix Market.*mmread"),
        (spreadsheet, "xlsx.*save the sheet as CSV"),
        (lambda file: file.write(gzip.compress(b"a,b\n")), "compressed.*unpack"),
        (lambda file: pickle.dump({}, file), "pickle.*write_graphml"),
        (lambda file: nx.write_multiline_adjlist(nx.path_graph(3), file), "multiline"),
        (lambda file: file.write(b'[{"source": "a", "target": "b"}]'), "JSON.*CSV"),
        (lambda file: file.write(b"// lab\nstrict graph {\n a -- b\n}"), "DOT.*gv2gml"),
    ],
)
def test_another_format_is_named_with_its_conversion_whatever_the_file_is_called(write, message):
    with pytest.raises(BadInputError, match=message):
        read(written(write))


@pytest.mark.skipif(not shutil.which("gv2gml"), reason="needs Graphviz")
def test_the_advised_conversion_of_dot_gives_the_graph():
    gml = subprocess.run(["gv2gml", INPUTS / "graphs/graph.dot"], capture_output=True, check=True)
    assert read(gml.stdout) == {"a": ("b",), "b": ("a",)}
