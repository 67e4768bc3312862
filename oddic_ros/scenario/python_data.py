"""From what a Python program holds to the lists, dicts and scalars that a file could hold.

Graphs and tables are told by their methods, so that a robot's process need not load their
libraries, and pandas need not be installed.
"""

import math
from collections.abc import Iterable, Mapping, Set
from typing import Any

from oddic_ros.errors import BadInputError
from oddic_ros.graphs.generators import limit_links
from oddic_ros.graphs.names import natural_order
from oddic_ros.plugins.registry import name_of

_MOST_CELLS = 4_000_000


def is_graph(data: object) -> bool:
    return hasattr(data, "is_directed") and hasattr(data, "adj")


def as_written(data: Any, path: str) -> Any:
    """Only the outermost level is converted. `path` is its dotted key."""
    if data is None or isinstance(data, str | int | float | list | tuple | dict):
        return data
    if callable(data) and not isinstance(data, Iterable):
        return name_of(data)
    if is_graph(data):
        return {"in_neighbours": _in_neighbours(data)}
    if (kind := type(data).__name__).endswith(("EdgeView", "EdgeDataView")):
        return _links(data)
    if kind.endswith("AdjacencyView"):
        return {str(node): list(map(str, others)) for node, others in data.items()}
    if hasattr(data, "shape"):
        return _from_array(data, path)
    if hasattr(data, "as_data"):
        return data.as_data()
    if isinstance(data, set | frozenset):
        return sorted(data, key=natural_order)
    # NetworkX's view of the nodes is both a mapping and a set.
    is_listed = isinstance(data, Set) or not isinstance(data, Mapping)
    return list(data) if isinstance(data, Iterable) and is_listed else data


def _in_neighbours(graph: Any) -> dict[str, list[str]]:
    limit_links(graph.number_of_edges())
    order = {node: place for place, node in enumerate(graph)}
    if len(set(map(str, order))) < len(order):
        raise BadInputError("two nodes have the same name; give each its own")
    heard = graph.pred if graph.is_directed() else graph.adj
    return {
        str(node): [str(each) for each in sorted(heard[node], key=order.__getitem__)]
        for node in graph
    }


def _links(edges: Any) -> list[tuple[str, str]]:
    """The view of an undirected graph lists each edge once, but contains it both ways."""
    limit_links(len(edges))
    links: dict[tuple[str, str], None] = {}
    for first, second, *rest in edges:
        links[str(first), str(second)] = None
        if (second, first, *rest) in edges:
            links[str(second), str(first)] = None
    return list(links)


def _from_array(array: Any, path: str) -> Any:
    if (cells := math.prod(array.shape)) > _MOST_CELLS:
        raise BadInputError(
            f"{cells:,} cells are more than the limit of {_MOST_CELLS:,}; give a graph as a "
            "NetworkX graph, or a log as a file"
        )
    if hasattr(array, "toarray"):
        return array.toarray().tolist()
    if not hasattr(array, "to_csv"):
        return array.tolist()
    rows, is_labelled = array.to_numpy(object).tolist(), type(array.index).__name__ != "RangeIndex"
    if array.ndim == 1 or path.startswith(("initial", "motion")):
        is_by_robot = is_labelled and "signal" not in path
        return dict(zip(array.index, rows, strict=True)) if is_by_robot else rows
    if not is_labelled:
        # As a line of text, so that two headings are not taken for a pair of robots.
        headings = array.head(0).to_csv(index=False).strip()
        return rows if array.columns.dtype.kind == "i" else [headings, *rows]
    labelled = ([label, *row] for label, row in zip(array.index, rows, strict=True))
    return [[array.index.name, *array.columns], *labelled]
