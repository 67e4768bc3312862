"""From a file, a shipped scenario's name or Python data to a validated scenario."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from oddic_ros.consensus.rule import Rule
from oddic_ros.errors import BadInputError, suggestion
from oddic_ros.graphs.graph import Graph
from oddic_ros.protocol.timing import Timing
from oddic_ros.scenario import tree
from oddic_ros.scenario.attachment import Attach, Attachment
from oddic_ros.scenario.entry import Entry, FormError
from oddic_ros.scenario.model import FORMAT_VERSION, RunOptions, Scenario
from oddic_ros.scenario.robot_names import with_robot_names
from oddic_ros.scenario.sections.algorithm import read_rule
from oddic_ros.scenario.sections.angles import read_angles
from oddic_ros.scenario.sections.changes import fixed_part, follows_poses, read_changes
from oddic_ros.scenario.sections.disruptor_forms import holding_still, standard_disruptors
from oddic_ros.scenario.sections.disruptors import check_stages, read_disruptors
from oddic_ros.scenario.sections.initial import read_initial
from oddic_ros.scenario.sections.leaders import first_waypoint, read_leaders
from oddic_ros.scenario.sections.motion import read_motion
from oddic_ros.scenario.sections.network import read_network
from oddic_ros.scenario.sections.robots import read_robots
from oddic_ros.scenario.sections.topology import read_drawn_topology, read_topology
from oddic_ros.scenario.sections.tracking import Tracked, names_readings, read_tracking
from oddic_ros.scenario.standard_form import standard_form
from oddic_ros.scenario.synonyms import standard_key
from oddic_ros.settings import Vector, describe
from oddic_ros.tabular.account import Account
from oddic_ros.text import canonical, read_text

_SECTIONS = (
    "version",
    "name",
    "description",
    "algorithm",
    "robots",
    "topology",
    "initial",
    "angles",
    "tracking",
    "motion",
    "leaders",
    "disruptors",
    "network",
)
_TOP_LEVEL = (*_SECTIONS, *describe(Timing), *describe(RunOptions))
_REQUIRED = {
    "robots": "robots: 5",
    "topology": "topology: complete",
    "initial": "initial: random",
}


@dataclass(frozen=True)
class Source:
    """A scenario as it was written. Once it has been read, it needs no file any more."""

    name: str
    document: Entry
    folder: Path
    attachments: dict[str, Attachment] = field(default_factory=dict)
    keeps_lies: bool = True

    def overridden(self, overrides: Mapping[str, Any]) -> "Source":
        """`overrides` maps dotted keys, such as `algorithm.name`, to YAML text, data or entries."""
        with _giving_examples():
            document = standard_form(self.document)
            for key, value in overrides.items():
                entry = tree.override(value, "an override", key)
                document = standard_form(tree.with_override(document, standard_key(key), entry))
        return replace(self, document=document)

    def scenario(self, overrides: Mapping[str, Any]) -> Scenario:
        with _giving_examples():
            document = self.overridden(overrides).document
            return _read(document, self.name, self._attach, keeps_lies=self.keeps_lies)

    def rule(self, name: str, like: Scenario, max_faults: Entry | int | None = None) -> Rule:
        """The rule that `--algorithm` would choose, without reading the rest."""
        faults = {} if max_faults is None else {"algorithm.max_faults": max_faults}
        changed = self.overridden({"algorithm.name": Entry(name, self.name), **faults})
        with _giving_examples():
            return read_rule(changed.document.section("algorithm"), (like.stages or like).dimension)

    def without_behaviour(self) -> "Source":
        """The same fleet, with a built-in rule and built-in liars, so that it needs no plug-in."""
        # The leaders' defaults depend on this one key.
        faults = self.document.section("algorithm").spelt_out("name").section("max_faults")
        rule = Entry({"max_faults": faults}, self.name)
        return replace(self.overridden({"algorithm": rule}), keeps_lies=False)

    def _attach(self, name: str) -> Attachment:
        """The only way by which a scenario reaches another file, or a bag."""
        if name not in self.attachments:
            path = self.folder / Path(name).expanduser()
            # An override of a shipped scenario means a file of the user's.
            is_elsewhere = self.folder == config_folder() and not path.exists()
            self.attachments[name] = Attachment(Path(name).expanduser() if is_elsewhere else path)
        return self.attachments[name]


@contextmanager
def _giving_examples() -> Iterator[None]:
    try:
        yield
    except FormError as error:
        # Only a mistake needs the schema.
        from oddic_ros.scenario.schema.hints import with_an_example

        raise BadInputError(with_an_example(error)) from None


def open_source(source: str | Path | Mapping[str, Any]) -> Source:
    if isinstance(source, Mapping):
        return Source("scenario", tree.from_data(source, "scenario"), Path())
    path = find_scenario(source)
    try:
        document = tree.parse(read_text(path), str(path))
        with _giving_examples():
            document.named()
    except BadInputError as error:
        if not is_graph_file(path):
            raise
        raise BadInputError(
            f"{path}: is not a scenario. If it is a graph, `oddic check` takes it as it is, and a "
            f"scenario takes it as `topology: {{file: {path.name}}}`"
        ) from error
    return Source(path.stem, document, path.parent)


def load_scenario(
    source: str | Path | Mapping[str, Any], overrides: Mapping[str, Any] | None = None
) -> Scenario:
    """Read a scenario, or raise BadInputError."""
    return open_source(source).scenario(overrides or {})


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


def is_graph_file(path: Path) -> bool:
    """A scenario may have any name, so it is told by its topology."""
    if path.suffix.lower() in (".yaml", ".yml") or not path.is_file():
        return False
    try:
        text = read_text(path).lower()
    except BadInputError:
        return True
    return "topology" not in text or not re.search(r"""(?m)^[^#%\n]*topology["']?\s*:""", text)


def config_folder() -> Path:
    """Where the shipped scenarios are, in a checkout, a colcon workspace or a pip installation."""
    package = Path(__file__).resolve().parents[1]
    if (package.parent / "package.xml").is_file():
        return package.parent / "config"
    installed = (parent / "share" / "oddic_ros" / "config" for parent in package.parents)
    return next((folder for folder in installed if folder.is_dir()), package)


def _check_measured(given: Mapping[str, Entry], options: RunOptions) -> None:
    if options.wait_for_proposal:
        given["wait_for_proposal"].fail("measured poses already give the initial values; remove it")
    topology = given["topology"].spelt_out("type").keywords()
    is_radio = "type" in topology and canonical(topology["type"].text()) == "radio"
    if is_radio and "positions" not in topology and not follows_poses(given["topology"]):
        given["topology"].fail(
            "measured poses are not known in advance; give radio its positions, or `follow: true`"
        )


def _check_led(given: Mapping[str, Entry], options: RunOptions) -> None:
    for key in given.keys() & {"tracking", "angles"}:
        given[key].fail("a fleet with leaders follows their route in x and y; remove this")
    if options.stop_when_agreed:
        given["stop_when_agreed"].fail("a fleet with leaders agrees all the way; remove it")


def _read(document: Entry, name: str, attach: Attach, *, keeps_lies: bool) -> Scenario:
    # The version goes first: a later format's keys should not be reported as misspelt.
    version = document.keywords().get("version")
    if version is not None and version.integer() != FORMAT_VERSION:
        version.fail(f"this release reads version {FORMAT_VERSION}; use that, or upgrade oddic_ros")
    for key in document.keywords().keys() & {"plugin", "plugins"}:
        document.section(key).fail("a scenario never runs a file; pass --plugin or plugins:=")
    document.keywords(_TOP_LEVEL)
    document = with_robot_names(document)
    given = document.keywords()
    is_drawn = "file" in document.section("topology").spelt_out("type").keywords()
    is_implied = {
        "robots": is_drawn,
        "initial": given.keys() & {"motion", "leaders"}
        or names_readings(document.section("tracking")),
    }
    if missing := [key for key in _REQUIRED if key not in given and not is_implied.get(key)]:
        lacks = (f"{key} is missing; add it, as in `{_REQUIRED[key]}`" for key in missing)
        document.fail(". Also, ".join(lacks))

    options = document.settings(RunOptions, beside=_TOP_LEVEL)
    if "leaders" in given:
        _check_led(given, options)
    named = read_robots(given["robots"]) if "robots" in given else ()
    graph: Graph = {}
    account = Account()
    if is_drawn:
        graph, account = read_drawn_topology(fixed_part(given["topology"]), named, attach)
    robots = named or tuple(graph)
    liars = standard_disruptors(document.section("disruptors"), robots)
    liars = liars if keeps_lies else holding_still(liars)
    timing = document.settings(Timing, beside=_TOP_LEVEL)
    motion, tracked = None, Tracked(None, {})
    initial: Mapping[str, Vector] = {}
    if "motion" not in given:
        if "initial" in given:
            initial = read_initial(given["initial"], robots, options.seed)
        elif "leaders" in given:
            initial = dict.fromkeys(robots, first_waypoint(given["leaders"]))
        if "tracking" in given:
            if options.stop_when_agreed:
                given["stop_when_agreed"].fail("a fleet that tracks is never done; remove it")
            tracked = read_tracking(
                given["tracking"], robots, initial, timing, options.seed, attach
            )
            initial = tracked.initial
            if tracked.awaits_sensors:
                options = replace(options, wait_for_proposal=True)
    elif "tracking" in given:
        given["tracking"].fail("robots that move agree on one point; keep tracking or motion")
    elif "initial" in given:
        given["initial"].fail(
            "robots that move start from their poses; keep initial or motion. To place them, "
            "write `motion: {poses: [[0, 0], [1, 0], ...]}`"
        )
    else:
        slotless = liars.content if isinstance(liars.content, dict) else ()
        motion = read_motion(given["motion"], robots, timing, options.seed, slotless)
        initial = motion.initial_values()
        if motion.is_measured:
            _check_measured(given, options)
    points = {name: pose.point for name, pose in motion.poses.items()} if motion else None

    def read_graph(entry: Entry, seed: int) -> Graph:
        if "file" in entry.spelt_out("type").keywords():
            return graph or read_drawn_topology(entry, robots, attach)[0]
        return read_topology(entry, robots, seed, points)

    if follows_poses(given["topology"]) and not motion:
        given["topology"].section("follow").fail("these robots have no poses; add a motion section")
    graph, changes = read_changes(given["topology"], robots, options.seed, read_graph)
    dimension = len(initial[robots[0]])
    angles = read_angles(document.section("angles"), dimension)
    if angles and motion:
        given["angles"].fail("robots that move agree on x and y, which do not wrap; remove it")
    rule = read_rule(document.section("algorithm"), dimension)
    disruptors, pose_lies = (
        read_disruptors(liars, initial, graph, options.seed, angles, has_bodies=bool(motion))
        if "disruptors" in given
        else ({}, {})
    )
    scenario = Scenario(
        name=name,
        options=options,
        timing=timing,
        rule=rule,
        robots=robots,
        in_neighbours=graph,
        initial=initial,
        disruptors=disruptors,
        pose_lies=pose_lies,
        angles=angles,
        tracking=tracked.tracking,
        sensing=tracked.sensing,
        awaits_sensors=tracked.awaits_sensors,
        motion=motion,
        network=read_network(given["network"], robots) if "network" in given else None,
        changes=changes,
        graph_file=account,
        log_file=tracked.account,
    )
    if "leaders" in given:
        scenario = replace(scenario, leaders=read_leaders(given["leaders"], scenario))
    check_stages(document.section("disruptors"), scenario.disruptors, scenario.stages)
    return scenario
