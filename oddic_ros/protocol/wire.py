"""The bytes of a Float64MultiArray in its usual form: little-endian CDR with an empty layout.

Building a message object costs more than all the rest of a round. So robots and the bag reader
handle this form directly, and leave every other form to their library.
"""

import struct
from collections.abc import Sequence

STATE_TYPE = "std_msgs/msg/Float64MultiArray"
# The topic on which robots that track hear each other, in place of `state`.
STAGES = "stages"
# And those that follow leaders.
CONVOY = "convoy"
# Where a robot that tracks hears its sensor, unless `tracking.topic` says otherwise.
READING = "reading"
# A robot takes a value from its user's own nodes here.
PROPOSAL = "proposal"
# The expanded scenario of a run, latched.
SCENARIO, SCENARIO_TYPE = "scenario", "std_msgs/msg/String"
_LITTLE_ENDIAN = b"\x00\x01"
# The encoding, two bytes of options, the count of dimensions, data_offset and the count of data.
_HEADER = struct.Struct("<2s2xI4xI")
_DATA_START = 20


def plain_data(raw: bytes) -> Sequence[float] | None:
    """The message's `data`, or None if it is in another form or cut short."""
    if len(raw) < _DATA_START:
        return None
    encoding, dimensions, count = _HEADER.unpack_from(raw)
    if encoding != _LITTLE_ENDIAN or dimensions or len(raw) < _DATA_START + 8 * count:
        return None
    return struct.unpack_from(f"<{count}d", raw, _DATA_START)


def plain_message(data: Sequence[float]) -> bytes:
    return struct.pack(f"{_HEADER.format}4x{len(data)}d", _LITTLE_ENDIAN, 0, len(data), *data)
