"""`oddic attack`"""

import math
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Sized
from functools import partial
from importlib import import_module
from io import BytesIO
from pathlib import Path

import numpy as np

from oddic_ros.cli import options
from oddic_ros.cli.console import Progress, print_table, say
from oddic_ros.errors import RunError, counted, listing, warn
from oddic_ros.interrupts import noting_interrupts
from oddic_ros.record.files import folder as files
from oddic_ros.record.files.tables import write_table
from oddic_ros.record.roster import Roster
from oddic_ros.record.trace import Trace
from oddic_ros.runs.kinds import kind_of
from oddic_ros.scenario.model import Scenario
from oddic_ros.simulation.batching import batching_warnings
from oddic_ros.studies import worst_liar
from oddic_ros.studies.contest import Contest, Worst
from oddic_ros.studies.time_limit import TimeLimit
from oddic_ros.studies.tournament import ATTACKS, attacks_on, require_disruptors, under_attack
from oddic_ros.studies.worst_liar import GOALS, Trial

_RESULTS = (_SCENARIO, _TABLE, _PLOT) = ("worst.yaml", "harm.csv", "worst.png")
_SEARCHED, _AS_WRITTEN = "the search", "as in the scenario"
_MOST_GENERATIONS = 100_000
# The default time limit: this much for 7 robots and 60 rounds, and more for a larger run.
_SECONDS, _STEPS, _MOST_SECONDS = 22, 7 * 60, 600
# Seconds left, beside the one or two that loading Matplotlib and drawing take.
_PLENTY, _ENOUGH = 10.0, 2.5
# Work may take this many times as long as it did before.
_MARGIN = 2
# The lies are told, replayed, and then judged.
_RUNS_A_TRIAL = 3
_VALUES_WRITTEN_A_SECOND = 50_000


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
    # So that a short limit is of use, the first run is not charged for Python's start-up.
    goal, first = arguments.goal, TimeLimit(arguments.time_limit or math.inf, time.monotonic())
    if (scenario := first.run(lambda: _scenario(arguments))) is None:
        raise _too_short(first, max(_SECONDS, 10 * first.spent))
    if not (arguments.time_limit or arguments.generations):
        first.seconds = _usual_seconds(scenario)
    # Earlier results go only once there are new ones, as the input may be one of them.
    folder = arguments.out or files.default_folder(f"{scenario.name}_attack")
    if not arguments.overwrite:
        files.refuse_to_replace(folder, _RESULTS)
    folder = files.prepare_folder(folder, ())

    limit = TimeLimit(first.seconds, arguments.given_at)
    contest = Contest(limit, _AS_WRITTEN, *_first_trial(scenario, goal, first))
    # The picture may take time from the named attacks only if there is plenty.
    reserve = _time_for_a_picture(contest, goal, limit) if limit.left > _PLENTY else None
    _try_named_attacks(scenario, goal, contest, limit, reserve or 0.0)
    if reserve is None and limit.left > _ENOUGH:
        reserve = _time_for_a_picture(contest, goal, limit)
    with noting_interrupts() as interrupts:
        _search(scenario, arguments, contest, limit, reserve or 0.0, interrupts)
        picture = None if reserve is None else limit.run(lambda: _picture(contest, goal))
        _write(files.prepare_folder(folder, _RESULTS, overwrite=True), goal, contest, picture)
    if contest.untried:
        warn(f"the time limit left these untried: {listing(contest.untried, most=30)}")
    print_table(["lies", goal], contest.harms.items())
    print("", *_findings(goal, contest.worst), sep="\n")
    drawn = f"is drawn in {_PLOT}" if picture else "the time limit left no time to draw it"
    say(f"The worst run is {folder / _SCENARIO}, and {drawn}")
    if interrupts:
        raise RunError("interrupted; the worst lies so far were kept")


def _scenario(arguments: Namespace) -> Scenario:
    scenario = options.scenario_to_simulate(arguments)
    require_disruptors(scenario)
    worst_liar.require_searchable(scenario)
    warn(*batching_warnings(scenario))
    if scenario.network or scenario.options.stop_when_agreed:
        warn(f"the search and {_SCENARIO} run to the last round, on a perfect network")
    if scenario.radio_range:
        warn("the search holds the radio's links still; its worst lies are then tried on wheels")
    return scenario


def _usual_seconds(scenario: Scenario) -> float:
    size = max(worst_liar.size_of(scenario) / scenario.dimension / _STEPS, 1)
    return min(_SECONDS * size, _MOST_SECONDS)


def _too_short(limit: TimeLimit, needed: float) -> RunError:
    return RunError(
        f"not even one run fits in the time limit of {limit.seconds:.3g} s; try --time-limit "
        f"{min(math.ceil(needed), options.MOST_SECONDS)}, or --generations 1 alone for no limit"
    )


