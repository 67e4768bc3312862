"""The JSON Schema of a scenario file. Only the keys that are not settings are described here."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from oddic_ros.consensus.registry import LIARS, RULES
from oddic_ros.consensus.stages import Tracking
from oddic_ros.graphs.files.reading import GraphFile
from oddic_ros.graphs.generators import GENERATORS
from oddic_ros.motion.bases import BASES
from oddic_ros.motion.obstacles import Obstacle
from oddic_ros.motion.pose_lies import POSE_LIES, PoseLie
from oddic_ros.motion.settings import Driving
from oddic_ros.motion.sources import Topics
from oddic_ros.protocol.timing import Timing
from oddic_ros.scenario.leaders import Order
from oddic_ros.scenario.logs.signal import BagKeys
from oddic_ros.scenario.model import FORMAT_VERSION, RunOptions
from oddic_ros.scenario.schema.parts import (
    COUNT,
    FLAG,
    NOTHING,
    NUMBER,
    TEXT,
    Schema,
    by_name,
    either,
    key,
    list_of,
    mapping,
    one_or_more,
    typed,
    vector,
    words,
)
from oddic_ros.scenario.sections.changes import WrittenChanges
from oddic_ros.scenario.sections.initial import DRAWS
from oddic_ros.scenario.sections.leaders import WrittenLeaders
from oddic_ros.scenario.sections.network import Network
from oddic_ros.scenario.sections.shapes import SHAPES
from oddic_ros.scenario.sections.simulated import Rehearsal
from oddic_ros.scenario.sections.tracking import EverySensor
from oddic_ros.scenario.sensors import Errors
from oddic_ros.scenario.signals import SIGNALS, Table
from oddic_ros.scenario.synonyms import STANDARD_KEY

_NAME: Schema = {"type": ["string", "integer"]}
_NAMES = one_or_more(_NAME)
_ROWS = list_of({"type": ["array", "object", "string", "number"]})
_PATH: Schema = {**TEXT, "pattern": "[./]"}
_OFF = either(FLAG, {**TEXT, "pattern": "^none$"})


def scenario_schema() -> Schema:
    """With the rules and liars that are registered now."""
    top = mapping(
        Timing,
        RunOptions,
        version=key("version", "The format of this file.", {"const": FORMAT_VERSION}),
        name=key("name", "For people to read. It is not used.", _NAME),
        description=key("description", "For people to read. It is not used.", TEXT),
        robots=_robots(),
        algorithm=_algorithm(),
        topology=_topology(),
        initial=_initial(),
        disruptors=_disruptors(),
        angles=key("angles", "The coordinates that wrap, counting from 0.", one_or_more(COUNT)),
        tracking=_tracking(),
        motion=_motion(),
        leaders=_leaders(),
        network=key("network", "Loss, delay and crashes, for a simulation.", mapping(Network)),
    )
    _accept_synonyms(top)
    dialect = "http://json-schema.org/draft-07/schema#"
    return {"$schema": dialect, **top}


def forms_of(schema: Schema) -> Iterator[Schema]:
    """The mappings that a key may hold, by themselves or in a list."""
    if schema.get("type") == "object":
        yield schema
    for inner in (*schema.get("anyOf", ()), *([schema["items"]] if "items" in schema else ())):
        yield from forms_of(inner)


def _accept_synonyms(top: Schema) -> None:
    """As patterns, so that an editor does not offer them."""
    for other, standard in STANDARD_KEY.items():
        section, _, name = other.rpartition(".")
        meaning = {"description": f"Another way to write {standard}."}
        for form in forms_of(top["properties"][section]) if section else [top]:
            if "properties" in form:
                form.setdefault("patternProperties", {})[f"^{re.escape(name)}$"] = meaning


def _kinds(kinds: Mapping[str, type], *shared: type, **more: Schema) -> dict[str, Schema]:
    return {name: mapping(kind, *shared, **more) for name, kind in kinds.items()}


def _by_kind(kinds: Iterable[str]) -> Schema:
    """As in `{ring: {reach: 2}}`."""
    pattern = {f"^({'|'.join(kinds)})$": {"type": "object"}}
    return {"type": "object", "patternProperties": pattern, "additionalProperties": False}


def _robots() -> Schema:
    own = mapping(
        name=key("robot", "Its name, which is its ROS namespace.", _NAME),
        initial=key("value", "Its initial value.", vector()),
        in_neighbours=key("heard", "The robots that it hears.", _NAMES),
        pose=key("pose", "The x, y and yaw at which it starts.", vector()),
        offset=key("offset", "The x and y of its slot in the formation.", vector()),
    )
    own["patternProperties"] = {"^(value|neighbou?rs)$": {}}
    about = "Their names, which are ROS namespaces. A count gives r1, r2 and so on."
    forms = {**COUNT, "minimum": 1}, list_of(either(_NAME, own)), by_name(either(own, NOTHING))
    counted = {"type": "object", "required": ["count"], "maxProperties": 1}
    return key("robots", about, *forms, counted, {**TEXT, "pattern": ","})


def _algorithm() -> Schema:
    rules = RULES.so_far()
    name = key("algorithm.name", "The rule.", words(rules), TEXT)
    known = mapping(*(kind.signature.settings for kind in rules.values()), name=name)
    known["patternProperties"] = {"^[fF]$": COUNT}
    # The settings of a plug-in that is not loaded cannot be known.
    of_a_plugin = {"properties": {"name": {"not": words(rules)}}, "required": ["name"]}
    about = "The rule by which each robot gets its next value."
    return key("algorithm", about, words(rules), TEXT, known, of_a_plugin, _by_kind(rules))


def _graph(**changes: Schema) -> Schema:
    heard = by_name(key("heard", "The robots that it hears.", _NAMES))
    drawn = mapping(
        GraphFile,
        file=key("file", "A graph file, from the scenario's folder.", TEXT, _ROWS),
        edges=key("edges", "Pairs of robots, in which the second hears the first.", _ROWS),
        matrix=key("matrix", "A row and a column for each robot. 0 means no link.", _ROWS),
        directed=key("directed", "If false, every link goes both ways.", FLAG),
        **changes,
    )
    drawn["patternProperties"] = {"^type$": {"enum": ["custom", "explicit"]}}
    listed = mapping(
        in_neighbours=key("in_neighbours", "For each robot, the robots that it hears.", heard),
        type=key("type", "It may be left out.", {**TEXT, "pattern": "^(explicit|schedule)$"}),
        **changes,
    )
    del listed["properties"]["type"]["examples"]
    generated = typed(_kinds(GENERATORS, **changes), "The kind of graph.")
    return either(
        generated, listed, drawn, _PATH, _ROWS, by_name(list_of(_NAME)), _by_kind(GENERATORS)
    )


def _topology() -> Schema:
    schedule = key("schedule", "Graphs that take turns.", list_of(_graph()))
    changes = mapping(WrittenChanges, schedule=schedule)["properties"]
    return key("topology", "The graph: who hears whom.", _graph(**changes))


def _initial() -> Schema:
    values = either(list_of(vector()), by_name(key("value", "Its initial value.", vector())))
    listed = mapping(values=key("initial.values", "One for each robot.", values, NUMBER))
    ends = key("initial.range", "The lower and the upper end.", list_of(NUMBER))
    kinds = _kinds(DRAWS)
    kinds["uniform"]["properties"]["range"] = ends
    drawn = typed(kinds, "How the values are drawn.")
    for form in forms_of(drawn):
        del form["required"]
    about = "Each robot's value in round 0: a list in order, by name, or drawn at random."
    others = _by_kind(DRAWS), list_of(by_name(vector())), {**TEXT, "pattern": ","}
    return key("initial", about, drawn, listed, values, NUMBER, *others)


def _disruptors() -> Schema:
    of_pose = key("liar.pose", "A lie about its pose too.", words(POSE_LIES), mapping(PoseLie))
    kinds = _kinds(LIARS.so_far(), pose=of_pose) | {name: mapping(PoseLie) for name in POSE_LIES}
    for form in kinds.values():
        # In a list, an entry may name its robot, or say how many there are like it.
        form["patternProperties"] = {"^(name|robot|count)$": _NAME}
    of_a_plugin = {"properties": {"type": {"not": words(kinds)}}, "required": ["type"]}
    untyped = {"type": "object", "propertyNames": {"enum": ["value", "name", "robot", "count"]}}
    behaviour = either(typed(kinds, "How it lies."), of_a_plugin | {"type": "object"}, untyped)
    liar = key("liar", "How it lies, or the value that it holds.", behaviour, TEXT, vector(), FLAG)
    about = (
        "The liars: by name, as a list of behaviours for robots that the seed picks, or a count."
    )
    alike = {"type": "object", "required": ["robots"]}
    lists = list_of(either(liar, by_name(liar))), alike
    return key("disruptors", about, COUNT, by_name(liar), *lists, TEXT, {"const": False})


def _tracking() -> Schema:
    kinds = _kinds({name: kind for name, kind in SIGNALS.items() if kind is not Table})
    rows = key("rows", "Each is a round, and then the value from that round on.", _ROWS)
    generated = typed({**kinds, Table.kind: mapping(rows=rows)}, "The shape of the signal.")
    columns = either(list_of(either(_NAME, list_of(_NAME))), _NAME, by_name(_NAMES))
    log = mapping(
        file=key("file", "A log of readings, from the scenario's folder.", TEXT, _ROWS),
        time=key("signal.time", "The column of times.", columns),
        robot=key("signal.robot", "The column that names each row's robot.", _NAMES),
        columns=key("signal.columns", "The columns of readings.", columns),
    )
    bag = mapping(BagKeys, bag=key("bag", "A bag of readings.", TEXT))
    bag["patternProperties"] = {"^file$": TEXT}
    own = mapping(Errors, signal=key("signal", "What this sensor alone measures.", generated))
    sensors = by_name(key("sensor", "This robot's sensor.", own))
    section = mapping(
        Tracking,
        EverySensor,
        signal=key("signal", "What the sensors measure.", generated, log, bag, _PATH, _ROWS),
        sensors=key("sensors", "The robots whose sensors differ from the rest.", sensors),
    )
    return key("tracking", "The robots follow readings that keep changing.", section, COUNT, _OFF)


def _points(example: str, about: str) -> Schema:
    shapes = typed(_kinds(SHAPES), "The shape.")
    by_its_other_key = {"type": "object", "required": ["shape"]}
    each = key(example, about, vector())
    return either(shapes, by_name(each), list_of(each), by_its_other_key)


def _motion() -> Schema:
    starts = _points("pose", "The x, y and yaw at which it starts.")
    about = "Where the robots start. Without it, a simulator scatters them."
    poses = key("poses", about, words(["measured"]), starts)
    topics = mapping(Topics)
    topics["properties"]["scan"]["anyOf"].append(FLAG)
    own_topics = by_name(key("topics.own", "This robot's topics.", topics))
    simulated = mapping(Rehearsal, poses=key("poses", "Where a simulator puts them.", starts))
    some_robots, obstacles = either(FLAG, _NAMES), list_of(mapping(Obstacle))
    section = mapping(
        Driving,
        poses=poses,
        offsets=key("offsets", "The formation. Without it, the robots gather.", _slots()),
        base=key("base", "Defaults for the speeds, the track and the separation.", words(BASES)),
        topics=key("topics", "For each robot whose topics are not the usual ones.", own_topics),
        own_controller=key("own_controller", "Robots that get a slot but no cmd_vel.", some_robots),
        heights=key("heights", "The z of each slot, for flying.", NUMBER, by_name(NUMBER)),
        scan=topics["properties"]["scan"],
        scan_pose=topics["properties"]["scan_pose"],
        below_scan=key("below_scan", "Robots that the others' lidars cannot see.", some_robots),
        obstacles=key("obstacles", "Those that the robots are told of.", obstacles),
        simulated=key("simulated", "Flaws and faults, for the simulators.", simulated),
    )
    about = "The robots drive into a formation about the point that they agree on."
    return key("motion", about, section, words(SHAPES), _OFF)


def _slots() -> Schema:
    return _points("offset", "The x and y of its slot.")


def _leaders() -> Schema:
    shapes = by_name(key("offsets", "The offsets of this shape.", _slots()))
    more: dict[str, Any] = {
        "shapes": key("shapes", "More formations, by name.", shapes),
        "orders": key("orders", "Goals and shapes to rehearse.", list_of(mapping(Order))),
    }
    about = "A few robots know a route, and the formation follows it."
    return key("leaders", about, mapping(WrittenLeaders, **more), _NAMES)
