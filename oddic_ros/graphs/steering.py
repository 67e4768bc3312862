"""Whether leaders can steer a graph: strong robustness with respect to them.

A graph is strongly r-robust with respect to a set if every other set has a robot that hears r from
outside it. That holds just if, from the leaders on, each robot in turn hears r of those before.
"""

from collections.abc import Collection
from typing import NamedTuple

from oddic_ros.graphs.graph import Graph, reverse


class Reach(NamedTuple):
    # The leaders are at 0, those that hear enough of them at 1, and so on.
    depth: dict[str, int]
    unreached: list[str]


def reach(graph: Graph, leaders: Collection[str], needed: int) -> Reach:
    depth, listeners = dict.fromkeys(leaders, 0), reverse(graph)
    heard, queue = dict.fromkeys(graph, 0), list(leaders)
    for name in queue:
        for listener in listeners[name]:
            heard[listener] += 1
            if heard[listener] == needed and listener not in depth:
                depth[listener] = depth[name] + 1
                queue.append(listener)
    return Reach(depth, [name for name in graph if name not in depth])


def links_to_steer(
    graph: Graph, leaders: Collection[str], needed: int, avoided: Collection[str]
) -> list[tuple[str, str]]:
    """(listener, sender) pairs that bring every robot within reach, the nearest to it first."""
    listeners, links = reverse(graph), []
    reached: dict[str, None] = {}
    heard = {name: 0 for name in graph if name not in leaders}

    def take_in(first: Collection[str]) -> None:
        for name in (queue := list(first)):
            reached[name] = None
            for listener in (each for each in listeners[name] if each in heard):
                heard[listener] += 1
                if heard[listener] == needed:
                    del heard[listener]
                    queue.append(listener)

    take_in(leaders)
    while heard and len(reached) >= needed:
        nearest = max(heard, key=heard.__getitem__)
        unheard = [name for name in reversed(reached) if name not in graph[nearest]]
        senders = sorted(unheard, key=avoided.__contains__)[: needed - heard.pop(nearest)]
        links += [(nearest, sender) for sender in senders]
        take_in([nearest])
    return links
