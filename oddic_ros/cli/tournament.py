"""`oddic tournament`"""

from argparse import ArgumentParser, Namespace
from collections import defaultdict
from dataclasses import replace
from itertools import product

from oddic_ros.cli import options
from oddic_ros.cli.console import print_table, say
from oddic_ros.consensus.registry import RULES
from oddic_ros.errors import BadInputError, warn
from oddic_ros.progress import Progress
from oddic_ros.record.files.tables import write_table
from oddic_ros.record.result import Measures
from oddic_ros.record.roster import Roster
from oddic_ros.runs.kinds import kind_of
from oddic_ros.scenario.load import Source
from oddic_ros.scenario.model import Scenario
from oddic_ros.scenario.run_length import with_an_end
from oddic_ros.simulation.batching import batching_warnings
from oddic_ros.studies.measures import Summary, cells, columns, require_measurable, summarise
from oddic_ros.studies.tournament import Match, attacks_on, play, require_disruptors
from oddic_ros.studies.workers import results_of

_RESULTS = (_TABLE, _PLOT) = ("tournament.csv", "tournament.png")
_SEEDS_A_MATCH = 100
_MOST_SEEDS = 100_000


def add_arguments(parser: ArgumentParser) -> None:
    options.add_scenario(parser, default="tournament")
    options.add_output(parser)
    options.add_rules(parser, "all")
    options.add_workers(parser, seeds=200, most_seeds=_MOST_SEEDS)


def execute(arguments: Namespace) -> None:
    source = options.source_from(arguments)
    scenario = with_an_end(source.scenario({}))
    options.tell_of_files(scenario)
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
    summed = columns(Summary, measured[attacks[0], rules[0]])
    rows = ([*pair, *cells(summary, summed)] for pair, summary in summaries.items())
    write_table(folder / _TABLE, ["attack", "algorithm", *summed], rows)
    tables = {
        title: [[getattr(summaries[attack, rule], name) for rule in rules] for attack in attacks]
        for name, title in kind_of(Roster.of(scenario)).titles.items()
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
    titles = {}
    for name in chosen or RULES.everything():
        try:
            rule = source.rule(name, scenario, len(scenario.disruptors))
        except BadInputError as error:
            if chosen:
                raise
            warn(f"left out {name}: {error}")
            continue
        titles[name] = rule.title
        warn(*batching_warnings(replace(scenario, rule=rule)))
    return titles
