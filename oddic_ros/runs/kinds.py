"""The one place that asks which kind of run this is."""

from pathlib import Path

from oddic_ros.protocol.wire import CONVOY
from oddic_ros.record.roster import Roster
from oddic_ros.runs.agreeing import Agreeing
from oddic_ros.runs.convoy import Convoy
from oddic_ros.runs.tracking import Tracking


def kind_of(roster: Roster, folder: Path | None = None) -> Agreeing:
    if (stages := roster.messages.stages) is None:
        return Agreeing(roster, folder)
    return (Convoy if roster.messages.topic == CONVOY else Tracking)(roster, stages, folder)
