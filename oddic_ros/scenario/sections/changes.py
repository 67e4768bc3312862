"""Reads the keys of `topology` that make its links change."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from oddic_ros.graphs.generators import Radio, limit_links
from oddic_ros.graphs.graph import Graph
from oddic_ros.protocol.links import LONGEST_WINDOW
from oddic_ros.scenario.changes import Changes
from oddic_ros.scenario.entry import Entry
from oddic_ros.settings import LAST_ROUND, Settings, describe, setting
from oddic_ros.text import canonical

# By default, a window is long enough that a link fails throughout it no more often than this.
_RARELY = 0.01


class WrittenChanges(Settings):
    window: int | None = setting(
        "The rounds for which a value stays usable.", None, at_least=1, at_most=LONGEST_WINDOW
    )
    every: int = setting("The rounds that each graph lasts.", 1, at_least=1, at_most=LAST_ROUND)
    drop: float = setting("The chance that a link fails in a round.", 0.0, at_least=0, at_most=0.99)
    seed: int | None = setting("Fixes which links fail when. Default: the scenario's.", None)
    follow: bool = setting("The radio's links follow the robots' present poses.", False)


CHANGE_KEYS = ("schedule", *describe(WrittenChanges))


def fixed_part(topology: Entry) -> Entry:
    """The section without those keys."""
    return _only(topology, lambda key: key not in CHANGE_KEYS)


def follows_poses(topology: Entry) -> bool:
    follow = topology.spelt_out("type").keywords().get("follow")
    return follow is not None and follow.flag()


def read_changes(
    topology: Entry, robots: Sequence[str], seed: int, read_graph: Callable[[Entry, int], Graph]
) -> tuple[Graph, Changes | None]:
    """All the links that there ever are, and how they change. `read_graph` also takes a seed."""
    fixed, changing = fixed_part(topology), _only(topology, CHANGE_KEYS.__contains__)
    written, given = changing.settings(WrittenChanges, beside=["schedule"]), changing.keywords()
    schedule: tuple[Graph, ...] = ()
    radio_range = None
    if "schedule" in given:
        for key, entry in {**fixed.keywords(), **given}.items():
            is_its_name = key == "type" and canonical(entry.text()) == "schedule"
            if key == "follow" or not (key in CHANGE_KEYS or is_its_name):
                entry.fail("does not go with a schedule; put it in one of its graphs, or remove it")
        schedule = _read_schedule(given["schedule"], seed, read_graph)
        graph = _union(schedule, robots)
    elif "every" in given:
        given["every"].fail("times a schedule; add `schedule: [GRAPH, GRAPH]`, or remove this")
    elif written.follow:
        radio_range = _read_range(fixed, given["follow"])
        graph = {name: tuple(other for other in robots if other != name) for name in robots}
    else:
        graph = read_graph(fixed, seed)
    if "seed" in given and not written.drop:
        given["seed"].fail("only fixes which links drop; for the graph, set the scenario's seed")
    if not (schedule or radio_range or written.drop or written.window):
        return graph, None
    tries = math.ceil(math.log(_RARELY, written.drop) - 1e-9) if written.drop else 1
    cycle = len(schedule) * written.every or 1
    if (window := written.window or cycle * tries) > LONGEST_WINDOW:
        topology.fail(f"needs a window of {window:,} rounds; set one of at most {LONGEST_WINDOW}")
    return graph, Changes(
        window=window,
        schedule=schedule,
        every=written.every,
        drop=written.drop,
        seed=(seed if written.seed is None else written.seed) if written.drop else 0,
        radio_range=radio_range,
    )


def _only(topology: Entry, is_kept: Callable[[str], bool]) -> Entry:
    entry = topology.spelt_out("type")
    content = {key: item for key, item in entry.named().items() if is_kept(canonical(key))}
    return replace(entry, content=content)


def _read_schedule(
    entry: Entry, seed: int, read_graph: Callable[[Entry, int], Graph]
) -> tuple[Graph, ...]:
    graphs, links = [], 0
    for place, item in enumerate(entry.items(at_least=1)):
        for inner in _only(item, CHANGE_KEYS.__contains__).keywords().values():
            inner.fail("applies to the whole topology; move it up beside schedule")
        # Otherwise a schedule of random graphs would hold one graph many times.
        graphs.append(read_graph(item, seed + place * 2**32))
        with entry.blamed():
            limit_links(links := links + sum(map(len, graphs[-1].values())))
    return tuple(graphs)


def _union(graphs: Sequence[Graph], robots: Sequence[str]) -> Graph:
    order = {name: index for index, name in enumerate(robots)}
    return {
        name: tuple(
            sorted({each for graph in graphs for each in graph[name]}, key=order.__getitem__)
        )
        for name in robots
    }


def _read_range(fixed: Entry, follow: Entry) -> float:
    given = fixed.keywords()
    if "type" not in given or canonical(given["type"].text()) != "radio":
        follow.fail("only goes with `type: radio`; remove it")
    for key in given.keys() & {"positions", "size"}:
        given[key].fail("a radio that follows goes by the robots' poses; remove this")
    return fixed.settings(Radio, beside=["type"]).range
