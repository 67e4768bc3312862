"""The plot of a fleet whose links change: each link, round by round."""

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from oddic_ros.record.files.link_log import LinkLog
from oddic_ros.report.colours import COMPLIANT, MARKED
from oddic_ros.report.figures import literal, new_figure, tidy

_SHADES = {"does not count": "white", "down, but counts": "#c5d9ec", "up": COMPLIANT}
_MOST_NAMES = 30


def plot_links(log: LinkLog) -> Figure:
    (rounds, levels), listeners, names = log.shown(), log.shown_listeners, log.scenario.robots
    figure = new_figure(9.6, min(2 + 0.07 * len(listeners), 7))
    axes = figure.subplots()
    edges, shades = np.append(rounds, rounds[-1] + 1) - 0.5, ListedColormap([*_SHADES.values()])
    axes.pcolormesh(edges, np.arange(len(listeners) + 1), levels.T, cmap=shades, vmin=0, vmax=2)
    robots, firsts, counts = np.unique(listeners, return_index=True, return_counts=True)
    for robot, first, count in zip(robots, firsts, counts, strict=True):
        if spans := log.spans.get(names[robot]):
            bars = [(start - 0.5, end - start + 1) for start, end in spans]
            axes.broken_barh(bars, (first + 0.3 * count, 0.4 * count), color=MARKED)
    named = slice(None, None, -(-len(robots) // _MOST_NAMES))
    labels = [literal(names[robot][:24]) for robot in robots[named]]
    axes.set_yticks((firsts + counts / 2)[named], labels, fontsize="small")
    if len(robots) <= _MOST_NAMES:
        axes.hlines(firsts[1:], edges[0], edges[-1], color="black", linewidth=0.6)
    axes.invert_yaxis()
    tidy(axes, "round", "links, by listener")
    keys = {**_SHADES, "lying majority": MARKED}
    handles = [Patch(facecolor=colour, edgecolor="grey", label=key) for key, colour in keys.items()]
    axes.legend(handles=handles, fontsize="small", loc="upper left", bbox_to_anchor=(1, 1))
    return figure
