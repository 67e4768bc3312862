"""What a graph withstands, many runs at once, and the worst liar."""

import math
import time
from collections.abc import Hashable, Iterable, Mapping
from numbers import Real
from typing import Any

from oddic_ros.api import arguments
from oddic_ros.api.arguments import Overrides, public
from oddic_ros.api.results import AttackResult, SweepResult
from oddic_ros.consensus.rule import Rule
from oddic_ros.errors import BadInputError
from oddic_ros.progress import Progress
from oddic_ros.record.result import Measures
from oddic_ros.scenario import tree
from oddic_ros.scenario.entry import Entry
from oddic_ros.scenario.run_length import with_an_end
from oddic_ros.scenario.synonyms import standard_key
from oddic_ros.studies import attack as stages
from oddic_ros.studies import worst_liar
from oddic_ros.studies.check_warnings import check_warnings
from oddic_ros.studies.contest import Contest, Worst
from oddic_ros.studies.own_code import CannotTravelError, with_own_code
from oddic_ros.studies.sweep import MAX_RUNS, Run, Sweep, perform
from oddic_ros.studies.sweep_tables import SweepTables
from oddic_ros.studies.time_limit import TimeLimit
from oddic_ros.studies.workers import MOST_WORKERS, results_of
from oddic_ros.text import canonical

_LONGEST_LABEL = 40


@public
def check(source: Any, overrides: Overrides = None, *, time_limit: float = 30.0) -> dict[str, Any]:
    """What a scenario's graph can withstand, as `oddic check --json` gives it."""
    from oddic_ros.scenario.check import check

    if not (isinstance(time_limit, Real) and 0 < float(time_limit) < math.inf):
        arguments.refuse("time_limit", time_limit, "a number of seconds above 0")
    scenario = arguments.scenario_of(source, overrides, needs_values=False)
    arguments.warn(*check_warnings(scenario))
    return check(scenario, float(time_limit))


@public
def sweep(
    source: Any,
    vary: Mapping[str, Any] | None = None,
    *,
    seeds: int | Iterable[int] = 50,
    overrides: Overrides = None,
    workers: int | None = None,
) -> SweepResult:
    """Run every combination of the values in `vary`, with each seed."""
    if not (isinstance(vary, Mapping | None) and all(isinstance(key, str) for key in vary or ())):
        arguments.refuse("vary", vary, 'a dict, such as {"algorithm": ["oddic", "median"]}')
    varied = {key: _labelled(key, values) for key, values in (vary or {}).items()}
    if len({standard_key(canonical(key)) for key in varied} - {"seed"}) < len(varied):
        raise BadInputError("vary: give each key once, and the seeds as seeds=50")
    workers = None if workers is None else arguments.whole_number("workers", workers, MOST_WORKERS)
    with Progress("combinations read") as progress:
        plan = Sweep(arguments.source_of(source, overrides), varied, _seeds(seeds), progress)
    arguments.warn(*plan.file_warnings, *plan.warnings)
    done: dict[Run, Measures] = {}
    try:
        _perform(plan, done, workers)
    except CannotTravelError as error:
        arguments.warn(f"the sweep runs in this process alone, as {error}")
        _perform(plan, done, 1)
    return SweepResult(SweepTables(plan, done))


@public
def attack(
    source: Any, overrides: Overrides = None, *, goal: str = "drag", generations: int | None = None
) -> AttackResult:
    """Search for the lies that most `drag` the agreed value, or leave the widest `spread`."""
    goal = Entry(arguments.text("goal", goal, "drag"), "goal").word(worst_liar.GOALS)
    scenario = with_an_end(arguments.scenario_of(source, overrides))
    if generations is None:
        generations = worst_liar.usual_generations(scenario)
    generations = arguments.whole_number("generations", generations, stages.MOST_GENERATIONS)
    stages.require_attackable(scenario, arguments.warn)
    first = Worst.of(worst_liar.trial_of_liars(scenario, goal, scenario))
    contest = Contest(TimeLimit(math.inf, time.monotonic()), stages.AS_WRITTEN, first, 0.0)
    stages.try_named_attacks(scenario, goal, contest, arguments.warn)
    stages.search(scenario, goal, contest, generations)
    return AttackResult(contest, goal)


def _perform(plan: Sweep, done: dict[Run, Measures], workers: int | None) -> None:
    work = perform if workers == 1 else with_own_code(perform, plan.origins)
    total = len(plan.runs())
    with Progress("runs") as progress:
        for results in results_of(work, plan.tasks(done), workers):
            done.update(results)
            progress(len(done), total)


def _seeds(seeds: Any) -> int | list[int]:
    if isinstance(seeds, str) or not isinstance(seeds, Iterable):
        return arguments.whole_number("seeds", seeds, MAX_RUNS)
    if isinstance(seeds, range):
        arguments.whole_number("seeds", len(seeds), MAX_RUNS)
    listed = tree.from_data(seeds, "seeds").items(at_least=1)
    return list(dict.fromkeys(each.integer() for each in listed))


def _labelled(key: str, values: Any) -> dict[Hashable, Entry]:
    """A dict gives the labels. Otherwise a value is its own, unless it is too long to show."""
    is_labelled = isinstance(values, Mapping)
    found: dict[Hashable, Entry] = {}
    for label, value in values.items() if is_labelled else enumerate(arguments.one_or_more(values)):
        value = value.item() if getattr(value, "shape", None) == () else value
        entry = tree.override(value, "vary", key)
        if not is_labelled:
            own = _label_of(value, entry)
            is_free = own not in found or found[own].content == entry.content
            label = own if is_free and own != "" else f"{own or key} {label + 1}"
        found[label] = entry
    if not found:
        raise BadInputError(f"vary: {key} has no values; list some")
    return found


def _label_of(value: Any, entry: Entry) -> Hashable:
    """Empty if it has no short one."""
    if isinstance(value, str | int | float | None):
        return value
    if isinstance(value, Rule) or isinstance(entry.content, str):
        return value.name if isinstance(value, Rule) else entry.text()
    is_short = isinstance(value, dict | list | tuple) and len(str(value)) <= _LONGEST_LABEL
    return str(value) if is_short else ""