def _first_trial(scenario: Scenario, goal: str, limit: TimeLimit) -> tuple[Worst, float]:
    """The scenario's own lies, and their seconds. If too slow, their pace suggests a limit."""
    before, seconds_a_round = limit.spent, None

    def on_round(number: int) -> None:
        nonlocal seconds_a_round
        seconds_a_round = (limit.spent - before) / number if number else None

    trial = partial(worst_liar.trial_of_liars, scenario, goal, scenario, on_round)
    if worst := limit.run(lambda: Worst.of(trial())):
        return worst, limit.spent - before
    if seconds_a_round is None:
        raise _too_short(limit, max(_usual_seconds(scenario), 10 * limit.spent))
    running = _RUNS_A_TRIAL * seconds_a_round * scenario.last_round
    writing = worst_liar.size_of(scenario) / _VALUES_WRITTEN_A_SECOND
    raise _too_short(limit, _MARGIN * (limit.spent + running) + writing)


def _time_for_a_picture(contest: Contest, goal: str, limit: TimeLimit) -> float:
    """It is drawn last, so a draft shows how many seconds to keep. At most half are kept."""
    if math.isinf(limit.seconds):
        return 0.0
    import_module("oddic_ros.report.study_figures")
    before = limit.spent
    if not limit.run(lambda: _picture(contest, goal), reserve=limit.left / 2):
        return 0.0
    return min(_MARGIN * (limit.spent - before), limit.left / 2)


def _try_named_attacks(
    scenario: Scenario, goal: str, contest: Contest, limit: TimeLimit, reserve: float
) -> None:
    def trial_of(name: str) -> Trial:
        return worst_liar.trial_of_liars(scenario, goal, under_attack(scenario, name))

    attacks = limit.run(lambda: attacks_on(scenario, warn), reserve) or ATTACKS
    with Progress("known attacks") as progress:
        for done, name in enumerate(attacks, 1):
            contest.enter(name, partial(trial_of, name), reserve)
            progress(done, len(attacks))


def _search(
    scenario: Scenario,
    arguments: Namespace,
    contest: Contest,
    limit: TimeLimit,
    reserve: float,
    interrupts: Sized,
) -> None:
    goal, generations = arguments.goal, arguments.generations
    generations = generations or worst_liar.usual_generations(scenario)
    done, worst = 0, None

    def search() -> None:
        nonlocal done, worst
        say(f"Searching for the most {goal}, over {counted(generations, 'generation')}")
        for offsets in worst_liar.search(scenario, goal, generations):
            done, worst = done + 1, offsets
            progress(done, generations)
            if interrupts:
                break

    with Progress("generations") as progress:
        # What it finds has still to be tried.
        limit.run(search, reserve + _MARGIN * contest.longest)
    if worst is None:
        contest.untried.append(_SEARCHED)
        return
    if done < generations and not interrupts:
        warn(
            f"the time limit ended the search after {done} of {generations} generations, so "
            f"another try may differ; --generations {generations} alone runs them all"
        )
    trial = partial(worst_liar.trial_of_offsets, scenario, goal, worst)
    contest.enter(_SEARCHED, trial, wins_ties=True)


def _headline(goal: str, worst: Trial) -> str:
    rule, rounds = worst.scenario.rule.title, worst.scenario.last_round
    harm = f"{worst.harm:.3g} {kind_of(Roster.of(worst.scenario)).unit}"
    deed = "is dragged by" if goal == "drag" else "is left with a spread of"
    return f"Worst found: {rule} {deed} {harm} in {rounds} rounds."


def _findings(goal: str, worst: Worst) -> list[str]:
    found, measures = [_headline(goal, worst.trial)], worst.measures
    if worst.trial.falls_silent:
        found.append(
            "The liars do that by falling silent. Live nodes keep a silent neighbour's value for a "
            "while, so their figure will differ."
        )
    if measures.stale_share:
        found.append(f"In that run, {measures.stale_share:.1%} of the outputs were stale.")
    if not measures.stayed_in_range:
        found.append("An honest robot left the honest range, so larger lies may do more harm.")
    return [*found, "This is a lower bound on the harm: worse lies may exist that were not found."]


def _picture(contest: Contest, goal: str) -> bytes:
    from oddic_ros.report.study_figures import plot_worst_run

    worst, png = contest.worst.trial, BytesIO()
    trace = Trace(Roster.of(worst.scenario))
    trace.add_states(np.arange(len(worst.states)), worst.states)
    plot_worst_run(trace, _headline(goal, worst), goal, contest.harms).savefig(png, format="png")
    return png.getvalue()


def _write(folder: Path, goal: str, contest: Contest, picture: bytes | None) -> None:
    headline = _headline(goal, contest.worst.trial)
    heading = f"# From oddic attack --goal {goal}. This is a lower bound.\n# {headline}\n"
    files.write_text(folder / _SCENARIO, heading + contest.worst.text)
    rows = ([name, goal, harm] for name, harm in contest.harms.items())
    write_table(folder / _TABLE, ["lies", "goal", "harm"], rows)
    if picture:
        with files.new_file(folder / _PLOT) as path:
            path.write_bytes(picture)
