"""The stages of an attack: the scenario's own lies, the named attacks, and then the search."""

from collections.abc import Callable, Sized
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from oddic_ros.progress import Progress
from oddic_ros.record.roster import Roster
from oddic_ros.record.trace import Trace
from oddic_ros.runs.kinds import kind_of
from oddic_ros.scenario.model import Scenario
from oddic_ros.simulation.batching import batching_warnings
from oddic_ros.studies import worst_liar
from oddic_ros.studies.contest import Contest, Worst
from oddic_ros.studies.tournament import ATTACKS, attacks_on, require_disruptors, under_attack
from oddic_ros.studies.worst_liar import Trial

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SEARCHED, AS_WRITTEN = "the search", "as in the scenario"
MOST_GENERATIONS = 100_000
# Work may take this many times as long as it did before.
MARGIN = 2

Warn = Callable[[str], None]


def require_attackable(scenario: Scenario, warn: Warn) -> None:
    require_disruptors(scenario)
    worst_liar.require_searchable(scenario)
    for doubt in batching_warnings(scenario):
        warn(doubt)
    if scenario.network or scenario.options.stop_when_agreed:
        warn("the search and its worst run go to the last round, on a perfect network")
    if scenario.radio_range:
        warn("the search holds the radio's links still; its worst lies are then tried on wheels")


def try_named_attacks(
    scenario: Scenario, goal: str, contest: Contest, warn: Warn, reserve: float = 0.0
) -> None:
    def trial_of(name: str) -> Trial:
        return worst_liar.trial_of_liars(scenario, goal, under_attack(scenario, name))

    attacks = contest.limit.run(lambda: attacks_on(scenario, warn), reserve) or ATTACKS
    with Progress("known attacks") as progress:
        for done, name in enumerate(attacks, 1):
            contest.enter(name, partial(trial_of, name), reserve)
            progress(done, len(attacks))


def search(
    scenario: Scenario,
    goal: str,
    contest: Contest,
    generations: int,
    reserve: float = 0.0,
    interrupts: Sized = (),
) -> int:
    """Gives the generations that there was time for."""
    done, worst = 0, None

    def go_on() -> None:
        nonlocal done, worst
        for offsets in worst_liar.search(scenario, goal, generations):
            done, worst = done + 1, offsets
            progress(done, generations)
            if interrupts:
                break

    with Progress("generations") as progress:
        # What it finds has still to be tried.
        contest.limit.run(go_on, reserve + MARGIN * contest.longest)
    if worst is None:
        contest.untried.append(SEARCHED)
    else:
        trial = partial(worst_liar.trial_of_offsets, scenario, goal, worst)
        contest.enter(SEARCHED, trial, wins_ties=True)
    return done


def headline(goal: str, worst: Trial) -> str:
    rule, rounds = worst.scenario.rule.title, worst.scenario.last_round
    harm = f"{worst.harm:.3g} {kind_of(Roster.of(worst.scenario)).unit}"
    deed = "is dragged by" if goal == "drag" else "is left with a spread of"
    return f"Worst found: {rule} {deed} {harm} in {rounds} rounds."


def findings(goal: str, worst: Worst) -> list[str]:
    found, measures = [headline(goal, worst.trial)], worst.measures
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


def plot(contest: Contest, goal: str) -> "Figure":
    from oddic_ros.report.study_figures import plot_worst_run

    worst = contest.worst.trial
    trace = Trace(Roster.of(worst.scenario))
    trace.add_states(np.arange(len(worst.states)), worst.states)
    return plot_worst_run(trace, headline(goal, worst), goal, contest.harms)
