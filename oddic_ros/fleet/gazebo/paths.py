"""Where Gazebo looks for the models and plug-ins that ROS packages export to it."""

import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from xml.etree import ElementTree


def search_paths(prefixes: Mapping[str, str]) -> dict[str, str]:
    """The variables that ros_gz_sim's own launch file sets, given each package's prefix."""
    exports = [each for name, prefix in prefixes.items() for each in _exports(name, prefix)]

    def exported(*keys: str) -> list[str]:
        return [each[key] for key in keys for each in exports if key in each]

    more = {
        "RESOURCE_PATH": exported("gazebo_model_path", "gazebo_media_path"),
        "SYSTEM_PLUGIN_PATH": [os.environ.get("LD_LIBRARY_PATH", ""), *exported("plugin_path")],
    }
    variables = {
        name: os.pathsep.join(filter(None, [os.environ.get(name, ""), *folders]))
        for kind, folders in more.items()
        for name in (f"GZ_SIM_{kind}", f"IGN_GAZEBO_{kind}")
    }
    return {name: text for name, text in variables.items() if text}


def _exports(package: str, prefix: str) -> Iterator[dict[str, str]]:
    share = Path(prefix, "share", package)
    # Somebody else's broken package is no reason not to start.
    with suppress(OSError, ElementTree.ParseError):
        for export in ElementTree.parse(share / "package.xml").iterfind("export/gazebo_ros"):
            yield {key: text.replace("${prefix}", str(share)) for key, text in export.items()}
