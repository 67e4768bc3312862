"""`oddic attack`"""

import math
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Sized
from functools import partial
from importlib import import_module
from pathlib import Path

from oddic_ros.cli import options
from oddic_ros.cli.console import print_table, say
from oddic_ros.errors import RunError, counted, listing, warn
from oddic_ros.interrupts import noting_interrupts
from oddic_ros.record.files import folder as files
from oddic_ros.record.files.tables import write_table
from oddic_ros.scenario.model import Scenario
from oddic_ros.studies import attack, worst_liar
from oddic_ros.studies.attack import MARGIN
from oddic_ros.studies.contest import Contest, Worst
from oddic_ros.studies.time_limit import TimeLimit
from oddic_ros.studies.worst_liar import GOALS

_RESULTS = (_SCENARIO, _TABLE, _PLOT) = ("worst.yaml", "harm.csv", "worst.png")
# The default time limit: this much for 7 robots and 60 rounds, and more for a larger run.
_SECONDS, _STEPS, _MOST_SECONDS = 22, 7 * 60, 600
# Seconds left, beside the one or two that loading Matplotlib and drawing take.
_PLENTY, _ENOUGH = 10.0, 2.5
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
    options.add_number(parser, "--generations N", about, attack.MOST_GENERATIONS)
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
    contest = Contest(limit, attack.AS_WRITTEN, *_first_trial(scenario, goal, first))
    # The picture may take time from the named attacks only if there is plenty.
    reserve = _time_for_a_picture(contest, goal, limit) if limit.left > _PLENTY else None
    attack.try_named_attacks(scenario, goal, contest, warn, reserve or 0.0)
    if reserve is None and limit.left > _ENOUGH:
        reserve = _time_for_a_picture(contest, goal, limit)
    with noting_interrupts() as interrupts:
        _search(scenario, arguments, contest, reserve or 0.0, interrupts)
        picture = None if reserve is None else limit.run(lambda: _picture(contest, goal))
        _write(files.prepare_folder(folder, _RESULTS, overwrite=True), goal, contest, picture)
    if contest.untried:
        warn(f"the time limit left these untried: {listing(contest.untried, most=30)}")
    print_table(["lies", goal], contest.harms.items())
    print("", *attack.findings(goal, contest.worst), sep="\n")
    drawn = f"is drawn in {_PLOT}" if picture else "the time limit left no time to draw it"
    say(f"The worst run is {folder / _SCENARIO}, and {drawn}")
    if interrupts:
        raise RunError("interrupted; the worst lies so far were kept")


def _scenario(arguments: Namespace) -> Scenario:
    scenario = options.scenario_to_simulate(arguments)
    attack.require_attackable(scenario, warn)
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
    raise _too_short(limit, MARGIN * (limit.spent + running) + writing)


def _time_for_a_picture(contest: Contest, goal: str, limit: TimeLimit) -> float:
    """It is drawn last, so a draft shows how many seconds to keep. At most half are kept."""
    if math.isinf(limit.seconds):
        return 0.0
    import_module("oddic_ros.report.study_figures")
    before = limit.spent
    if not limit.run(lambda: _picture(contest, goal), reserve=limit.left / 2):
        return 0.0
    return min(MARGIN * (limit.spent - before), limit.left / 2)


def _search(
    scenario: Scenario, arguments: Namespace, contest: Contest, reserve: float, interrupts: Sized
) -> None:
    goal, generations = arguments.goal, arguments.generations
    generations = generations or worst_liar.usual_generations(scenario)
    say(f"Searching for the most {goal}, over {counted(generations, 'generation')}")
    done = attack.search(scenario, goal, contest, generations, reserve, interrupts)
    if 0 < done < generations and not interrupts:
        warn(
            f"the time limit ended the search after {done} of {generations} generations, so "
            f"another try may differ; --generations {generations} alone runs them all"
        )


def _picture(contest: Contest, goal: str) -> bytes:
    from oddic_ros.report.figures import as_png

    return as_png(attack.plot(contest, goal))


def _write(folder: Path, goal: str, contest: Contest, picture: bytes | None) -> None:
    headline = attack.headline(goal, contest.worst.trial)
    heading = f"# From oddic attack --goal {goal}. This is a lower bound.\n# {headline}\n"
    files.write_text(folder / _SCENARIO, heading + contest.worst.text)
    rows = ([name, goal, harm] for name, harm in contest.harms.items())
    write_table(folder / _TABLE, ["lies", "goal", "harm"], rows)
    if picture:
        with files.new_file(folder / _PLOT) as path:
            path.write_bytes(picture)
