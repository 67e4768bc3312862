"""Whether a bag is of a fleet that tracks or has leaders, going by its topics of stages."""

import posixpath
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from oddic_ros.analysis.bags.harvest import Harvest, StateLog
from oddic_ros.arrays import Floats, Mask
from oddic_ros.consensus.stages import Stages
from oddic_ros.settings import MAX_MAGNITUDE


class Staged(NamedTuple):
    log: StateLog
    layout: Stages

    @property
    def is_led(self) -> bool:
        return self.log.trailer > 0

    @property
    def dimension(self) -> int:
        """That of the robot's state."""
        return 2 if self.is_led else self.layout.dimension


def stage_logs(found: Harvest) -> dict[str, Staged]:
    """By each robot's namespace. A topic that only has the name is left out."""
    return {
        posixpath.dirname(posixpath.join("/", topic)): Staged(log, layout)
        for topic, log in found.stages.items()
        if (layout := _layout_of(log))
    }


def usual_layout(staged: Mapping[str, Staged], homes: Iterable[str]) -> Stages | None:
    layouts = Counter(staged[home].layout for home in homes if home in staged)
    return layouts.most_common(1)[0][0] if layouts else None


def are_sound(packed: Floats, layout: Stages) -> Mask:
    stages = layout.unpack(packed)
    is_sound = (np.abs(stages) <= MAX_MAGNITUDE).all(axis=2) | np.isnan(stages).all(axis=2)
    return np.asarray(np.all(is_sound, axis=1) & (packed[:, 0] == layout.lag))


def _layout_of(log: StateLog) -> Stages | None:
    if (length := max(log.by_length, key=log.count, default=0)) < 4:
        return None
    lags = log.rows(length)[:, 1]
    lag = np.sort(lags)[len(lags) // 2]
    if not (lag >= 1 and lag.is_integer() and 2 * (lags == lag).sum() > len(lags)):
        return None
    dimension, rest = divmod(length - 2, int(lag) + 1)
    return (
        None if rest or (log.trailer and dimension not in (2, 4)) else Stages(int(lag), dimension)
    )
