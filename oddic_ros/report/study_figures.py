"""Plots of many runs: experiments, sweeps and tournaments."""

import re
import textwrap
from collections.abc import Mapping, Sequence
from itertools import cycle

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure

from oddic_ros.arrays import Floats
from oddic_ros.graphs.graph import Graph
from oddic_ros.record.trace import Trace
from oddic_ros.report import figures
from oddic_ros.report.colours import MARKED, PALETTE
from oddic_ros.report.figures import literal, new_figure, tidy
from oddic_ros.report.fleet_figures import draw_graph

_ROUNDS_BETWEEN_BARS = 10
_NUMBER = re.compile(r"-?[0-9.]+(e[-+]?[0-9]+)?")
_MARKERS = "os^Dvx*"
_SPANNING_DECADES = ("median_metric", "median_disagreement", "median_error")


def plot_single_runs(
    traces: Mapping[str, Trace], graph: Graph, authors: Mapping[str, Floats]
) -> Figure:
    """Each rule's trajectories above; the graph and both metrics below."""
    figure = new_figure(4.2 * max(len(traces), 3), 7.4)
    halves = figure.add_gridspec(2, 1)
    # Not subfigures, in which Ubuntu 22.04's Matplotlib cannot draw the graph's arrows.
    panels = halves[0].subgridspec(1, len(traces)).subplots(sharey=True, squeeze=False)[0]
    for (title, trace), axes in zip(traces.items(), panels, strict=True):
        figures.draw_states(axes, trace)
        axes.set_title(title)
    network, ours, theirs = halves[1].subgridspec(1, 3).subplots(squeeze=False)[0]
    draw_graph(network, graph, trace.marked)
    figures.draw_metrics(ours, traces)
    for values, colour in zip(authors.values(), cycle(PALETTE)):
        theirs.semilogy(values, color=colour)
    tidy(theirs, "round", "the authors' metric")
    return figure


def plot_batches(panels: Mapping[str, Mapping[str, Floats]], legend: str, ylabel: str) -> Figure:
    """For each panel and batch, the mean of (runs, rounds) values, with bars to the extremes."""
    figure = new_figure(4.3 * len(panels) + 0.8, 4.4)
    row = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
    for (title, batches), axes in zip(panels.items(), row, strict=True):
        colours = mpl.colormaps["viridis"](np.linspace(0, 0.92, len(batches)))
        for place, (label, values) in enumerate(batches.items()):
            rounds = np.arange(values.shape[1])
            barred = rounds[place + 1 :: _ROUNDS_BETWEEN_BARS]
            axes.semilogy(rounds, values.mean(axis=0), color=colours[place], label=label)
            ends = values.min(axis=0)[barred], values.max(axis=0)[barred]
            axes.vlines(barred, *ends, color=colours[place], linewidth=0.7, alpha=0.7)
        axes.set_title(title)
        tidy(axes, "round", ylabel if axes is row[0] else "")
    row[-1].legend(title=legend, fontsize="small", loc="upper left", bbox_to_anchor=(1, 1))
    return figure


def is_a_scale(values: Sequence[str]) -> bool:
    return len(values) > 1 and all(map(_NUMBER.fullmatch, values))


def plot_sweep(
    key: str,
    values: Sequence[str],
    measures: Mapping[str, Mapping[str, Sequence[float]]],
    legend: str,
) -> Figure:
    """A panel for each measure, with a line for each combination of the other keys.

    Names have no order, so no line joins them. Markers tell the lines apart in black and white.
    """
    figure = new_figure(4.3 * len(measures) + 1.5, 3.8)
    row, is_joined = figure.subplots(1, len(measures), squeeze=False)[0], is_a_scale(values)
    for (measure, lines), axes in zip(measures.items(), row, strict=True):
        for place, (label, heights) in enumerate(lines.items()):
            aside = 0.0 if is_joined else 0.5 * ((place + 0.5) / len(lines) - 0.5)
            look = _MARKERS[place % len(_MARKERS)] + "-" * is_joined
            axes.plot(
                np.arange(len(values)) + aside, heights, look, label=literal(label[:50]), mfc="none"
            )
        axes.set_xticks(range(len(values)), [literal(value[:18]) for value in values])
        axes.set_xlim(-0.4, len(values) - 0.6)
        axes.tick_params(axis="x", labelrotation=45 if sum(map(len, values)) > 36 else 0)
        if measure.startswith("share"):
            axes.set_ylim(-0.03, 1.03)
        elif measure in _SPANNING_DECADES and np.any(np.array(list(lines.values())) > 0):
            axes.set_yscale("log")
        tidy(axes, literal(key), measure.replace("_", " "))
    if 1 < len(lines) <= 20:
        title = literal(legend)
        row[-1].legend(title=title, fontsize="small", loc="upper left", bbox_to_anchor=(1, 1))
    return figure


def plot_worst_run(trace: Trace, headline: str, goal: str, harms: Mapping[str, float]) -> Figure:
    """Each coordinate of the run, and then the harm that each kind of lie did."""
    figure = new_figure(5.4 * trace.dimension + 4, max(0.24 * len(harms) + 1, 4.4))
    widths = {"width_ratios": [3] * trace.dimension + [2]}
    *panels, ranking = figure.subplots(1, trace.dimension + 1, gridspec_kw=widths)
    for coordinate, axes in enumerate(panels):
        figures.draw_states(axes, trace, coordinate)
    ranking.barh(list(harms), list(harms.values()), color=MARKED)
    if goal == "spread" and any(harms.values()):
        ranking.set_xscale("log")
    ranking.invert_yaxis()
    tidy(ranking, goal, "")
    figure.suptitle(f"{headline} This is a lower bound.", fontsize="medium")
    return figure


def plot_tables(
    tables: Mapping[str, Sequence[Sequence[float]]], rows: Sequence[str], columns: Sequence[str]
) -> Figure:
    """Side by side, with darker cells for worse results. The first is on a log scale."""
    figure = new_figure((0.55 * len(columns) + 0.2) * len(tables) + 1, 0.3 * len(rows) + 1.9)
    panels = figure.subplots(1, len(tables), sharey=True)
    for (title, table), axes in zip(tables.items(), panels, strict=True):
        values, is_log = np.array(table), axes is panels[0]
        shades = 1 + np.log10(np.maximum(values, 1e-12)) / 12 if is_log else np.minimum(values, 1)
        axes.imshow(shades, cmap="Reds", vmin=0, vmax=1.6, aspect="auto")
        for (row, column), value in np.ndenumerate(values):
            text = "0" if not value else f"{value:.0e}" if is_log else f"{value:.2f}"
            axes.text(column, row, text, ha="center", va="center", fontsize="x-small")
        axes.set_xticks(range(len(columns)), columns, rotation=45, ha="right", fontsize="small")
        axes.set_yticks(range(len(rows)), rows, fontsize="small")
        axes.set_title(textwrap.fill(title, 6 * len(columns) + 4), fontsize="small")
    return figure
