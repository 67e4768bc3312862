"""`oddic check`"""

import json
import re
from argparse import ArgumentParser, Namespace
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from oddic_ros.cli import options
from oddic_ros.cli.console import say
from oddic_ros.consensus.rule import Rule
from oddic_ros.errors import BadInputError, counted, listing, warn
from oddic_ros.graphs.files.reading import GraphFile
from oddic_ros.graphs.robustness.questions import MOST_ROBOTS_TO_SOLVE, Limit
from oddic_ros.installing import how_to_install
from oddic_ros.scenario import tree
from oddic_ros.scenario.check import check
from oddic_ros.scenario.load import Source, find_scenario, is_graph_file, load_scenario
from oddic_ros.scenario.model import Scenario
from oddic_ros.settings import describe
from oddic_ros.studies.check_warnings import check_warnings

_GRAPH_KEYS = ("format", "direction", "header", "columns")


def add_arguments(parser: ArgumentParser) -> None:
    options.add_scenario(parser, about="a scenario, a shipped one's name, or a graph file")
    group = parser.add_argument_group("for a graph file that can be read in several ways")
    for name in _GRAPH_KEYS:
        spec = describe(GraphFile)[name].spec
        choices = f" One of {', '.join(spec.choices)}." if spec.choices else ""
        group.add_argument(f"--{name}", metavar="X", help=spec.description + choices)
    parser.add_argument("--json", action="store_true", help="answer in JSON")
    about = "after about this long, a large graph gets bounds"
    options.add_number(parser, "--time-limit SECONDS", about, options.MOST_SECONDS, 30.0)


def execute(arguments: Namespace) -> None:
    scenario = _scenario(arguments)
    found = check(scenario, arguments.time_limit)
    if arguments.json:
        print(json.dumps(found, indent=2))
        return
    print(f"{scenario.name}: {found['robots']:,} robots and {found['links']:,} links.")
    if judged := found.get("changing_links"):
        print(f"The links change. This judges {judged}.")
    leaders = scenario.leaders
    warn(*check_warnings(scenario))
    parts = (_steering,) if leaders else (_robustness, _robots_at_risk, _split, _mending)
    for part in parts:
        print("", *part(found, scenario.rule), sep="\n")
    if found["limited_by"] and not leaders:
        print(
            f"\nSome answers are bounds or unknown, as {_why_limited(Limit(found['limited_by']))}."
        )


def _scenario(arguments: Namespace) -> Scenario:
    keys = {f"topology.{key}": text for key in _GRAPH_KEYS if (text := getattr(arguments, key))}
    if arguments.columns:
        keys["topology.columns"] = f"[{arguments.columns.strip('[]')}]"
    overrides = {**keys, **options.overrides_from(arguments)}
    path = find_scenario(arguments.scenario)
    if "topology" in overrides or not is_graph_file(path):
        return options.announced(load_scenario(path, overrides), with_warnings=False)
    document = tree.from_data({"topology": {"file": path.name}, "initial": "normal"}, str(path))
    try:
        scenario = Source(path.name, document, path.parent).scenario(overrides)
    except BadInputError as error:
        raise BadInputError(_with_flags(str(error))) from error
    for line in scenario.lines_on_files():
        say(_with_flags(line))
    return scenario


def _with_flags(message: str) -> str:
    """With no scenario to write a key in, it is given as a flag."""

    def flag(key: re.Match[str]) -> str:
        return f"`--{key[1]} {(key[2] or '').strip(':[] ').replace(', ', ',')}".rstrip() + "`"

    return re.sub(rf"`({'|'.join(_GRAPH_KEYS)}|robots)(:[^`]*)?`", flag, message)


def _why_limited(limit: Limit) -> str:
    return {
        Limit.TIME: "the solver used up its share of the time limit; --time-limit gives it more",
        Limit.SIZE: f"the solver takes at most {MOST_ROBOTS_TO_SOLVE:,} robots",
        Limit.SOLVER: f"the solver needs SciPy 1.9; {how_to_install('scipy>=1.9')}",
    }[limit]


