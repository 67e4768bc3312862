"""How a disruptor lies in a fleet that has stages. One that listens answers each on its own."""

import numpy as np

from oddic_ros.arrays import Floats
from oddic_ros.consensus.circle import Angles
from oddic_ros.consensus.disruptions import Attack, Disruption, Signal, Voice


class StageLiar:
    def __init__(self, disruption: Disruption, angles: Angles, dimension: int) -> None:
        """It lies in the first `dimension` coordinates."""
        self._disruption, self._dimension = disruption, dimension
        self._voice = disruption.voice_among(angles) if isinstance(disruption, Attack) else None

    def published(self, round_number: int, honest: Floats, watched: Floats) -> Floats:
        """`honest` is what the rule gave. `watched` has the same stages for each robot watched."""
        disruption, dimension = self._disruption, self._dimension
        if not disruption.acts_in(round_number):
            return honest
        if isinstance(disruption, Signal):
            lies = disruption.published(np.array([round_number])).reshape(-1, dimension)
        elif self._voice and len(watched):
            (lies,) = answers(self._voice, round_number, watched[np.newaxis, ..., :dimension])
        else:
            return honest
        return with_lies(honest, lies)


def answers(voice: Voice, round_number: int, watched: Floats) -> Floats:
    """To (fleets, robots, stages, coordinates) values. NaN for a stage that no robot has."""
    fleets, robots, stages, dimension = watched.shape
    values = np.ascontiguousarray(watched.swapaxes(1, 2)).reshape(-1, robots, dimension)
    if not (gaps := np.isnan(values)).any():
        return voice(round_number, values).reshape(fleets, stages, dimension)
    # A voice takes no gaps, so the first robot that has a value stands in for the rest.
    firsts = values[np.arange(len(values)), gaps[..., 0].argmin(axis=1)]
    lies = voice(round_number, np.where(gaps, np.nan_to_num(firsts)[:, np.newaxis], values))
    return np.where(np.isnan(firsts), np.nan, lies).reshape(fleets, stages, dimension)


def with_lies(honest: Floats, lies: Floats) -> Floats:
    """A NaN is no lie. Lies have only x and y of a convoy's posture, whose rest is honest, or 0."""
    dimension = lies.shape[-1]
    told = np.where(np.isnan(lies), honest[..., :dimension], lies)
    if dimension == honest.shape[-1]:
        return told
    rest = np.where(np.isnan(told[..., :1]), np.nan, np.nan_to_num(honest[..., dimension:]))
    return np.concatenate([told, rest], axis=-1)
