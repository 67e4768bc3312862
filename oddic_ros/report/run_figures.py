"""The figures that a run has, for its report and for a program that wants to restyle one."""

from collections.abc import Callable
from functools import partial

import numpy as np
from matplotlib.figure import Figure

from oddic_ros.graphs.graph import Graph
from oddic_ros.record.files import names
from oddic_ros.record.paths import Paths
from oddic_ros.record.result import Result
from oddic_ros.report import figures, fleet_figures
from oddic_ros.report.animation import draw_paths
from oddic_ros.report.link_figure import plot_links


def figures_of(result: Result) -> dict[str, Callable[[], Figure]]:
    """By the names of their files. The one that says most about the run comes first."""
    found: dict[str, Callable[[], Figure]] = {}
    if result.paths:
        found[names.PATHS] = partial(_paths, result.paths)
    if not (attendance := result.attendance).rounds:
        return found
    found |= {plot.file: plot.draw for plot in result.plots}
    found[names.TRAJECTORIES] = partial(figures.plot_states, result.trace)
    found[names.METRIC] = partial(figures.plot_metric, result.trace)
    if result.findings.what_ifs:
        found[names.WHAT_IF] = partial(_what_ifs, result)
    if len(result.robots) <= fleet_figures.MOST_ROBOTS_IN_A_GRAPH:
        found[names.GRAPH] = partial(_graph, result)
    if result.links and len(result.links.shown_listeners):
        found[names.LINKS_OVER_TIME] = partial(plot_links, result.links)
    if np.any(attendance.seen < attendance.rounds) or attendance.has_times:
        found[names.TIMING] = partial(fleet_figures.plot_attendance, result.trace, attendance)
    return found


def _paths(paths: Paths) -> Figure:
    figure = figures.new_figure(6.4, 5.2)
    draw_paths(figure.subplots(), paths)
    return figure


def _what_ifs(result: Result) -> Figure:
    runs = result.beside_its_what_ifs
    traces = {title: run.trace for title, run in runs.items()}
    return figures.plot_comparison(traces, {t: run.verdict.in_brief() for t, run in runs.items()})


def _graph(result: Result) -> Figure:
    graph: Graph = dict.fromkeys(result.robots, ())
    graph = result.scenario.in_neighbours if result.scenario else graph
    figure = figures.new_figure(6.4, 5.6)
    fleet_figures.draw_graph(figure.subplots(), graph, result.marked)
    return figure
