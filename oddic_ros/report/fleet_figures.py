"""Plots of the fleet itself: who hears whom, and who was there."""

from collections.abc import Collection
from typing import Any

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from oddic_ros.graphs.graph import Graph, as_networkx
from oddic_ros.record.checks.attendance import Attendance
from oddic_ros.record.trace import Trace
from oddic_ros.report.colours import COMPLIANT, MARKED
from oddic_ros.report.figures import literal, new_figure, tidy

MOST_ROBOTS_IN_A_GRAPH = 400
_MOST_NAMES = 30
_ARROWS: dict[str, Any] = {
    **{"angles": "xy", "scale_units": "xy", "scale": 1, "width": 0.002, "alpha": 0.7},
    **{"headwidth": 8, "headlength": 12, "headaxislength": 10},
}


def draw_graph(axes: Axes, graph: Graph, marked: Collection[str]) -> None:
    links = as_networkx(graph)
    is_small = len(graph) <= _MOST_NAMES
    if is_small or not links.number_of_edges():
        places = nx.circular_layout(links)
    else:
        places = nx.spring_layout(links.to_undirected(), seed=0)
    ends = np.array([(places[a], places[b]) for a, b in links.edges]).reshape(-1, 2, 2)
    colours = [MARKED if sender in marked else "#80868b" for sender, _ in links.edges]
    if is_small and len(ends):
        span = ends[:, 1] - ends[:, 0]
        clear = 0.05 * span / np.linalg.norm(span, axis=1, keepdims=True)
        axes.quiver(*(ends[:, 0] + clear).T, *(span - 2 * clear).T, color=colours, **_ARROWS)
    else:
        axes.add_collection(LineCollection(list(ends), colors=colours, linewidths=0.3, alpha=0.4))
    for is_marked, colour, shape in ((False, COMPLIANT, "o"), (True, MARKED, "X")):
        points = np.array([places[n] for n in graph if (n in marked) == is_marked]).reshape(-1, 2)
        size = 170 if is_small else 70 if is_marked else 18
        axes.scatter(points[:, 0], points[:, 1], size, colour, marker=shape, zorder=3)
    for name in graph if is_small else [name for name in graph if name in marked][:_MOST_NAMES]:
        x, y = places[name] * 1.15 if is_small else places[name] + (0, 0.045)
        axes.text(x, y, literal(name[:24]), ha="center", va="center", fontsize="small")
    if is_small:
        axes.set(xlim=(-1.3, 1.3), ylim=(-1.25, 1.25), aspect="equal")
    axes.set_axis_off()


def plot_attendance(trace: Trace, attendance: Attendance) -> Figure:
    rounds, states = trace.states()
    count = len(trace.robots)
    figure = new_figure(9.6, min(1.4 + 0.2 * count, 6))
    raster, *timing = figure.subplots(1, 1 + attendance.has_times, sharey=True, squeeze=False)[0]
    edges = np.append(rounds, rounds[-1] + 1) - 0.5
    missed = np.isnan(states[:, :, 0]).T
    shades = ListedColormap(["#dbe8f4", MARKED])
    raster.pcolormesh(edges, np.arange(count + 1) - 0.5, missed, cmap=shades, vmin=0, vmax=1)
    named = range(0, count, -(-count // _MOST_NAMES))
    raster.set_yticks(named, [literal(trace.robots[i][:24]) for i in named], fontsize="small")
    raster.invert_yaxis()
    tidy(raster, "round", "")
    for axes in timing:
        colours = [MARKED if name in trace.marked else COMPLIANT for name in trace.robots]
        axes.barh(
            range(count), 1000 * np.nan_to_num(attendance.mean_lag[trace.shown]), color=colours
        )
        tidy(axes, "mean lag behind the first robot of a round (ms)", "")
    return figure
