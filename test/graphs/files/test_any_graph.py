"""Random graphs in every form: the same graph comes back, or a question."""

from random import Random

import networkx as nx
import pytest
from support.graph_forms import FORMS

from oddic_ros.errors import BadInputError
from oddic_ros.graphs.files.reader import read_graph_file
from oddic_ros.graphs.files.reading import GraphFile

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning")
WORDS = ["alpha", "base", "carol", "dora", "echo", "fox", "gate", "hub", "ivy"]
DAMAGE = [*',;\n\t "[]{}:-.01x#', "->", "1e999", "²"]
LABELS = [
    lambda place: place,
    lambda place: place + 1,
    lambda place: place + 101,
    lambda place: f"r{place + 1}",
    lambda place: f"tb3_{place}",
    "abcdefghi".__getitem__,
    WORDS.__getitem__,
]


def random_graph(random):
    """Every robot has a link, as an edge list cannot hold one that has none."""
    while True:
        size, is_directed = random.randint(3, 9), random.random() < 0.6
        graph = nx.gnp_random_graph(size, random.uniform(0.2, 1), random, directed=is_directed)
        if not nx.number_of_isolates(graph):
            break
    weights = random.choice([[1], [1, 2, 3], [0.25, 0.5, 1.5]])
    for _, _, attributes in graph.edges(data=True):
        attributes["weight"] = random.choice(weights)
    return nx.relabel_nodes(graph, random.choice(LABELS))


def in_neighbours(graph, has_labels):
    def name(place, label):
        if has_labels and isinstance(label, str):
            return label
        return f"r{label if has_labels and label > 100 else place}"

    names = {label: name(place, label) for place, label in enumerate(graph, 1)}
    heard = graph.to_directed().predecessors
    return {names[robot]: {names[each] for each in heard(robot)} for robot in graph}


def read(text, **keys):
    keys["columns"] = tuple(map(str, keys.get("columns", ())))
    try:
        graph, account = read_graph_file(text, "graph", GraphFile(file="graph", **keys), ())
    except BadInputError as question:
        return None, str(question)
    return {name: set(heard) for name, heard in graph.items()}, " ".join(account.warnings)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.lab
def test_the_same_graph_or_a_question_whose_answer_gives_it(form, request):
    seeds, asked = request.config.getoption("seeds") or 300, 0
    for seed in range(seeds):
        random = Random(f"{form} {seed}")
        graph = random_graph(random)
        text, keys, has_labels = FORMS[form](graph, random)
        expected = in_neighbours(graph, has_labels)
        found, said = read(text)
        # Where the first release had a reading that may be right, it is kept, with a warning.
        assert found == expected or any(f"`{key}: " in said for key in keys), (text, said)
        asked += found is None and "`direction: " not in said
        assert read(text, **keys)[0] == expected, (text, keys)
    assert asked <= seeds / 5


@pytest.mark.parametrize("form", FORMS)
def test_a_damaged_file_gives_a_graph_or_a_message_and_no_other_error(form, request):
    for seed in range((request.config.getoption("seeds") or 300) // 3):
        random = Random(f"damaged {form} {seed}")
        text, keys, _ = FORMS[form](random_graph(random), random)
        for _ in range(random.randint(1, 3)):
            place, extra = random.randrange(len(text) + 1), random.choice(["", *DAMAGE])
            text = text[:place] + extra + text[place + random.choice([0, 1, 1, 5, 10**6]) :]
        found, said = read(text, **random.choice([{}, keys]))
        assert (
            said.startswith("graph")
            if found is None
            else found.keys() >= set().union(*found.values())
        )