def _robustness(found: Mapping[str, Any], _rule: Rule) -> Iterator[str]:
    bounds = {
        r: f"between {each['at_least']} and {each['at_most']}"
        for r, each in found["robustness_bounds"].items()
    }
    if levels := {**found["robustness"], **bounds}:
        yield "The graph is (r, s)-robust up to:"
        yield from (
            f"  r = {r}: s = {levels[r]}" if r not in bounds else f"  r = {r}: s is {levels[r]}"
            for r in sorted(levels)
        )
    least, most = found["msr_max_faults"].values()
    if most is None:
        yield "The graph is not even 1-robust: it has parts that hear nothing of each other."
    elif least == most:
        yield f"MSR withstands {most} liar(s), wherever they are."
    else:
        yield f"MSR withstands between {least or 0} and {most} liars. These are bounds."


def _robots_at_risk(found: Mapping[str, Any], rule: Rule) -> Iterator[str]:
    if names := found["lying_majority"]:
        yield f"Liars are half or more of what these robots hear: {listing(names, 40)}."
    else:
        yield "No robot hears a lying majority."
    if set(names := found["outvoted"]) - set(found["lying_majority"]):
        yield f"These hear more liars than {rule.title} withstands: {listing(names, 40)}."
    if names := found["unable_to_move"]:
        yield f"These have too few neighbours to move under {rule.title}: {listing(names, 40)}."
    else:
        yield "Every robot has enough neighbours to move."


def _split(found: Mapping[str, Any], _rule: Rule) -> Iterator[str]:
    split = found["split"]
    if split["possible"]:
        how = ", if the liars take sides" if split["with_disruptors"] else ""
        yield f"ODDI-C can split here{how}. Each of these groups can hold a value of its own:"
        yield from (f"  {listing(group, 40)}" for group in split["groups"])
    elif split["possible"] is None:
        yield "Whether ODDI-C can split here is unknown, though a quick search found no way."
    else:
        yield "ODDI-C cannot split here: no two groups each hear mostly themselves."


def _mending(found: Mapping[str, Any], rule: Rule) -> Iterator[str]:
    count = len(found["links_to_add"])
    if not rule.liars_withstood(found["robots"]):
        yield f"{rule.title} is not known to withstand any liar, whatever the links."
    if found["mended"]:
        yield (
            f"To mend this for {rule.title}, add {count} link(s):"
            if count
            else f"{rule.title} needs no more links."
        )
    else:
        start = f" These {count} are a start:" if count else ""
        yield f"No links were found that are sure to mend everything for {rule.title}.{start}"
    yield from _additions(found)


def _steering(found: Mapping[str, Any], _rule: Rule) -> Iterator[str]:
    led = found["leaders"]
    faults, needed = counted(led["max_faults"], "liar"), led["leaders_needed"]
    if led["can_steer"]:
        yield (
            f"These leaders can steer this graph against {faults}: it is strongly {needed}-robust "
            f"with respect to them, and the route crosses it in {counted(led['hops'], 'hop')}."
        )
    elif led["too_few_leaders"]:
        yield f"These leaders cannot steer against {faults} on any graph: that takes {needed}."
    else:
        yield (
            f"These leaders cannot be sure to steer this graph against {faults}: the route may not "
            f"reach {listing(led['unreached'], 40)}."
        )
        yield f"To mend this, add {counted(len(led['links_to_add']), 'link')}:"
        yield from _additions(led)
    if led["deaf_leaders"]:
        yield (
            f"For goals, shapes and pauses, let each of {listing(led['deaf_leaders'], 40)} hear "
            f"{counted(led['max_faults'] + 1, 'robot')} or more."
        )


def _additions(found: Mapping[str, Any]) -> Iterator[str]:
    additions = defaultdict(list)
    for link in found["links_to_add"]:
        additions[link["robot"]].append(link["should_hear"])
    yield from (f"  {name} also hears {', '.join(heard)}" for name, heard in additions.items())
