"""Gives Fast DDS 3 the profile beside this file, unless the user has named one."""

import os
from pathlib import Path

_PROFILE = Path(__file__).with_name("fast_dds.xml")
# Only Fast DDS 3 reads this. A DEFAULT_FASTDDS_PROFILES.xml is read afterwards, and outranks it.
_VARIABLE = "FASTDDS_DEFAULT_PROFILES_FILE"
_OLDER_VARIABLE = "FASTRTPS_DEFAULT_PROFILES_FILE"


def offer_profile() -> None:
    if not any(map(os.environ.get, (_VARIABLE, _OLDER_VARIABLE))):
        os.environ[_VARIABLE] = str(_PROFILE)
