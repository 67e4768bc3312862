"""Rewrites the natural ways to write a section into the one form that its reader takes.

What is in that form already stays as it is, and so does what cannot be recognised: its reader
then says what to write. Each entry keeps the line and the key at which it was written.
"""

import re
from collections.abc import Callable, Collection
from dataclasses import replace

from oddic_ros.consensus.registry import RULES
from oddic_ros.graphs.files.reading import GraphFile
from oddic_ros.graphs.generators import GENERATORS
from oddic_ros.scenario import tree
from oddic_ros.scenario.entry import TRUTHS, Entry
from oddic_ros.scenario.sections.changes import CHANGE_KEYS
from oddic_ros.scenario.sections.initial import DRAWS
from oddic_ros.scenario.synonyms import KEYS, STANDARD_KEY, standard_choice
from oddic_ros.settings import describe
from oddic_ros.text import canonical

# What a robot's own entry may hold, and where each goes.
OF_A_ROBOT = {
    "initial": "initial.values",
    "value": "initial.values",
    "in_neighbours": "topology.in_neighbours",
    "pose": "motion.poses",
    "offset": "motion.offsets",
}
_COMMAS = re.compile(r"(?!.*\().*(, |\D,|,.*,)")


def _words_of(section: str, *kinds: type) -> set[str]:
    keys = (*KEYS, *STANDARD_KEY)
    own = {key.removeprefix(f"{section}.") for key in keys if key.startswith(f"{section}.")}
    return {"type", *own, *(key for kind in kinds for key in describe(kind))}


_OF_A_TOPOLOGY = {*_words_of("topology", GraphFile, *GENERATORS.values()), *CHANGE_KEYS}
_OF_A_DRAW = {*_words_of("initial", *DRAWS.values()), "range"}


def standard_form(document: Entry) -> Entry:
    """Sections get their names and shapes first, as only then are keys told from robots' names."""
    document = _with_standard_keys(document, lambda other, key: "." not in other + key)
    document = _with_standard_shapes(_without_robots_own_entries(_keyed_by_robot(document)))
    return _with_standard_shapes(_with_standard_keys(document, lambda *_: True))


def _with_standard_keys(document: Entry, is_due: Callable[[str, str], bool]) -> Entry:
    written = {}
    for section, entry in document.keywords().items():
        written[section] = entry
        if isinstance(entry.content, dict) and section != "disruptors":
            written |= {f"{section}.{canonical(key)}": each for key, each in entry.content.items()}
    for other, entry in written.items():
        if (key := STANDARD_KEY.get(other)) and is_due(other, key):
            document = _with_new_key(tree.without(document, other), key, entry)
    return document


def _with_new_key(document: Entry, key: str, entry: Entry) -> Entry:
    if (earlier := tree.find(document, key)) and earlier.content != entry.content:
        entry.fail(f"repeats {earlier.path}; keep one")
    return tree.with_entry(document, key, entry)


def _with_standard_shapes(document: Entry) -> Entry:
    content = dict(document.named())
    for key, entry in content.items():
        if entry.content is not None and (reshape := _SHAPES.get(canonical(key))):
            content[key] = reshape(entry)
    return replace(document, content=content)


def _keyed_by_robot(document: Entry) -> Entry:
    """Robots may have the names of keys, such as `low` and `high`."""
    robots = document.section("robots").content
    for section, key, reshape in (
        ("initial", "values", listed),
        ("topology", "in_neighbours", _two_way),
    ):
        rows = (entry := document.section(section)).content
        if isinstance(robots, list) and isinstance(rows, dict) and len(rows) > 1:
            is_by_robot = rows.keys() == {str(each.content) for each in robots}
            if is_by_robot and not rows.keys() & {"type", "file", key}:
                document = tree.with_entry(document, section, reshape(entry).under(key))
    return document


def _without_robots_own_entries(document: Entry) -> Entry:
    """`robots: {a: {initial: 1}}`, or a list of such entries with a `name` in each."""
    robots = document.section("robots")
    if (count := tree.find(robots, "count")) and len(robots.named()) == 1:
        return tree.with_entry(document, "robots", count)
    if isinstance(robots.content, dict):
        own = [(replace(each, content=name), each) for name, each in robots.content.items()]
    elif isinstance(rows := robots.content, list) and rows and isinstance(rows[0].content, dict):
        own = [(each.section("name"), each) for each in rows]
    else:
        return document
    sections: dict[str, dict[str, Entry]] = {}
    for name, entry in own:
        for key, value in entry.keywords(["name", *OF_A_ROBOT]).items():
            if key != "name":
                sections.setdefault(OF_A_ROBOT[key], {})[name.text()] = value
    names = replace(robots, content=[name for name, _ in own])
    document = _with_standard_shapes(tree.with_entry(document, "robots", names))
    for key, content in sections.items():
        document = _with_new_key(document, key, replace(robots, content=content))
    return document


def listed(entry: Entry) -> Entry:
    """`a, b, c` without its brackets. `1,5` may be one number, so it stays."""
    if not (isinstance(entry.content, str) and _COMMAS.match(entry.content)):
        return entry
    return replace(
        entry, content=[replace(entry, content=each.strip()) for each in entry.content.split(",")]
    )


