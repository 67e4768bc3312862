"""The plot of a run that tracks: readings and outputs, and disagreement, error and lag."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from oddic_ros.arrays import Floats
from oddic_ros.record.checks.tracking_series import Series
from oddic_ros.record.trace import Trace
from oddic_ros.report.colours import COMPLIANT, MARKED, PALETTE
from oddic_ros.report.figures import draw_states, heights, new_figure, pieces, tidy

_READINGS = "#9aa0a6"
_TRUTH = "black"


def plot_tracking(
    series: Series, readings: Trace, outputs: Trace, truth: Floats, truth_title: str
) -> Figure:
    shares = {"height_ratios": [3] * outputs.dimension + [2, 1]}
    figure = new_figure(9.6, 0.95 * sum(shares["height_ratios"]) + 0.6)
    *panels, gaps, lag = figure.subplots(outputs.dimension + 2, sharex=True, gridspec_kw=shares)
    for coordinate, axes in enumerate(panels):
        _draw_values(axes, readings, outputs, (series.round, truth), coordinate)
    keys = {"outputs": COMPLIANT, "readings": _READINGS, truth_title: _TRUTH}
    handles = [Line2D([], [], color=colour, label=key) for key, colour in keys.items()]
    if outputs.marked:
        handles.append(Line2D([], [], color=MARKED, linestyle="--", label=outputs.marked_as))
    for axes in panels:
        _put_legend(axes, handles)
    _draw_gaps(gaps, series)
    _draw_lag(lag, series)
    for axes in (*panels, gaps):
        axes.set_xlabel("")
    return figure


def _draw_values(
    axes: Axes, read: Trace, outputs: Trace, true: tuple[Floats, Floats], coordinate: int
) -> None:
    draw_states(axes, outputs, coordinate)
    (true_rounds, truth), (rounds, readings) = true, read.states()
    is_compliant = [name not in outputs.marked for name in outputs.robots]
    for rows, values, colour, width, layer in (
        (rounds, readings[:, is_compliant, coordinate], _READINGS, 0.6, 0),
        (true_rounds, truth[:, [coordinate]], _TRUTH, 1.0, 3),
    ):
        is_angle, drawn = coordinate in outputs.angles, heights(values, outputs, coordinate)
        lines = [piece for each in drawn.T for piece in pieces(rows, each, is_angle=is_angle)]
        axes.add_collection(LineCollection(lines, colors=colour, linewidths=width, zorder=layer))
    # Round 0's output is a robot's own reading, and a wild one must not flatten the rest.
    later = outputs.states()[1][1:, is_compliant, coordinate]
    shown = heights(np.append(later, truth[:, coordinate]), outputs, coordinate)
    if len(shown := shown[~np.isnan(shown)]) and (span := np.ptp(shown)):
        reach = span * np.array([[-0.55, -0.05], [0.05, 0.55]]) + [[shown.min()], [shown.max()]]
        axes.set_ylim(*np.clip(axes.get_ylim(), *reach.T))


def _draw_gaps(axes: Axes, series: Series) -> None:
    lines = {
        "sensors' spread": (series.sensor_spread, _READINGS),
        "error": (series.error, PALETTE[1]),
        "error less lag": (series.error_less_lag, PALETTE[2]),
        "disagreement": (series.disagreement, COMPLIANT),
    }
    for label, (values, colour) in lines.items():
        axes.plot(series.round, values, color=colour, label=label, linewidth=1.2)
    if any((values > 0).any() for values, _ in lines.values()):
        axes.set_yscale("log")
    tidy(axes, "round", "distance")
    _put_legend(axes, list(axes.get_lines()))


def _draw_lag(axes: Axes, series: Series) -> None:
    has_seconds = not np.isnan(series.lag_seconds).all()
    lag: Floats = series.lag_seconds if has_seconds else series.lag_rounds
    handles = axes.plot(series.round, lag, color=COMPLIANT, linewidth=1.2, label="lag")
    axes.set_ylim(0, 1.2 * np.fmax.reduce(lag, initial=0) or 1)
    if series.stale.any():
        stale = series.round[series.stale > 0]
        label = "an output is stale"
        handles += axes.plot(stale, 0 * stale, "|", color=MARKED, markersize=12, label=label)
    tidy(axes, "round", "lag (s)" if has_seconds else "lag (rounds)")
    _put_legend(axes, handles)


def _put_legend(axes: Axes, handles: list[Line2D]) -> None:
    axes.legend(handles=handles, fontsize="small", loc="upper left", bbox_to_anchor=(1, 1))
