"""`oddic check`"""

import json
from argparse import ArgumentParser, Namespace
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from oddic_ros.cli import options
from oddic_ros.consensus.rules import Rule
from oddic_ros.errors import listing
from oddic_ros.scenario.check import check


def add_arguments(parser: ArgumentParser) -> None:
    options.add_scenario(parser)
    parser.add_argument("--json", action="store_true", help="answer in JSON")
    parser.add_argument(
        "--time-limit",
        type=options.positive,
        default=30.0,
        metavar="SECONDS",
        help="after about this long, a large graph gets bounds; default: 30",
    )


def execute(arguments: Namespace) -> None:
    scenario = options.scenario_from(arguments, with_warnings=False)
    found = check(scenario, arguments.time_limit)
    if arguments.json:
        print(json.dumps(found, indent=2))
        return
    print(f"{scenario.name}: {found['robots']:,} robots and {found['links']:,} links.")
    for part in (_robustness, _robots_at_risk, _split, _mending):
        print("", *part(found, scenario.rule), sep="\n")


def _robustness(found: Mapping[str, Any], _rule: Rule) -> Iterator[str]:
    bounds = {
        r: f"between {each['at_least']} and {each['at_most']} (bounds: the time limit was reached)"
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
        yield f"Disruptors are half or more of what these robots hear: {listing(names, 40)}."
    else:
        yield "No robot hears a lying majority."
    if (names := found["outvoted"]) and not rule.trusts_majority:
        yield f"These hear more disruptors than {rule.title} withstands: {listing(names, 40)}."
    if names := found["unable_to_move"]:
        yield f"These have too few neighbours to move under {rule.title}: {listing(names, 40)}."
    else:
        yield "Every robot has enough neighbours to move."


def _split(found: Mapping[str, Any], _rule: Rule) -> Iterator[str]:
    split = found["split"]
    if split["possible"]:
        how = ", if the disruptors take sides" if split["with_disruptors"] else ""
        yield f"ODDI-C can split here{how}. Each of these groups can hold a value of its own:"
        yield from (f"  {listing(group, 40)}" for group in split["groups"])
    elif split["possible"] is None:
        yield "Whether ODDI-C can split here is unknown: the time limit was reached."
    else:
        yield "ODDI-C cannot split here: no two groups each hear mostly themselves."


def _mending(found: Mapping[str, Any], rule: Rule) -> Iterator[str]:
    additions = defaultdict(list)
    for link in found["links_to_add"]:
        additions[link["robot"]].append(link["should_hear"])
    count = len(found["links_to_add"])
    if found["mended"]:
        yield (
            f"To mend this for {rule.title}, add {count} link(s):"
            if count
            else f"{rule.title} needs no more links."
        )
    else:
        start = f" These {count} are a start:" if count else ""
        yield f"No links were found that are sure to mend everything for {rule.title}.{start}"
    yield from (f"  {name} also hears {', '.join(heard)}" for name, heard in additions.items())
