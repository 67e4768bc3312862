"""`oddic attack`"""

import time
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping, Sized
from pathlib import Path

import numpy as np

from oddic_ros.cli import options
from oddic_ros.cli.console import Progress, print_table, say
from oddic_ros.errors import RunError, counted, warn
from oddic_ros.interrupts import noting_interrupts
from oddic_ros.record.files import folder as files
from oddic_ros.record.files.tables import write_table
from oddic_ros.record.roster import Roster
from oddic_ros.record.trace import Trace
from oddic_ros.runs.kinds import kind_of
from oddic_ros.scenario.expand import expanded_text
from oddic_ros.scenario.model import Scenario
from oddic_ros.simulation.batching import batching_warnings
from oddic_ros.studies import worst_liar
from oddic_ros.studies.measures import measure
from oddic_ros.studies.tournament import attacks_on, require_disruptors, under_attack
from oddic_ros.studies.worst_liar import GOALS, Trial, trial_of_liars

_RESULTS = (_SCENARIO, _TABLE, _PLOT) = ("worst.yaml", "harm.csv", "worst.png")
_SEARCHED, _AS_WRITTEN = "the search", "as in the scenario"
_MOST_GENERATIONS = 100_000
# The default time limit: this much for 7 robots and 60 rounds, and more for a larger run.
_SECONDS, _STEPS, _MOST_SECONDS = 22, 7 * 60, 600


def add_arguments(parser: ArgumentParser) -> None:
    options.add_scenario(parser)
    options.add_output(parser)
    parser.add_argument(
        "--goal",
        type=str.lower,
        choices=GOALS,
        default="drag",
        help="move the agreed value furthest, or keep the fleet widest apart; default: drag",
    )
    about = "batches of lies to try; default: 48 or fewer"
    options.add_number(parser, "--generations N", about, _MOST_GENERATIONS)
    about = f"default: {_SECONDS} to {_MOST_SECONDS} by the run's size, or none with --generations"
    options.add_number(parser, "--time-limit SECONDS", about, options.MOST_SECONDS)


def execute(arguments: Namespace) -> None:
    scenario, goal = options.scenario_from(arguments), arguments.goal
    require_disruptors(scenario)
    worst_liar.require_searchable(scenario)
    warn(*batching_warnings(scenario))
    if scenario.network or scenario.options.stop_when_agreed:
        warn(f"the search and {_SCENARIO} run to the last round, on a perfect network")
    if scenario.radio_range:
        warn("the search holds the radio's links still; its worst lies are then tried on wheels")
    # Earlier results go only once there are new ones, as the input may be one of them.
    folder = arguments.out or files.default_folder(f"{scenario.name}_attack")
    if not arguments.overwrite:
        files.refuse_to_replace(folder, _RESULTS)
    folder = files.prepare_folder(folder, ())

    began, attacks = time.monotonic(), attacks_on(scenario, warn)
    known = {_AS_WRITTEN: scenario, **{name: under_attack(scenario, name) for name in attacks}}
    trials: dict[str, Trial] = {}
    with Progress("known attacks") as progress:
        for name, attacked in known.items():
            trials[name] = trial_of_liars(scenario, goal, attacked)
            progress(len(trials), len(known))
    with noting_interrupts() as interrupts:
        trials = {_SEARCHED: _search(scenario, arguments, began, interrupts), **trials}
        ranked = dict(sorted(trials.items(), key=lambda item: -item[1].harm))
        _write(files.prepare_folder(folder, _RESULTS, overwrite=True), goal, ranked)
    print_table(["lies", goal], ([name, trial.harm] for name, trial in ranked.items()))
    print("", *_findings(goal, ranked), sep="\n")
    say(f"The worst run is {folder / _SCENARIO}, and is drawn in {_PLOT}")
    if interrupts:
        raise RunError("interrupted; the worst lies so far were kept")


def _search(scenario: Scenario, arguments: Namespace, began: float, interrupts: Sized) -> Trial:
    generations = arguments.generations or worst_liar.usual_generations(scenario)
    size = max(worst_liar.size_of(scenario) / scenario.dimension / _STEPS, 1)
    usual = np.inf if arguments.generations else min(_SECONDS * size, _MOST_SECONDS)
    seconds, last = arguments.time_limit or usual, time.monotonic()
    say(f"Searching for the most {arguments.goal}, over {counted(generations, 'generation')}")
    with Progress("generations") as progress:
        for done, offsets in enumerate(worst_liar.search(scenario, arguments.goal, generations), 1):
            worst, took, last = offsets, time.monotonic() - last, time.monotonic()
            progress(done, generations)
            if interrupts or last + took > began + seconds:
                break
    if done < generations and not interrupts:
        warn(
            f"the time limit ended the search after {done} of {generations} generations, so "
            f"another try may differ; --generations {generations} runs them all"
        )
    return worst_liar.trial_of_offsets(scenario, arguments.goal, worst)


def _headline(goal: str, worst: Trial) -> str:
    rule, rounds = worst.scenario.rule.title, worst.scenario.last_round
    harm = f"{worst.harm:.3g} {kind_of(Roster.of(worst.scenario)).unit}"
    deed = "is dragged by" if goal == "drag" else "is left with a spread of"
    return f"Worst found: {rule} {deed} {harm} in {rounds} rounds."


def _findings(goal: str, ranked: Mapping[str, Trial]) -> list[str]:
    worst = next(iter(ranked.values()))
    found = [_headline(goal, worst)]
    if worst.falls_silent:
        found.append(
            "The liars do that by falling silent. Live nodes keep a silent neighbour's value for a "
            "while, so their figure will differ."
        )
    (measures,) = measure([worst.scenario])
    if measures.stale_share:
        found.append(f"In that run, {measures.stale_share:.1%} of the outputs were stale.")
    if not measures.stayed_in_range:
        found.append("A compliant robot left the compliant range, so larger lies may do more harm.")
    return [*found, "This is a lower bound on the harm: worse lies may exist that were not found."]


def _write(folder: Path, goal: str, ranked: Mapping[str, Trial]) -> None:
    from oddic_ros.report.figures import save
    from oddic_ros.report.study_figures import plot_worst_run

    worst, harms = next(iter(ranked.values())), {name: t.harm for name, t in ranked.items()}
    scenario, headline = worst.scenario, _headline(goal, worst)
    heading = f"# From oddic attack --goal {goal}. This is a lower bound.\n# {headline}\n"
    files.write_text(folder / _SCENARIO, heading + expanded_text(scenario))
    write_table(folder / _TABLE, ["lies", "goal", "harm"], ([n, goal, h] for n, h in harms.items()))
    trace = Trace(Roster.of(scenario))
    trace.add_states(np.arange(len(worst.states)), worst.states)
    save(plot_worst_run(trace, headline, goal, harms), folder / _PLOT)
