"""The settings that we offer each middleware, and what we must know of the user's own."""

import os
from contextlib import suppress
from functools import cache
from pathlib import Path

_PROFILE = Path(__file__).with_name("fast_dds.xml")
# Only Fast DDS 3 reads this. A DEFAULT_FASTDDS_PROFILES.xml is read afterwards, and outranks it.
_VARIABLE = "FASTDDS_DEFAULT_PROFILES_FILE"
_OLDER_VARIABLE = "FASTRTPS_DEFAULT_PROFILES_FILE"
_SERVER_VARIABLES = ("ROS_DISCOVERY_SERVER", "ROS2_EASY_MODE", "FASTDDS_ENVIRONMENT_FILE")
# With more, a domain's ports would run into those of the next.
MORE_PROCESSES = "<Discovery><MaxAutoParticipantIndex>119</MaxAutoParticipantIndex></Discovery>"
# A wrong guess gives a topic two types. But a relay or a bridge may open its side of a topic only
# once it has seen ours.
SECONDS_BEFORE_A_GUESS = 5.0


def offer_settings() -> None:
    """The user's own outrank them."""
    if not any(map(os.environ.get, (_VARIABLE, _OLDER_VARIABLE))):
        os.environ[_VARIABLE] = str(_PROFILE)
    os.environ.update(cyclone_on_localhost())


def cyclone_on_localhost() -> dict[str, str]:
    """Kept to one computer, Cyclone DDS has room for only 10 processes, or 33 from Jazzy on."""
    is_local = os.environ.get("ROS_LOCALHOST_ONLY") == "1" or (
        os.environ.get("ROS_AUTOMATIC_DISCOVERY_RANGE") == "LOCALHOST"
        and not os.environ.get("ROS_STATIC_PEERS")
    )
    own = os.environ.get("CYCLONEDDS_URI", "")
    if not is_local or MORE_PROCESSES in own:
        return {}
    return {"CYCLONEDDS_URI": f"{MORE_PROCESSES},{own}"}


@cache
def may_hide_topics() -> bool:
    """A discovery server tells a process only of the topics that it has an endpoint on."""
    profiles = [os.environ.get(name, "") for name in (_VARIABLE, _OLDER_VARIABLE)]
    for path in (*profiles, "DEFAULT_FASTDDS_PROFILES.xml", "DEFAULT_FASTRTPS_PROFILES.xml"):
        with suppress(OSError):
            if b"discoveryProtocol" in Path(path).read_bytes():
                return True
    return any(map(os.environ.get, _SERVER_VARIABLES))
