"""Pictures of moving robots: their paths, and a film."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import EllipseCollection, LineCollection, PolyCollection
from PIL import Image

from oddic_ros.arrays import Floats, Points
from oddic_ros.record.files.folder import new_file
from oddic_ros.record.paths import Paths
from oddic_ros.report.colours import COMPLIANT, MARKED, of_obstacle
from oddic_ros.report.figures import literal, new_figure, tidy

_FRAMES = 60
_MILLISECONDS_A_FRAME = 100
_MOST_NAMES = 24
# Pillow has a name for this only from 9.1, which is newer than Humble's.
_NO_DITHER: Any = 0
_ROBOT_WIDTH = 0.2
_METRES_MORE = 0.7


def draw_paths(axes: Axes, paths: Paths) -> Callable[[float], list[Artist]]:
    """Draw the whole run. The function returned redraws it as it stood at some time."""
    tracks = paths.tracks()
    colours = [MARKED if name in paths.marked else COMPLIANT for name in tracks]
    starts = np.array([rows[0, 1:3] for rows in tracks.values()])
    axes.scatter(starts[:, 0], starts[:, 1], 20, colours, marker="x", linewidths=1)
    if len(paths.route):
        axes.plot(*paths.route.T, color="black", linewidth=1, linestyle="--", zorder=0)
    trails = LineCollection([], colors=colours, linewidths=1.1, alpha=0.7)
    bodies = EllipseCollection(
        _ROBOT_WIDTH, _ROBOT_WIDTH, 0, units="xy", offsets=starts, facecolors=colours
    )
    bodies.set_offset_transform(axes.transData)
    noses = LineCollection([], colors="white", linewidths=1.2, zorder=3)
    names = [
        axes.annotate(literal(name), (0, 0), (6, 6), textcoords="offset points", fontsize="x-small")
        for name in (tracks if len(tracks) <= _MOST_NAMES else ())
    ]
    outlines = [each.outline() for each in paths.obstacles]
    paints = [of_obstacle(is_known=each.is_known) for each in paths.obstacles]
    obstacles = PolyCollection([], facecolors=paints, zorder=0.5)
    for collection in (obstacles, trails, bodies, noses):
        axes.add_collection(collection, autolim=False)
    every = np.concatenate([paths.route, *(rows[:, 1:3] for rows in tracks.values())])
    low, high = every.min(axis=0) - 2 * _ROBOT_WIDTH, every.max(axis=0) + 2 * _ROBOT_WIDTH
    low, high = _with_what_is_near(low, high, outlines)
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    tidy(axes, "x (m)", "y (m)")

    def show(time: float) -> list[Artist]:
        so_far = [
            rows[: max(np.searchsorted(rows[:, 0], time, "right"), 1)] for rows in tracks.values()
        ]
        latest = np.array([rows[-1] for rows in so_far])
        centres, yaws = latest[:, 1:3], latest[:, 3]
        tips = centres + _ROBOT_WIDTH / 2 * np.column_stack([np.cos(yaws), np.sin(yaws)])
        moment = np.array([min(time, latest[:, 0].max())])
        shifts = [each.shift(moment) for each in paths.obstacles]
        obstacles.set_verts([_as_rows(a + b) for a, b in zip(outlines, shifts, strict=True)])
        trails.set_segments([rows[:, 1:3] for rows in so_far])
        bodies.set_offsets(centres)
        noses.set_segments(list(np.stack([centres, tips], axis=1)))
        for name, centre in zip(names, centres, strict=False):
            name.xy = tuple(centre)
        return [obstacles, trails, bodies, noses, *names]

    show(np.inf)
    return show


def _as_rows(points: Points) -> Floats:
    return np.column_stack([points.real, points.imag])


def _with_what_is_near(low: Floats, high: Floats, outlines: list[Points]) -> tuple[Floats, Floats]:
    """Widen these corners of the picture a little, to take in obstacles at its edge."""
    rows = np.concatenate([[low, high], *map(_as_rows, outlines)])
    near = rows[((rows >= low - _METRES_MORE) & (rows <= high + _METRES_MORE)).all(axis=1)]
    return near.min(axis=0), near.max(axis=0)


def animate(runs: Mapping[str, Paths], path: Path) -> None:
    """A GIF of the runs side by side, under their titles."""
    figure = new_figure(4.4 * len(runs), 3.9)
    figure.set_dpi(100)
    canvas = FigureCanvasAgg(figure)
    panels = list(figure.subplots(1, len(runs), squeeze=False)[0])
    shows = [draw_paths(axes, paths) for axes, paths in zip(panels, runs.values(), strict=True)]
    x_limits, y_limits = np.array([(axes.get_xlim(), axes.get_ylim()) for axes in panels]).swapaxes(
        0, 1
    )
    height = 4.4 * float(np.ptp(y_limits) / np.ptp(x_limits))
    figure.set_figheight(min(round(height + 0.8, 1), 3.9))
    for axes, title in zip(panels, runs, strict=True):
        axes.set(xlim=(x_limits.min(), x_limits.max()), ylim=(y_limits.min(), y_limits.max()))
        axes.set_title(literal(title), fontsize="medium")
    clock = figure.text(0.01, 0.01, "", fontsize="small")
    times = np.concatenate([rows[:, 0] for run in runs.values() for rows in run.tracks().values()])
    # The axes are drawn once, and only what moves is drawn for each frame.
    for artist in (artist for show in shows for artist in show(np.inf)):
        artist.set_animated(True)
    canvas.draw()
    background = canvas.copy_from_bbox(figure.bbox)
    frames = []
    for time in np.linspace(times.min(), times.max(), _FRAMES):
        canvas.restore_region(background)
        clock.set_text(f"{time - times.min():.1f} s")
        for artist in [clock, *(artist for show in shows for artist in show(time))]:
            figure.draw_artist(artist)
        pixels = np.array(canvas.buffer_rgba())
        frames.append(Image.fromarray(pixels[:, :, :3]))
    palette = frames[-1].quantize(64)
    first, *rest = (frame.quantize(palette=palette, dither=_NO_DITHER) for frame in frames)
    durations = [_MILLISECONDS_A_FRAME] * len(rest) + [1500]
    with new_file(path):
        first.save(path, save_all=True, append_images=rest, duration=durations, loop=0)
