"""Plots of a run. They use Matplotlib's object interface, so they need no display."""

import math
import textwrap
from collections.abc import Mapping
from io import BytesIO
from itertools import compress, cycle
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from oddic_ros.arrays import Floats
from oddic_ros.consensus import circle
from oddic_ros.record.files.folder import new_file
from oddic_ros.record.trace import Trace
from oddic_ros.report.colours import COMPLIANT, MARKED, PALETTE

# In a line's usual steps, as a bag may hold only every nth state.
_LONGEST_BRIDGE = 5
_GAP = np.full((1, 2), np.nan)


class ResultFigure(Figure):
    def savefig(self, *arguments: Any, **options: Any) -> None:
        """Journals refuse the Type 3 fonts that Matplotlib puts in a PDF by default."""
        with mpl.rc_context({"pdf.fonttype": 42, "ps.fonttype": 42}):
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        """A notebook shows other figures only once pyplot has been used."""
        return as_png(self, dpi=90)


def new_figure(width: float, height: float) -> Figure:
    return ResultFigure(figsize=(width, height), dpi=130, constrained_layout=True)


def as_png(figure: Figure, **options: Any) -> bytes:
    figure.savefig(png := BytesIO(), format="png", **options)
    return png.getvalue()


def save(figure: Figure, path: Path) -> None:
    with new_file(path):
        figure.savefig(path)


def literal(text: str) -> str:
    """Keep Matplotlib from reading a user's text as a formula."""
    return "".join(c if c.isprintable() or c == "\n" else "?" for c in text).replace("$", r"\$")


def tidy(axes: Axes, xlabel: str, ylabel: str) -> None:
    axes.set(xlabel=xlabel, ylabel=ylabel)
    axes.grid(alpha=0.25)
    axes.spines[["top", "right"]].set_visible(False)
    if xlabel == "round":
        axes.xaxis.set_major_locator(MaxNLocator(nbins=6, integer=True))


def role_legend(axes: Axes, marked_as: str) -> None:
    handles = [
        Line2D([], [], color=COMPLIANT, label="honest"),
        Line2D([], [], color=MARKED, linestyle="--", label=marked_as),
    ]
    axes.legend(handles=handles, fontsize="small", loc="upper right")


def heights(values: Floats, trace: Trace, coordinate: int) -> Floats:
    """Where these values are drawn. For an angle, the cut is opposite the compliant robots."""
    if coordinate not in trace.angles:
        return values
    compliant = trace.states()[1][:, [name not in trace.marked for name in trace.robots]]
    middle = circle.mean_direction(compliant[:, :, coordinate].ravel(), axis=0)
    return circle.near(values[..., np.newaxis], middle, (0,))[..., 0]


def pieces(rounds: Floats, values: Floats, *, is_angle: bool) -> list[Floats]:
    """The points of a line. It is cut at a long gap, and where an angle wraps."""
    rows = np.flatnonzero(~np.isnan(values))
    points, strides = np.column_stack([rounds, values])[rows], np.diff(rows)
    cuts = strides > _LONGEST_BRIDGE * (np.median(strides) if len(strides) else 1)
    cuts |= is_angle & (np.abs(np.diff(points[:, 1])) > math.pi)
    return np.split(points, np.flatnonzero(cuts) + 1)


def draw_states(axes: Axes, trace: Trace, coordinate: int = 0) -> None:
    rounds, states = trace.states()
    values = heights(states[:, :, coordinate], trace, coordinate)
    marked = np.array([name in trace.marked for name in trace.robots])
    if is_angle := coordinate in trace.angles:
        axes.yaxis.set_major_formatter(lambda height, _: f"{math.remainder(height, math.tau):.4g}")
    width = 1.4 if len(trace.robots) <= 30 else 0.6
    for chosen, colour, style, alpha in (
        (marked, MARKED, "--", 0.6),
        (~marked, COMPLIANT, "-", 0.9),
    ):
        look: dict[str, Any] = {
            "color": colour,
            "linestyle": style,
            "linewidth": width,
            "alpha": alpha,
        }
        for name, own in zip(compress(trace.robots, chosen), values.T[chosen], strict=True):
            cut = (
                each for piece in pieces(rounds, own, is_angle=is_angle) for each in (piece, _GAP)
            )
            axes.plot(*np.concatenate(list(cut)[:-1]).T, label=literal(name), **look)
    honest = values[:, ~marked]
    if not np.isnan(honest).all() and (span := np.nanmax(honest) - np.nanmin(honest)):
        # A runaway liar must not flatten everybody else into one line.
        bottom, top = axes.get_ylim()
        axes.set_ylim(max(bottom, np.nanmin(honest) - span), min(top, np.nanmax(honest) + span))
    if marked.any():
        role_legend(axes, trace.marked_as)
    label = "value" if trace.dimension == 1 else f"x{coordinate}"
    tidy(axes, "round", f"{label} (rad)" if is_angle else label)


def draw_metrics(axes: Axes, traces: Mapping[str, Trace]) -> None:
    for (label, trace), colour in zip(traces.items(), cycle(PALETTE)):
        axes.plot(*trace.metric(), color=colour, label=literal(label), linewidth=1.6)
    if any(len(trace.metric()[0]) for trace in traces.values()):
        axes.set_yscale("log")
    if len(traces) > 1:
        axes.legend(fontsize="small")
    tidy(axes, "round", "convergence metric")


def plot_states(trace: Trace) -> Figure:
    figure = new_figure(9.6, 4.0)
    for coordinate, axes in enumerate(figure.subplots(1, trace.dimension, squeeze=False)[0]):
        draw_states(axes, trace, coordinate)
    return figure


def plot_metric(trace: Trace) -> Figure:
    figure = new_figure(9.6, 3.2)
    draw_metrics(figure.subplots(), {"": trace})
    return figure


def plot_comparison(traces: Mapping[str, Trace], captions: Mapping[str, str]) -> Figure:
    """Several runs of one fleet side by side, and then their metrics together."""
    figure = new_figure(4.2 * (len(traces) + 1), 3.9)
    *panels, last = figure.subplots(1, len(traces) + 1)
    for (label, trace), axes in zip(traces.items(), panels, strict=True):
        draw_states(axes, trace)
        caption = "\n".join(textwrap.wrap(f"{label}. {captions[label]}", 48, max_lines=3))
        axes.set_title(literal(caption), fontsize="medium")
    limits = np.array([axes.get_ylim() for axes in panels])
    for axes in panels:
        axes.set_ylim(limits.min(), limits.max())
    draw_metrics(last, traces)
    return figure
