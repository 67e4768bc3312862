"""Coordinates that are angles. `angles` lists them, and the last axis of an array is coordinates.

Nothing computes on the circle itself. Whole turns are added until the angles that belong together
lie side by side, and the code for a line does the rest.
"""

import math

import numpy as np

from oddic_ros.arrays import Floats
from oddic_ros.errors import SettingError
from oddic_ros.settings import Vector

Angles = tuple[int, ...]
ANGLES = "The coordinates that are angles in radians, counting from 0."
# Rounding cannot blur an angle by this much.
BLUR = 1e-9
_LAST_BIT_OF_A_TURN = 2.0**-47


def require_angles(angles: Angles, dimension: int) -> None:
    for place, coordinate in enumerate(angles):
        if not 0 <= coordinate < dimension:
            raise SettingError(
                "angles",
                f"there is no coordinate {coordinate}; a value has {dimension}, "
                "and they count from 0",
            )
        if coordinate in angles[:place]:
            raise SettingError("angles", f"{coordinate} is repeated; list it once")


def wrapped(values: Floats, angles: Angles) -> Floats:
    """With each angle from -pi to pi."""
    if not angles:
        return values
    part = np.fmod(values[..., list(angles)], math.tau)
    return _with(values, angles, part - math.tau * np.rint(part / math.tau))


def wrapped_vector(value: Vector, angles: Angles) -> Vector:
    return tuple(wrapped(np.array(value), angles).tolist()) if angles else value


def coarse(values: Floats, angles: Angles) -> Floats:
    """Wrapped, and rounded so that adding a few turns and taking them off again loses nothing."""
    part = wrapped(values, angles)[..., list(angles)]
    return _with(values, angles, np.rint(part / _LAST_BIT_OF_A_TURN) * _LAST_BIT_OF_A_TURN)


def near(values: Floats, reference: Floats, angles: Angles) -> Floats:
    """With each angle within half a turn of the reference's. A NaN there asks for no turn."""
    if not angles:
        return values
    part = wrapped(values, angles)[..., list(angles)]
    turns = np.rint((reference[..., list(angles)] - part) / math.tau)
    return _with(values, angles, part + math.tau * np.where(np.isnan(turns), 0, turns))


def gathered(states: Floats, angles: Angles) -> Floats:
    """(..., robots, coordinates) states, with each angle in the shortest arc that holds all."""
    if not angles:
        return states
    part = wrapped(states, angles)[..., list(angles)]
    ordered = np.sort(part, axis=-2)
    last = np.fmax.reduce(ordered, axis=-2, keepdims=True)
    gaps = np.nan_to_num(np.diff(ordered, axis=-2, prepend=last - math.tau))
    first = np.take_along_axis(ordered, gaps.argmax(axis=-2)[..., np.newaxis, :], axis=-2)
    return _with(states, angles, part + math.tau * (part < first))


def mean_direction(values: Floats, axis: int | tuple[int, ...]) -> Floats:
    """Of every coordinate, skipping NaN. A minority cannot turn it away from a close majority."""
    sines, cosines = (np.nansum(of(values), axis=axis, keepdims=True) for of in (np.sin, np.cos))
    return np.asarray(np.arctan2(sines, cosines))


def _with(values: Floats, angles: Angles, part: Floats) -> Floats:
    changed = np.array(values, dtype=float, order="C")
    changed[..., list(angles)] = part
    return changed
