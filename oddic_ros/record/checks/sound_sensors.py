"""The readings that a fleet which tracks is measured against: those of sensors that are sound.

A sensor is not sound while the scenario says that it is broken, nor while it reads far from the
rest. So no sensor can widen the tolerance by going wrong.
"""

import numpy as np

from oddic_ros.arrays import Floats, Integers, Mask
from oddic_ros.consensus import metric
from oddic_ros.consensus.circle import Angles
from oddic_ros.record.roster import Roster

# A reading is far if it is this many times as far from the readings' median as most are.
_FAR = 10


def distances_from_the_rest(readings: Floats, angles: Angles) -> Floats:
    """From each round's median, as (rounds, robots, 1)."""
    middle = metric.middle(readings, angles)[:, np.newaxis]
    return metric.distance(readings, middle, angles)[..., np.newaxis]


def are_far(readings: Floats, angles: Angles) -> Mask:
    distances = distances_from_the_rest(readings, angles)
    return np.asarray(distances[..., 0] > _FAR * metric.middle(distances) + metric.FLOOR)


def sound_readings(roster: Roster, rounds: Integers, readings: Floats) -> tuple[Floats, Floats]:
    """The judged robots' readings of these rounds, with NaN for the rest; and their spread."""
    angles, sound = roster.angles, readings.copy()
    if sensing := roster.scenario and roster.scenario.sensing:
        for column, name in enumerate(roster.judged):
            sound[sensing.is_broken(name, rounds), column] = np.nan
    sound[are_far(sound, angles)] = np.nan
    spread = metric.spread(sound, angles)
    # Flawless sensors, or a lone one, say nothing of how far sensors usually differ.
    usual = np.where(are_far(readings, angles)[..., np.newaxis], np.nan, readings)
    return sound, np.where(spread > 0, spread, metric.spread(usual, angles))
