"""What a fleet's messages hold after their round: one value, or stages, and in a convoy a plan."""

from collections.abc import Sequence
from typing import NamedTuple

from oddic_ros.arrays import Floats
from oddic_ros.consensus.stages import Stages
from oddic_ros.protocol.convoy.plan import PLAN_WIDTH
from oddic_ros.protocol.messages import Fault, State, parse_stages, parse_state
from oddic_ros.protocol.wire import CONVOY


class MessageFormat(NamedTuple):
    """A record keeps each message as a row, without its round or plan."""

    # That of the value that users get.
    dimension: int
    # Where the robots hear each other.
    topic: str = "state"
    stages: Stages | None = None

    @property
    def width(self) -> int:
        return self.stages.width if self.stages else self.dimension

    def parse(self, data: Sequence[float]) -> State | Fault:
        data = data[:-PLAN_WIDTH] if self.topic == CONVOY else data
        return parse_stages(data, self.stages) if self.stages else parse_state(data, self.width)

    def pack(self, stages: Floats) -> Floats:
        """A lone value is one stage."""
        return self.stages.pack(stages) if self.stages else stages[..., 0, :]

    def unpack(self, rows: Floats) -> Floats:
        return self.stages.unpack(rows) if self.stages else rows[..., None, :]

    def values(self, rows: Floats) -> Floats:
        return self.unpack(rows)[..., -1, : self.dimension]
