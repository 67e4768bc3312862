"""Whether a bag is of a fleet that tracks or has leaders, going by its topics of stages."""

import posixpath
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from oddic_ros.analysis.bags.harvest import Harvest, StateLog
from oddic_ros.arrays import Floats, Mask
from oddic_ros.consensus.stages import Stages
from oddic_ros.protocol.message_format import MessageFormat
from oddic_ros.protocol.wire import CONVOY
from oddic_ros.settings import MAX_MAGNITUDE


class Staged(NamedTuple):
    log: StateLog
    messages: MessageFormat


def stage_logs(found: Harvest) -> dict[str, Staged]:
    """By each robot's namespace. A topic that only has the name is left out."""
    logs = {}
    for path, log in found.stages.items():
        home, topic = posixpath.split(posixpath.join("/", path))
        if layout := _layout_of(log):
            dimension = 2 if topic == CONVOY else layout.dimension
            logs[home] = Staged(log, MessageFormat(dimension, topic, layout))
    return logs


def usual_format(staged: Mapping[str, Staged], homes: Iterable[str]) -> MessageFormat | None:
    formats = Counter(staged[home].messages for home in homes if home in staged)
    return formats.most_common(1)[0][0] if formats else None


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
