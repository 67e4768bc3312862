"""`oddic tournament`"""

from argparse import ArgumentParser, Namespace
from collections import defaultdict
from dataclasses import replace
from itertools import product

from oddic_ros.cli import options
from oddic_ros.cli.console import Progress, print_table, say
from oddic_ros.consensus.registry import RULES
from oddic_ros.errors import BadInputError, warn
from oddic_ros.record.files.tables import write_table
from oddic_ros.scenario.load import Source
from oddic_ros.scenario.model import Scenario
from oddic_ros.simulation.batching import batching_warnings
from oddic_ros.studies.measures import Measures, Summary, columns, require_measurable, summarise
from oddic_ros.studies.tournament import Match, attacks_on, play, require_disruptors
from oddic_ros.studies.workers import results_of

_RESULTS = (_TABLE, _PLOT) = ("tournament.csv", "tournament.png")
_SEEDS_A_MATCH = 100
_MOST_SEEDS = 100_000
_SHOWN = {
    "median_disagreement": "Final disagreement: median TD over its initial value",
    "share_failed": "Share of runs that end above 1e-4",
    "share_split": "Share of runs that split",
    "share_left_range": "Share of runs that leave the compliant range",
    "median_drag": "Drag: median shift of the agreed value, in initial ranges",
}
_IF_TRACKING = {
    "median_disagreement": "Disagreement: the outputs' range over the sensors', median",
    "share_failed": "Share of runs that end apart or stale",
    "median_drag": "Drag: median shift from the readings' median, in the sensors' ranges",
}
_IF_LED = {
    "median_disagreement": "Final disagreement: between the origins, in metres, median",
    "share_failed": "Share of runs that end off the route or stale",
    "share_left_range": "Share of runs that ever leave the route",
    "median_drag": "Drag: the furthest that a slot left the route, in metres, median",
}


def add_arguments(parser: ArgumentParser) -> None:
    options.add_scenario(parser, default="tournament")
    options.add_output(parser)
    options.add_rules(parser, "all")
    options.add_workers(parser, seeds=200, most_seeds=_MOST_SEEDS)


def execute(arguments: Namespace) -> None:
    source = options.source_from(arguments)
    scenario = source.scenario({})
    options.tell_of_graph_file(scenario)
    require_measurable(scenario)
    require_disruptors(scenario)
    titles = _contenders(source, scenario, options.rules_from(arguments))
    rules, attacks = list(titles), attacks_on(scenario, warn)
    folder = options.folder_from(arguments, "tournament", _RESULTS)
    seeds = range(scenario.options.seed, scenario.options.seed + arguments.seeds)
    batches = [
        seeds[first : first + _SEEDS_A_MATCH] for first in range(0, len(seeds), _SEEDS_A_MATCH)
    ]
    matches = [Match(source, attack, rules, batch) for attack, batch in product(attacks, batches)]
    measured: dict[tuple[str, str], list[Measures]] = defaultdict(list)
    with Progress("matches") as progress:
        played = results_of(play, matches, arguments.workers, arguments.scheduler)
        for done, (match, results) in enumerate(played, 1):
            for rule, runs in results.items():
                measured[match.attack, rule] += runs
            progress(done, len(matches))

    summaries = {pair: summarise(measured[pair]) for pair in product(attacks, rules)}
    summed = columns(Summary, tracks=scenario.stages is not None)
    rows = ([*pair, *summary[: len(summed)]] for pair, summary in summaries.items())
    write_table(folder / _TABLE, ["attack", "algorithm", *summed], rows)
    own_titles = _IF_LED if scenario.leaders else _IF_TRACKING if scenario.tracking else {}
    tables = {
        title: [[getattr(summaries[attack, rule], name) for rule in rules] for attack in attacks]
        for name, title in (_SHOWN | own_titles).items()
    }
    for title, table in tables.items():
        print(f"\n{title}")
        print_table(
            ["attack", *titles.values()],
            ([attack, *row] for attack, row in zip(attacks, table, strict=True)),
        )
    from oddic_ros.report.figures import save
    from oddic_ros.report.study_figures import plot_tables

    save(plot_tables(tables, attacks, list(titles.values())), folder / _PLOT)
    say(f"Results are in {folder}")


def _contenders(source: Source, scenario: Scenario, chosen: list[str]) -> dict[str, str]:
    """Their names and titles. Unless it was asked for, one that cannot play here is left out."""
    titles, dimension = {}, (scenario.stages or scenario).dimension
    for name in chosen or RULES.everything():
        try:
            rule = source.rule(name, dimension, len(scenario.disruptors))
        except BadInputError as error:
            if chosen:
                raise
            warn(f"left out {name}: {error}")
            continue
        titles[name] = rule.title
        for warning in batching_warnings(replace(scenario, rule=rule)):
            warn(warning)
    return titles
