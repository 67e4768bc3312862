"""The plot of a convoy: how far its slots were from the route, and its robots from their slots."""

import numpy as np
from matplotlib.figure import Figure

from oddic_ros.motion.settings import IN_THE_SLOT
from oddic_ros.record.checks.route import Progress
from oddic_ros.report.colours import COMPLIANT, MARKED
from oddic_ros.report.figures import new_figure, tidy


def plot_journey(progress: Progress) -> Figure:
    figure = new_figure(9.6, 3.2)
    axes = figure.subplots()
    axes.plot(progress.round, progress.off_route, color=MARKED, label="slot from the route")
    if not np.isnan(progress.slot_error).all():
        axes.plot(progress.round, progress.slot_error, color=COMPLIANT, label="robot from its slot")
        axes.axhline(IN_THE_SLOT, color="grey", linewidth=0.8, linestyle=":")
    top = max(axes.get_ylim()[1], 2 * IN_THE_SLOT)
    axes.set_ylim(-0.02 * top, top)
    tidy(axes, "round", "furthest (m)")
    axes.legend(fontsize="small", loc="upper left", bbox_to_anchor=(1, 1))
    return figure
