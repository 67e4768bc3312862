"""`oddic experiment`"""

from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from operator import attrgetter
from pathlib import Path

import numpy as np

from oddic_ros.arrays import Floats
from oddic_ros.cli import options
from oddic_ros.cli.console import print_table, say
from oddic_ros.cli.run import run_fleet, verdict_in
from oddic_ros.consensus import metric
from oddic_ros.errors import BadInputError, RunError
from oddic_ros.progress import Progress
from oddic_ros.record.files.folder import prepare_folder
from oddic_ros.record.files.reading import read_states, read_trace
from oddic_ros.record.files.tables import write_table
from oddic_ros.runs.simulated import run
from oddic_ros.scenario.load import load_scenario, open_source
from oddic_ros.studies import experiments
from oddic_ros.studies.experiments import Batch
from oddic_ros.studies.measures import compliant_part, measure

_SINGLE_RUNS = {"paper_seven": "figure_2.png", "paper_fifteen": "figure_3.png"}
_MOST_RUNS = 100_000
_OUTCOMES = ("agreed", "split", "unsettled")
# For each metric: the suffix of its files, its label and its values.
_METRICS: tuple[tuple[str, str, Callable[[Batch], Floats]], ...] = (
    ("", "convergence metric (Eq. 12 to 15)", attrgetter("convergence_metric")),
    ("_authors", "the authors' metric", attrgetter("authors_metric")),
)


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("number", type=int, choices=(1, 2, 3), metavar="N", help="1, 2 or 3")
    options.add_output(parser)
    options.add_number(parser, "--runs N", "a batch", _MOST_RUNS, 50)
    parser.add_argument("--seed", type=int, default=1, help="fixes every run; default: 1")
    options.add_rules(parser, "the paper's two, and median")
    parser.add_argument("--live", action="store_true", help="run experiment 1 over real ROS nodes")


def execute(arguments: Namespace) -> None:
    if arguments.number == 1:
        _single_runs(arguments, options.rules_from(arguments) or ("oddic", "mean", "median"))
    elif arguments.live:
        raise BadInputError("--live applies to experiment 1 only; leave it out")
    else:
        _monte_carlo(arguments, options.rules_from(arguments) or ("oddic", "msr", "median"))


def _single_runs(arguments: Namespace, rules: Sequence[str]) -> None:
    from oddic_ros.report.figures import save
    from oddic_ros.report.study_figures import plot_single_runs

    names = [*_SINGLE_RUNS, *_SINGLE_RUNS.values(), "outcomes.csv"]
    folder, rows = options.folder_from(arguments, "experiment_1", names), []
    for name, picture in _SINGLE_RUNS.items():
        traces, plotted = {}, {}
        for rule in rules:
            settings = {"algorithm": {"name": rule, "max_faults": 2}}
            scenario, out = (
                load_scenario(name, {**settings, "seed": arguments.seed}),
                folder / name / rule,
            )
            if not arguments.live:
                run(scenario, prepare_folder(out, overwrite=True))
            elif not run_fleet(scenario, out, overwrite=True):
                raise RunError(f"interrupted; the runs so far are in {folder}")
            title, states = scenario.rule.title, read_states(out, scenario).states
            traces[title] = read_trace(out)
            plotted[title] = metric.authors_metric(
                compliant_part(scenario, states), metric.spread(states[0])
            )
            print(f"{name}, {title}: {verdict_in(out)}")
            counts = _outcomes(
                name, settings, experiments.run_seeds(arguments.seed, arguments.runs)
            )
            rows.append([name, rule, *(counts[outcome] for outcome in _OUTCOMES)])
        save(plot_single_runs(traces, scenario.in_neighbours, plotted), folder / picture)
    columns = ["scenario", "algorithm", *_OUTCOMES]
    write_table(folder / "outcomes.csv", columns, rows)
    print(f"\nOutcomes from {arguments.runs} other starts:")
    print_table(columns, rows)
    say(f"Results are in {folder}")


def _outcomes(name: str, settings: Mapping[str, object], seeds: Sequence[int]) -> Counter[str]:
    source, counts = open_source(name).overridden(settings), Counter[str]()
    with Progress("runs") as progress:
        for some in experiments.in_parts(seeds):
            measured = measure([source.scenario({"seed": seed}) for seed in some])
            counts.update(each.outcome for each in measured)
            progress(counts.total(), len(seeds))
    return counts


def _monte_carlo(arguments: Namespace, rules: Sequence[str]) -> None:
    from oddic_ros.report.figures import save
    from oddic_ros.report.study_figures import plot_batches

    number, figure = arguments.number, f"figure_{arguments.number + 2}"
    names = [
        name
        for suffix, *_ in _METRICS
        for name in (f"results{suffix}.csv", f"{figure}{suffix}.png")
    ]
    folder = options.folder_from(arguments, f"experiment_{number}", names)
    with Progress("runs") as progress:
        done = list(experiments.batches(number, rules, arguments.runs, arguments.seed, progress))
    varied, legend = ("in_degree", "in-degree") if number == 2 else ("disruptors", "liars")
    for suffix, label, values_of in _METRICS:
        _write_results(folder / f"results{suffix}.csv", done, values_of)
        panels: dict[str, dict[str, Floats]] = {}
        for batch in done:
            panels.setdefault(batch.rule.title, {})[str(getattr(batch, varied))] = values_of(batch)
        save(plot_batches(panels, legend, label), folder / f"{figure}{suffix}.png")
    rows: dict[tuple[int, int], list[object]] = {}
    for batch in done:
        ratios = batch.total_difference[:, -1] / batch.total_difference[:, 0]
        key = (batch.in_degree, batch.disruptors)
        rows.setdefault(key, list(key)).append(f"{np.median(ratios):.0e}")
    print(f"Median TD[40] / TD[0] of {arguments.runs} runs, with no floor:")
    print_table(["in-degree", "liars", *panels], list(rows.values()))
    say(f"Results are in {folder}")


def _write_results(path: Path, done: Sequence[Batch], values_of: Callable[[Batch], Floats]) -> None:
    rows = []
    for batch in done:
        values = values_of(batch)
        statistics = np.array([how(values, axis=0) for how in (np.mean, np.median, np.min, np.max)])
        key = (batch.rule.name, batch.in_degree, batch.disruptors)
        rows += [(*key, number, *each) for number, each in enumerate(statistics.T.tolist())]
    columns = ["algorithm", "in_degree", "disruptors", "round", "mean", "median", "min", "max"]
    write_table(path, columns, rows)