def merged(entry: Entry) -> Entry:
    """A mapping that was written with a dash before each key."""
    items = entry.content if isinstance(entry.content, list) else []
    if not (items and all(isinstance(x.content, dict) and len(x.content) == 1 for x in items)):
        return entry
    content = {key: each for item in items for key, each in item.named().items()}
    return replace(entry, content=content) if len(content) == len(items) else entry


def _with_its_kind(entry: Entry, kinds: Collection[str], named_by: str = "type") -> Entry:
    """`{ring: {reach: 2}}` for `{type: ring, reach: 2}`."""
    if not (isinstance(entry.content, dict) and len(entry.content) == 1):
        return entry
    ((word, keys),) = entry.content.items()
    if standard_choice(canonical(word), kinds) not in kinds or not isinstance(keys.content, dict):
        return entry
    return replace(entry, content={named_by: replace(keys, content=word), **keys.content})


def _algorithm(entry: Entry) -> Entry:
    """`f` is the literature's word for `max_faults`, but a user's rule may have its own."""
    if isinstance(entry.content, list):
        entry.fail(
            "a run has one rule, as in `algorithm: oddic`. To compare several, use "
            "`oddic sweep FILE --vary algorithm=oddic,median`, or `api.sweep`"
        )
    entry = _with_its_kind(entry, RULES.so_far(), "name")
    if not (isinstance(entry.content, dict) and "f" in (given := entry.keywords())):
        return entry
    kinds, name = RULES.so_far().values(), given.get("name", given.get("type"))
    is_msr = name is not None and canonical(str(name.content)).endswith("msr")
    if not is_msr or any("f" in describe(kind.signature.settings) for kind in kinds):
        return entry
    return _with_new_key(tree.without(entry, "f"), "max_faults", given["f"])


def _topology(entry: Entry) -> Entry:
    if isinstance(entry.content, list) or (tree.is_a_path(entry) and entry.text()[-1] != "."):
        return entry.under("file")
    if not isinstance(entry.content, dict):
        return entry
    if _is_adjacency(entry):
        return _two_way(entry).under("in_neighbours")
    given = _with_its_kind(entry, GENERATORS).keywords()
    for key in ("edges", "matrix"):
        if key in given and "file" not in given:
            if "type" in given and given["type"].content in ("custom", "explicit"):
                del given["type"]
            rows = given.pop(key)
            given = {"format": replace(rows, content=key), **given, "file": rows}
    if "file" in given and isinstance(given["file"].content, dict):
        graph = _topology(given.pop("file"))
        given.pop("format", None)
        given |= graph.keywords()
    if "file" in given and "directed" in given and "direction" not in given:
        flag = given.pop("directed")
        given["direction"] = replace(flag, content="second_hears_first" if flag.flag() else "both")
    if "schedule" in given and isinstance((schedule := given["schedule"]).content, list):
        given["schedule"] = replace(schedule, content=list(map(_topology, schedule.items())))
    return replace(entry, content=given)


def _is_adjacency(entry: Entry) -> bool:
    """A robot may be called `n` or `r`, but not all can have such names."""
    rows = entry.named()
    is_listed = all(isinstance(each.content, list | None) for each in rows.values())
    return is_listed and len(set(map(canonical, rows)) - _OF_A_TOPOLOGY) > len(rows) / 2


def _two_way(entry: Entry) -> Entry:
    rows = {name: [each.text() for each in row.items()] for name, row in entry.named().items()}
    links = {(name, other) for name, row in rows.items() for other in row}
    for name, other in sorted(links):
        if (other, name) not in links:
            entry.fail(
                f"{name} lists {other}, but not the other way round, so say who hears whom: "
                f"`topology: {{in_neighbours: {{{name}: [{other}], ...}}}}` if {name} hears {other}"
            )
    return entry


def _initial(entry: Entry) -> Entry:
    entry = _with_its_kind(merged(listed(entry)), DRAWS)
    if not isinstance(entry.content, dict):
        is_a_word = isinstance(entry.content, str) and entry.content[:1].isalpha()
        return entry if is_a_word else entry.under("values")
    keys = set(map(canonical, entry.content))
    if keys - _OF_A_DRAW and not keys & {"type", "distribution", "values"}:
        return entry.under("values")
    given = entry.keywords()
    if "range" in given and not keys & {"low", "high"}:
        ends = given.pop("range")
        ends.vector(2)
        given["low"], given["high"] = ends.items()
    if not keys & {"type", "distribution", "values"}:
        kinds = [name for name, kind in DRAWS.items() if given and {*given} <= {*describe(kind)}]
        given |= {"type": replace(entry, content=kinds[0])} if len(kinds) == 1 else {}
    return replace(entry, content=given)


def _switch(entry: Entry) -> Entry:
    """`true` asks for a section's defaults, and `false` leaves it out."""
    word = entry.content.lower() if isinstance(entry.content, str) else ""
    is_on = False if word == "none" else TRUTHS.get(word)
    return entry if is_on is None else replace(entry, content={} if is_on else None)


def _leaders(entry: Entry) -> Entry:
    return entry if isinstance(entry.content, dict) else listed(entry).under("robots")


_SHAPES: dict[str, Callable[[Entry], Entry]] = {
    "robots": listed,
    "algorithm": _algorithm,
    "topology": _topology,
    "initial": _initial,
    "tracking": _switch,
    "motion": lambda entry: _switch(entry).spelt_out("offsets"),
    "leaders": _leaders,
}
