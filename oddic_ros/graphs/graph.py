"""Who hears whom, and how far news has to travel.

A robot's process uses this at start-up, so it loads NetworkX only when asked for that.
"""

from collections.abc import Mapping, Sequence
from typing import Any

# Each robot's in-neighbours.
Graph = Mapping[str, tuple[str, ...]]
# The same, for robots numbered from 0.
Links = Sequence[Sequence[int]]


def as_networkx(graph: Graph) -> Any:
    import networkx as nx

    links = nx.DiGraph()
    links.add_nodes_from(graph)
    links.add_edges_from((sender, name) for name, heard in graph.items() for sender in heard)
    return links


def reverse(graph: Graph) -> Graph:
    """Each robot's out-neighbours."""
    listeners: dict[str, list[str]] = {name: [] for name in graph}
    for name, heard in graph.items():
        for neighbour in heard:
            listeners[neighbour].append(name)
    return {name: tuple(names) for name, names in listeners.items()}


def hops_from(start: str, graph: Graph) -> dict[str, int]:
    """The distance to each robot that can be reached by following the graph's lists."""
    hops = {start: 0}
    queue = [start]
    for name in queue:
        for neighbour in graph[name]:
            if neighbour not in hops:
                hops[neighbour] = hops[name] + 1
                queue.append(neighbour)
    return hops
