"""From a file, a shipped scenario's name or Python data to a validated scenario."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from oddic_ros.consensus.rules import Rule
from oddic_ros.errors import BadInputError, suggestion
from oddic_ros.protocol.timing import Timing
from oddic_ros.scenario import tree
from oddic_ros.scenario.disruptors import read_disruptors
from oddic_ros.scenario.entry import Entry
from oddic_ros.scenario.initial import read_initial
from oddic_ros.scenario.model import FORMAT_VERSION, RunOptions, Scenario
from oddic_ros.scenario.motion import read_motion
from oddic_ros.scenario.names import read_robots
from oddic_ros.scenario.network import read_network
from oddic_ros.scenario.text import read_text
from oddic_ros.scenario.topology import read_topology
from oddic_ros.settings import describe

_SECTIONS = (
    "version",
    "algorithm",
    "robots",
    "topology",
    "initial",
    "motion",
    "disruptors",
    "network",
)
_TOP_LEVEL = (*_SECTIONS, *describe(Timing), *describe(RunOptions))
_EXAMPLES = {
    "robots": "robots: 7",
    "topology": "topology: {type: complete}",
    "initial": "initial: {type: normal, mean: 8, std: 3.5}",
}


def load_scenario(
    source: str | Path | Mapping[str, Any], overrides: Mapping[str, Any] | None = None
) -> Scenario:
    """Read a scenario, or raise BadInputError.

    `overrides` maps dotted keys, such as `algorithm.name`, to YAML text or to Python data.
    """
    if isinstance(source, Mapping):
        name, document = "scenario", tree.from_data(source, "scenario")
    else:
        path = find_scenario(source)
        name, document = path.stem, tree.parse(read_text(path), str(path))
    for key, value in (overrides or {}).items():
        origin = f"{document.origin} (overridden)"
        read = tree.parse if isinstance(value, str) else tree.from_data
        document = tree.with_override(document, key, read(value, origin, key))
    return _read(document, name)


def find_scenario(source: str | Path) -> Path:
    path = Path(source).expanduser()
    shipped = {each.stem: each for each in sorted(config_folder().glob("*.yaml"))}
    name = str(source).removesuffix(".yaml")
    # A results folder may well have been named after the scenario.
    if name in shipped and (path.is_dir() or not path.exists()):
        return shipped[name]
    if not path.exists():
        raise BadInputError(
            f"{source}: no such file, and no shipped scenario of that name; "
            f"{suggestion(name, shipped)}"
        )
    return path


def config_folder() -> Path:
    """Where the shipped scenarios are, in a checkout, a colcon workspace or a pip installation."""
    package = Path(__file__).resolve().parents[1]
    if (package.parent / "package.xml").is_file():
        return package.parent / "config"
    installed = (parent / "share" / "oddic_ros" / "config" for parent in package.parents)
    return next((folder for folder in installed if folder.is_dir()), package)


def _read(document: Entry, name: str) -> Scenario:
    # The version goes first: a later format's keys should not be reported as misspelt.
    version = document.keywords().get("version")
    if version is not None and version.integer() != FORMAT_VERSION:
        version.fail(f"this release reads version {FORMAT_VERSION}; use that, or upgrade oddic_ros")
    given = document.keywords(_TOP_LEVEL)
    for key, example in _EXAMPLES.items():
        if key not in given and not (key == "initial" and "motion" in given):
            document.fail(f"{key} is missing; add it, as in `{example}`")

    options = document.settings(RunOptions, beside=_TOP_LEVEL)
    robots = read_robots(given["robots"])
    rule = given["algorithm"].spelt_out("name").settings(Rule) if "algorithm" in given else Rule()
    timing = document.settings(Timing, beside=_TOP_LEVEL)
    motion = None
    if "motion" not in given:
        initial = read_initial(given["initial"], robots, options.seed)
    elif "initial" in given:
        given["initial"].fail("robots that move start from their poses; keep initial or motion")
    else:
        liars = document.section("disruptors").content
        slotless = liars if isinstance(liars, dict) else ()
        motion = read_motion(given["motion"], robots, timing, options.seed, slotless)
        initial = motion.initial_values()
    return Scenario(
        name=name,
        options=options,
        timing=timing,
        rule=rule,
        robots=robots,
        in_neighbours=read_topology(given["topology"], robots, options.seed),
        initial=initial,
        disruptors=(
            read_disruptors(given["disruptors"], initial, options.seed)
            if "disruptors" in given
            else {}
        ),
        motion=motion,
        network=read_network(given["network"], robots) if "network" in given else None,
    )
